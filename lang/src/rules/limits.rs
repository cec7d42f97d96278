//! Bounds on a rule's shape. The parsers and the checks recurse, so these bound their stack.

use std::iter::repeat_n;

use super::Rule;
use crate::limits::{MOST_CONDITIONS, MOST_RULES};
use crate::source::at_most;
use crate::{Problem, Span};

const DEEPEST_NESTING: usize = 32;
const MOST_OPERATORS: usize = 256;

/// What a piece of text adds to a rule's depth.
pub enum Mark {
    Open,
    Close,
    Operator,
    NewRule,
}

pub fn check(marks: impl IntoIterator<Item = (Mark, Span)>) -> Result<(), Problem> {
    let (mut depth, mut operators) = (0_usize, 0);
    for (mark, span) in marks {
        match mark {
            Mark::Open => depth += 1,
            Mark::Close => depth = depth.saturating_sub(1),
            Mark::Operator => operators += 1,
            Mark::NewRule => (depth, operators) = (0, 0),
        }
        let message = match (depth > DEEPEST_NESTING, operators > MOST_OPERATORS) {
            (true, _) => format!("brackets nest more than {DEEPEST_NESTING} deep"),
            (_, true) => format!("this rule has more than {MOST_OPERATORS} operators"),
            _ => continue,
        };
        return Err(Problem::new(span, message).help("split the rule"));
    }
    Ok(())
}

/// Takes the rules of one clause, after so many others. Facts that are written in the program count too.
pub fn counted(earlier: usize, rules: Vec<Rule>) -> Result<Vec<Rule>, Problem> {
    let span = rules.first().map_or(Span::default(), |rule| rule.span);
    let conditions = rules.iter().map(|rule| rule.body.len()).max().unwrap_or(0);
    at_most(MOST_RULES, "rules and facts", repeat_n(span, earlier + rules.len()))?;
    at_most(MOST_CONDITIONS, "conditions in this rule", repeat_n(span, conditions))?;
    Ok(rules)
}
