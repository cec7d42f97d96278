//! What must be known before the first rung: declarations, blocks, timers, and how words are used.

use super::address::{Address, Area};
use super::names::{Key, Names};
use super::statement::Statement;
use super::token::Token;
use crate::Problem;
use crate::ladder::{Axis, BlockType, Counter, Counting, Operand, Role, Type, Variable, Word};
use crate::names::is_name;

/// An instruction that runs a timer or a counter.
struct CounterInstruction {
    mnemonic: &'static str,
    counting: Counting,
    is_bcd: bool,
}

const COUNTERS: [CounterInstruction; 7] = [
    CounterInstruction { mnemonic: "TIM", counting: Counting::Time(100), is_bcd: true },
    CounterInstruction { mnemonic: "TIMH", counting: Counting::Time(10), is_bcd: true },
    CounterInstruction { mnemonic: "TIMX", counting: Counting::Time(100), is_bcd: false },
    CounterInstruction { mnemonic: "TIMHX", counting: Counting::Time(10), is_bcd: false },
    CounterInstruction { mnemonic: "CNT", counting: Counting::Down, is_bcd: true },
    CounterInstruction { mnemonic: "CNTX", counting: Counting::Down, is_bcd: false },
    CounterInstruction { mnemonic: "CNTR", counting: Counting::Ring, is_bcd: true },
];
pub const ROLES: [(&str, Role); 5] = [
    ("INPUT", Role::Input),
    ("OUTPUT", Role::Output),
    ("VAR", Role::Local),
    ("CONST", Role::Preset),
    ("HIDDEN", Role::Hidden),
];
const COILS: [&str; 7] = ["OUT", "OUTNOT", "SET", "RSET", "KEEP", "DIFU", "DIFD"];
const CONTACTS: [&str; 8] = ["LD", "LDNOT", "AND", "ANDNOT", "OR", "ORNOT", "XOR", "XORNOT"];
/// The words of one shift register.
const LONGEST_SHIFT: u32 = 64;

/// The parts of `names AT location : kind := initial`.
pub struct Declaration<'a> {
    pub names: &'a [Token],
    location: Option<&'a Token>,
    kind: Option<&'a Token>,
    initial: Option<&'a Token>,
}

impl<'a> Declaration<'a> {
    pub fn of(statement: &'a Statement) -> Self {
        let mut names = &statement.operands[..];
        let mut last_after = |mark: &str| match names {
            [before @ .., token, value] if token.is(mark) => {
                names = before;
                Some(value)
            }
            _ => None,
        };
        let (initial, kind, location) = (last_after(":="), last_after(":"), last_after("AT"));
        Self { names, location, kind, initial }
    }
}

pub fn declare(names: &mut Names, statements: &[Statement]) -> Vec<Problem> {
    for operand in statements.iter().flat_map(|statement| &statement.operands) {
        names.builder.reserve(&operand.text);
    }
    let mut problems = Vec::new();
    for pass in [declaration, axis, definition] {
        problems.extend(statements.iter().filter_map(|statement| pass(names, statement).err()));
    }
    for statement in statements {
        note_writes(names, statement);
    }
    find_words_in_bits(names, statements);
    problems
}

