//! Names that IEC 61131-3 allows, and that matiec does not keep for itself.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use rulefab_lang::ladder::{Ladder, Role};

/// OpenPLC's runtime builds only a configuration and a resource of these names.
pub const CONFIGURATION: &str = "Config0";
pub const RESOURCE: &str = "Res0";
pub const INSTANCE: &str = "instance0";

const KEYWORDS: &str = "ACTION AND ANDN ANY ANY_BIT ANY_DATE ANY_DERIVED ANY_ELEMENTARY ANY_INT \
    ANY_MAGNITUDE ANY_NUM ANY_REAL ANY_STRING ARRAY AT BY CAL CALC CALCN CASE CONFIGURATION CONSTANT \
    CONTINUE DO DREF ELSE ELSIF EN END_ACTION END_CASE END_CONFIGURATION END_FOR END_FUNCTION \
    END_FUNCTION_BLOCK END_IF END_PROGRAM END_REPEAT END_RESOURCE END_STEP END_STRUCT END_TRANSITION \
    END_TYPE END_VAR END_WHILE ENO EXIT FALSE FOR FROM FUNCTION FUNCTION_BLOCK F_EDGE IF INITIAL_STEP \
    JMP JMPC JMPCN LD LDN NON_RETAIN NULL OF ON ORN PROGRAM READ_ONLY READ_WRITE REF REF_TO REPEAT \
    RESOURCE RET RETAIN RETC RETCN RETURN R_EDGE ST STEP STN STRUCT TASK THEN TO TRANSITION TRUE TYPE \
    UNTIL VAR VAR_ACCESS VAR_CONFIG VAR_EXTERNAL VAR_GLOBAL VAR_INPUT VAR_IN_OUT VAR_OUTPUT VAR_TEMP \
    WHILE WITH XORN";
const TYPES: &str = "BOOL BYTE WORD DWORD LWORD SINT INT DINT LINT USINT UINT UDINT ULINT REAL LREAL \
    STRING WSTRING TIME DATE DT TOD DATE_AND_TIME TIME_OF_DAY";
/// The standard's functions and blocks. Types may follow, as in `ADD_INT`.
const LIBRARY: &str = "ABS ACOS ADD AND ASIN ATAN CONCAT COS CTD CTU CTUD DELETE DERIVATIVE DIV DIVTIME \
    EQ EXP EXPT FIND F_TRIG GE GT HYSTERESIS INSERT INTEGRAL LE LEFT LEN LIMIT LN LOG LT MAX MID MIN MOD \
    MOVE MUL MULTIME MUX NE NOT OR PID RAMP REPLACE RIGHT ROL ROR RS RTC R_TRIG SEL SEMA SHL SHR SIN SQRT \
    SR SUB TAN TOF TON TP TRUNC XOR";
/// How the blocks of OpenPLC's own library begin.
const OPENPLC_BLOCKS: &str = "TCP_ SM_ SLM_ ROTARY_SWITCH";
/// matiec writes a name into C in capitals, where these are macros.
const C_MACROS: &str = "BUFSIZ EOF INFINITY NAN INT_MAX INT_MIN RAND_MAX";

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// Such as `MUX_INT_BOOL`, `INT_TO_WORD` or `WORD_BCD_TO_UINT`.
fn is_typed_function(upper: &str) -> bool {
    let Some((function, types)) = upper.split_once('_') else { return false };
    let is_part = |part| has(TYPES, part) || has("TO BCD AND OF DAY", part);
    (has(LIBRARY, function) || has(TYPES, function)) && types.split('_').all(is_part)
}

/// The generator makes variables such as `_TMP_ADD5_OUT` and `R_TRIG1`.
fn is_generated(upper: &str) -> bool {
    upper.starts_with("_TMP_") && (upper.ends_with("_OUT") || upper.ends_with("_ENO"))
        || upper.trim_end_matches(|last: char| last.is_ascii_digit()) == "R_TRIG"
}

/// `100.00` becomes `_100_00`, `a__b` becomes `a_b`, `Tür` becomes `Tur`, and `入` becomes `u5165`.
pub fn well_formed(name: &str) -> String {
    let mut ascii = String::new();
    for letter in name.nfkd().filter(|&letter| !is_combining_mark(letter)) {
        match letter {
            _ if letter.is_ascii_alphanumeric() => ascii.push(letter),
            _ if letter.is_alphanumeric() => ascii += &format!("u{:x}", u32::from(letter)),
            _ if ascii.ends_with('_') => {}
            _ => ascii.push('_'),
        }
    }
    match ascii.trim_end_matches('_') {
        "" => "unnamed".into(),
        number if number.starts_with(|first: char| first.is_ascii_digit()) => format!("_{number}"),
        word => word.into(),
    }
}

struct Identifiers {
    /// Both in capitals.
    reserved: HashSet<String>,
    taken: HashSet<String>,
}

impl Identifiers {
    fn is_reserved(&self, name: &str) -> bool {
        let upper = name.to_uppercase();
        self.reserved.contains(&upper) || is_typed_function(&upper) || is_generated(&upper)
    }

    fn make_legal(&mut self, name: &mut String) {
        let mut stem = well_formed(name);
        if OPENPLC_BLOCKS.split(' ').any(|start| stem.to_uppercase().starts_with(start)) {
            stem.insert(0, '_');
        }
        if stem == *name && !self.is_reserved(name) {
            return;
        }
        let numbered = (1..).map(|number| format!("{stem}_{number}"));
        *name = std::iter::once(stem.clone())
            .chain(numbered)
            .find(|new| !self.is_reserved(new) && self.taken.insert(new.to_uppercase()))
            .expect("the numbers do not run out");
    }
}

/// Renames the variables and blocks that need it. `program` is the name of the program itself.
pub fn rename(ladder: &mut Ladder, program: &str) {
    let words = [KEYWORDS, TYPES, LIBRARY, C_MACROS].into_iter().flat_map(|list| list.split(' '));
    let reserved = words.chain([program, CONFIGURATION, RESOURCE, INSTANCE]);
    let names = ladder.variables.iter().map(|variable| &variable.name);
    let names = names.chain(ladder.instances.iter().map(|instance| &instance.name));
    let mut identifiers = Identifiers {
        reserved: reserved.map(str::to_uppercase).collect(),
        taken: names.map(|name| name.to_uppercase()).collect(),
    };
    for variable in ladder.variables.iter_mut().filter(|variable| variable.role != Role::Member) {
        identifiers.make_legal(&mut variable.name);
    }
    for instance in &mut ladder.instances {
        let length = instance.name.len();
        identifiers.make_legal(&mut instance.name);
        for &member in instance.outputs.iter().chain(&instance.number) {
            ladder.variables[member].name.replace_range(..length, &instance.name);
        }
    }
}
