//! What to tell someone who has written an unknown instruction.
//!
//! A hint must never change the meaning. Mnemonics that differ by a letter, such as AND and ANI, are
//! often opposites, so the nearest one is not good enough.

const MITSUBISHI: &str = "Mitsubishi's";
const IEC: &str = "IEC 61131-3's";
const SIEMENS: &str = "Siemens's";

/// Whose it is, how they spell it, and how it is spelt here.
const FOREIGN: [(&str, &str, &str); 27] = [
    (MITSUBISHI, "LDI", "LD NOT"),
    (MITSUBISHI, "ANI", "AND NOT"),
    (MITSUBISHI, "ORI", "OR NOT"),
    (MITSUBISHI, "ANB", "AND LD"),
    (MITSUBISHI, "ORB", "OR LD"),
    (MITSUBISHI, "LDP", "@LD"),
    (MITSUBISHI, "LDF", "%LD"),
    (MITSUBISHI, "ANDP", "@AND"),
    (MITSUBISHI, "ANDF", "%AND"),
    (MITSUBISHI, "ORP", "@OR"),
    (MITSUBISHI, "ORF", "%OR"),
    (MITSUBISHI, "RST", "RSET"),
    (MITSUBISHI, "PLS", "DIFU"),
    (MITSUBISHI, "PLF", "DIFD"),
    (MITSUBISHI, "INV", "NOT"),
    (MITSUBISHI, "MOVP", "@MOV"),
    (MITSUBISHI, "CJ", "CJP"),
    (IEC, "LDN", "LD NOT"),
    (IEC, "ANDN", "AND NOT"),
    (IEC, "ORN", "OR NOT"),
    (IEC, "XORN", "XOR NOT"),
    (IEC, "ST", "OUT"),
    (IEC, "STN", "OUT NOT"),
    (SIEMENS, "AN", "AND NOT"),
    (SIEMENS, "ON", "OR NOT"),
    (SIEMENS, "ALD", "AND LD"),
    (SIEMENS, "OLD", "OR LD"),
];
const ARITHMETIC: [&str; 5] = ["MUL", "DIV", "MOD", "*", "/"];

pub const COMMENTS: &str = "a comment begins with `'`, `;` or `//`";

pub fn is_foreign(mnemonic: &str) -> bool {
    FOREIGN.iter().any(|&(_, theirs, _)| theirs == mnemonic)
}

/// Whether that word begins a comment in other languages. `#00FF` is a constant.
pub fn looks_like_a_comment(word: &str) -> bool {
    let is_constant = |digits| u32::from_str_radix(digits, 16).is_ok();
    word.strip_prefix('#').is_some_and(|rest| !is_constant(rest))
        || word == "("
        || word.starts_with("/*")
}

pub fn for_unknown<'a>(mnemonic: &str, mut known: impl Iterator<Item = &'a str>) -> Option<String> {
    if let Some((whose, _, ours)) = FOREIGN.iter().find(|&&(_, theirs, _)| theirs == mnemonic) {
        return Some(format!("{whose} {mnemonic} is written `{ours}` here"));
    }
    let help = match mnemonic {
        _ if looks_like_a_comment(mnemonic) => COMMENTS,
        _ if ARITHMETIC.iter().any(|stem| mnemonic.starts_with(stem)) => {
            "a ladder can add and subtract, but not multiply or divide"
        }
        _ if mnemonic.starts_with(['+', '-']) => "arithmetic is written like `ADD a b => c`",
        _ if mnemonic.contains(['<', '>', '=']) && mnemonic != "="
            || mnemonic.starts_with("CMP") =>
        {
            "compare 16-bit words with a contact such as `AND= D0 &5`, or `AND<S` for signed ones"
        }
        _ => {
            return known
                .find(|meant| is_a_slip(mnemonic, meant))
                .map(|meant| format!("did you mean `{meant}`?"));
        }
    };
    Some(help.into())
}

/// Two letters have changed places, the wrong one is doubled, or one is missing from a long word.
fn is_a_slip(typed: &str, meant: &str) -> bool {
    const LONG: usize = 6;
    let letters = |word: &str| {
        let mut letters = Vec::from_iter(word.chars());
        letters.sort_unstable();
        letters.dedup();
        letters
    };
    strsim::damerau_levenshtein(typed, meant) == 1
        && (typed.len() == meant.len() && letters(typed) == letters(meant)
            || typed.len() < meant.len() && meant.len() >= LONG)
}