fn declaration(names: &mut Names, statement: &Statement) -> Result<(), Problem> {
    let problem = |message: String| Problem::new(statement.span, message);
    if statement.mnemonic == "SCAN" {
        let text: String = statement.operands.iter().map(|token| &*token.text).collect();
        let earlier = names.builder.ladder.scan.replace(text.parse().map_err(problem)?);
        return earlier.map_or(Ok(()), |_| Err(problem("SCAN is given twice".into())));
    }
    let Some(&(_, role)) = ROLES.iter().find(|&&(keyword, _)| keyword == statement.mnemonic) else {
        return Ok(());
    };
    let Declaration { names: rest, location, kind, initial } = Declaration::of(statement);
    if rest.is_empty()
        || rest.iter().any(|token| token.text.contains([':', '=', '(']))
        || location.is_some() && rest.len() > 1
    {
        let form = format!("write {} name AT address : TYPE := value", statement.mnemonic);
        return Err(problem("this is not a declaration".into())
            .help(form + "; all but the name is optional"));
    }
    if let Some(block) = kind.and_then(|token| BlockType::named(&token.text)) {
        if let Some(extra) = initial.or(location) {
            let message =
                format!("a block has no address and no value, so `{}` is left out", extra.text);
            let warning =
                Problem::new(extra.span, message).help("give a preset where the block is called");
            names.builder.ladder.warnings.push(warning);
        }
        return rest.iter().try_for_each(|name| instance(names, name, block).map(drop));
    }
    let kind = kind.map_or(Ok(Type::Bool), |token| {
        Type::named(&token.text).ok_or_else(|| {
            Problem::new(token.span, format!("the type `{}` is not supported", token.text))
                .help("the types are BOOL, INT, UINT, WORD and TIME")
        })
    })?;
    let initial = initial.map_or(Ok(0), |token| {
        let value = kind.value(&token.text).map_err(|why| Problem::new(token.span, why))?;
        names.builder.literal(Operand::Constant(value, kind), token.span);
        Ok(value)
    })?;
    for name in rest {
        let variable = Variable {
            initial,
            location: location.map(|token| token.text.clone()),
            comment: statement.note.clone(),
            ..Variable::new(&name.text, name.span, kind, role)
        };
        let id = names.builder.variable(variable);
        claim(names, Key::name(&name.text), name, id)?;
        let address = if kind == Type::Bool { Address::of_bit } else { Address::of_word };
        match location.map(|token| (token, address(&token.text))) {
            Some((location, Some(address))) if address.bit < Some(16) => {
                claim(names, Key::Address(address), location, id)?
            }
            Some((location, _)) if !location.text.starts_with('%') => {
                return Err(Problem::new(
                    location.span,
                    format!("`{}` is not an address", location.text),
                ));
            }
            // A name that is an address stands for it in every spelling.
            None if let Some(address) = address(&name.text) => {
                _ = names.known.entry(Key::Address(address)).or_insert(id)
            }
            _ => {}
        }
    }
    Ok(())
}

fn axis(names: &mut Names, statement: &Statement) -> Result<(), Problem> {
    let (name, rate) = match (&*statement.mnemonic, &statement.operands[..]) {
        ("AXIS", [name, word, rate])
            if word.text.eq_ignore_ascii_case("RATE") && is_name(&name.text) =>
        {
            (name, rate)
        }
        ("AXIS", _) => {
            return Err(Problem::new(statement.span, "write AXIS name RATE steps_a_second"));
        }
        _ => return Ok(()),
    };
    let rate = Axis::parse_rate(&rate.text).map_err(|why| Problem::new(rate.span, why))?;
    let axis = Axis::new(&name.text, rate, statement.span, |variable| {
        *names
            .known
            .entry(Key::name(&variable.name))
            .or_insert_with(|| names.builder.variable(variable))
    });
    names.builder.ladder.axes.push(axis);
    Ok(())
}

fn claim(names: &mut Names, key: Key, token: &Token, id: usize) -> Result<(), Problem> {
    match names.known.insert(key, id) {
        Some(_) => Err(Problem::new(token.span, format!("`{}` is defined twice", token.text))),
        None => Ok(()),
    }
}

/// Makes it on first use.
pub fn instance(names: &mut Names, name: &Token, kind: BlockType) -> Result<usize, Problem> {
    let instances = &names.builder.ladder.instances;
    match names.instances.get(&name.text.to_lowercase()).copied() {
        Some(known) if instances[known].kind == kind => Ok(known),
        None if names.declared(&name.text).is_none() => {
            let first = names.builder.ladder.variables.len();
            names.builder.span = name.span;
            let instance = names.builder.instance(&name.text, kind);
            names.instances.insert(name.text.to_lowercase(), instance);
            for member in first..names.builder.ladder.variables.len() {
                claim(names, Key::name(&names.variable(member).name), name, member)?;
            }
            Ok(instance)
        }
        _ => Err(Problem::new(name.span, format!("`{}` is not a {}", name.text, kind.pins().name))),
    }
}

/// Whether a block's first operand is `EN`, and the operands after that.
pub fn after_enable(statement: &Statement) -> (bool, &[Token]) {
    match &statement.operands[..] {
        [first, rest @ ..] if first.is("EN") => (true, rest),
        operands => (false, operands),
    }
}

