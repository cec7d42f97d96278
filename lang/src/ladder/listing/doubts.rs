//! What a listing may say, but its writer has probably not meant.

use std::collections::HashSet;

use super::address::Area;
use super::declarations::{Declaration, ROLES};
use super::names::{Key, Names};
use super::statement::{DECLARATIONS, Statement};
use super::system_bits::system_bit;
use super::token::Token;
use crate::ladder::usage::NOT_RETAINED;
use crate::ladder::{BlockType, Type, Variable};
use crate::{Problem, Source};

/// Words that belong in a declaration in other languages, beside the names of types.
const KEYWORDS: &str = "AT OF AS BIT BITS SIGNED UNSIGNED MEANS STARTS RETAIN CONSTANT ARRAY \
    BYTE DWORD SINT USINT DINT UDINT REAL STRING";

#[derive(Default)]
pub struct Doubts {
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

/// Names need no commas between them, so any word in a declaration would become a variable. One
/// that an instruction uses is taken to be meant.
pub fn stray_words(source: &Source, statements: &[Statement]) -> Doubts {
    let instructions =
        statements.iter().filter(|statement| !DECLARATIONS.contains(&&*statement.mnemonic));
    let used: HashSet<_> = instructions
        .flat_map(|statement| &statement.operands)
        .map(|word| word.text.to_lowercase())
        .collect();
    let mut doubts = Doubts::default();
    let declares_variables =
        |statement: &&Statement| ROLES.iter().any(|&(keyword, _)| keyword == statement.mnemonic);
    for statement in statements.iter().filter(declares_variables) {
        let names = Declaration::of(statement).names;
        let has_no_comma =
            |pair: &&[Token]| !source.text[pair[0].span.end..pair[1].span.start].contains(',');
        let loose = names.windows(2).filter(has_no_comma).flat_map(|pair| [&pair[1], &pair[0]]);
        let strays: Vec<_> =
            loose.filter(|word| !used.contains(&word.text.to_lowercase())).collect();
        if let Some(word) = strays.iter().find(|word| is_keyword(word)) {
            let problem = Problem::new(word.span, format!("`{}` has no meaning here", word.text));
            let form = "name AT address : TYPE := value";
            doubts.errors.push(problem.help(format!(
                "write {} {form}, such as `{0} level : INT`; numbers have 16 bits",
                statement.mnemonic
            )));
        } else if let Some(word) = strays.first() {
            let message =
                format!("this declares `{}` as a name of its own, and nothing uses it", word.text);
            let help = "put commas between names, AT before an address, and `'` before a comment";
            doubts.warnings.push(Problem::new(word.span, message).help(help));
        }
    }
    doubts
}

fn is_keyword(word: &Token) -> bool {
    let text = &word.text;
    KEYWORDS.split(' ').any(|keyword| word.is(keyword))
        || !word.is_quoted && (Type::named(text).is_some() || BlockType::named(text).is_some())
}

/// Of names that look like system bits and are none, and of the holding area.
pub fn about_names(names: &Names, statements: &[Statement]) -> Vec<Problem> {
    let declarations =
        statements.iter().filter(|statement| DECLARATIONS.contains(&&*statement.mnemonic));
    let declared: HashSet<_> =
        declarations.flat_map(|statement| &statement.operands).map(|word| word.span).collect();
    let (mut warnings, mut holding) = (Vec::new(), Vec::new());
    for (key, &id) in &names.known {
        let Variable { name, span, .. } = names.variable(id);
        let (message, help) = match key {
            Key::Address(address) if address.area == Area::Holding => {
                holding.push(names.variable(id));
                continue;
            }
            _ if declared.contains(span) => continue,
            Key::Name(_) if system_bit(name).is_some() => (
                "is a variable of this ladder, and not Omron's system flag",
                "declare it, if that is meant",
            ),
            Key::Name(lower) if lower.starts_with("p_") && !names.written.contains(key) => (
                "is no system flag that rulefab knows, so it is taken for an input",
                "declare it, if that is meant",
            ),
            _ => continue,
        };
        warnings.push(Problem::new(*span, format!("`{name}` {message}")).help(help));
    }
    if let Some(first) = holding.iter().min_by_key(|variable| variable.span) {
        let message = format!("`{}` is in the holding area, but nothing is retained", first.name);
        warnings.push(Problem::new(first.span, message).help(NOT_RETAINED));
    }
    warnings.sort_by_key(|warning| warning.span);
    warnings
}