/// What stands before `=>`, and what after it.
pub fn split_results(tokens: &[Token]) -> (&[Token], &[Token]) {
    let arrow = tokens.iter().position(|token| token.text == "=>");
    arrow.map_or((tokens, &[]), |at| (&tokens[..at], &tokens[at + 1..]))
}

/// Contacts may come before the block, the timer or the counter that drives them.
fn definition(names: &mut Names, statement: &Statement) -> Result<(), Problem> {
    let (_, operands) = after_enable(statement);
    if let (Some(kind), [name, ..]) = (BlockType::named(&statement.mnemonic), operands) {
        // The instruction itself reports what is wrong.
        _ = instance(names, name, kind);
    }
    let Some(&CounterInstruction { mnemonic, counting, is_bcd }) =
        COUNTERS.iter().find(|counter| counter.mnemonic == statement.mnemonic)
    else {
        return Ok(());
    };
    let token = &statement.operands[0];
    let (area, letter) =
        if let Counting::Time(_) = counting { (Area::Timer, 'T') } else { (Area::Counter, 'C') };
    let (key, name) = match Address::of_word(&token.text) {
        Some(address) if address.area == Area::Io => {
            (Key::Address(Address { area, ..address }), format!("{letter}{}", token.text))
        }
        Some(address) if address.is_counter() => (Key::Address(address), token.text.clone()),
        _ => (Key::name(&token.text), token.text.clone()),
    };
    let done =
        names.known.get(&key).copied().filter(|&id| {
            names.variable(id).kind == Type::Bool && !names.counters.contains_key(&id)
        });
    let declared = done.is_some();
    let done = done.unwrap_or_else(|| {
        names.builder.variable(Variable::new(name, token.span, Type::Bool, Role::Local))
    });
    let set = Word::Whole(Operand::Constant(0, Type::Word));
    names.counters.insert(done, names.builder.ladder.counters.len());
    names.builder.ladder.counters.push(Counter { mnemonic, counting, is_bcd, done, set });
    if declared { Ok(()) } else { claim(names, key, token, done) }
}

/// The words of SFT.
pub fn shifted(statement: &Statement) -> Result<Vec<Address>, Problem> {
    match [0, 1].map(|at| Address::of_word(&statement.operands[at].text)) {
        [Some(first), Some(last)]
            if first.area == last.area
                && !first.is_counter()
                && last.word.checked_sub(first.word).is_some_and(|more| more < LONGEST_SHIFT) =>
        {
            Ok((first.word..=last.word).map(|word| Address { word, ..first }).collect())
        }
        _ => {
            Err(Problem::new(statement.span, "SFT takes the addresses of its first and last word")
                .help(format!(
                    "they lie in one area, in rising order, and span at most {LONGEST_SHIFT} words"
                )))
        }
    }
}

fn note_writes(names: &mut Names, statement: &Statement) {
    let words = match &*statement.mnemonic {
        "SFT" => {
            shifted(statement).inspect(|words| names.in_bits.extend(words)).unwrap_or_default()
        }
        "MOV" => Vec::from_iter(Address::of_word(&statement.operands[1].text)),
        _ => Vec::new(),
    };
    for word in words {
        let bits = (0..16).map(Some).chain([None]);
        names.written.extend(bits.map(|bit| Key::Address(Address { bit, ..word })));
    }
    if COILS.contains(&&*statement.mnemonic) {
        names.written.insert(Key::of_bit(&statement.operands[0].text));
    }
    let results = match &*statement.mnemonic {
        "MOV" => &statement.operands[1..],
        _ => split_results(&statement.operands).1,
    };
    names.written.extend(results.iter().map(|result| Key::name(&result.text)));
}

/// Also names each bit as it is first spelt, even if its word is used before that.
fn find_words_in_bits(names: &mut Names, statements: &[Statement]) {
    let takes_bit = |statement: &&Statement| {
        COILS.iter().chain(&CONTACTS).any(|mnemonic| *mnemonic == statement.mnemonic)
    };
    for operand in statements.iter().filter(takes_bit).map(|statement| &statement.operands[0]) {
        if Address::of_bit(&operand.text).is_some() {
            // The instruction itself reports what is wrong.
            _ = names.contact(operand);
        }
    }
    for key in names.known.keys() {
        if let Key::Address(address @ Address { bit: Some(_), .. }) = key {
            names.in_bits.insert(Address { bit: None, ..*address });
        }
    }
}
