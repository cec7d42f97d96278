//! The front end for Soufflé's `.dl` files.

mod declarations;
mod grammar;
mod token;

pub(super) use token::without_comments;

use super::lower::{Folding, Relations};
use super::ranges::Ranges;
use super::{Atom, Program, kinds, limits, strata};
use crate::{Error, Problem, Source};

pub fn parse(source: Source) -> Result<Program, Error> {
    let source = source.as_program("\"")?;
    check(&source).map_err(|problems| source.error(problems))
}

pub fn warnings(program: &Program) -> Vec<Problem> {
    Ranges::of_program(program).warnings()
}

/// Reports every clause that is wrong.
fn check(source: &Source) -> Result<Program, Vec<Problem>> {
    let tokens = token::read(&source.text)?;
    let items = grammar::items(&tokens, &source.text).map_err(|problem| vec![problem])?;
    let mut relations = declarations::relations(&items).map_err(|problem| vec![problem])?;

    let (mut rules, mut problems) = (Vec::new(), Vec::new());
    let names = Relations::new(&relations);
    for item in &items {
        let grammar::Item::Clause(clause) = item else { continue };
        match names.rules_of(clause, Folding::Hides) {
            Ok(lowered) => rules
                .extend(limits::counted(rules.len(), lowered).map_err(|problem| vec![problem])?),
            Err(problem) => problems.push(problem),
        }
    }
    problems.extend(kinds::infer(&mut relations, &rules));
    problems.extend(strata::check(&relations, &rules.iter().collect::<Vec<_>>()));
    if problems.is_empty() {
        Ok(Program { source: source.clone(), relations, rules })
    } else {
        Err(problems)
    }
}

/// Reads one fact of `program`, with values or `_` for its columns.
pub fn parse_question(program: &Program, question: &Source) -> Result<Atom, Error> {
    let question = &question.narrowed("\"");
    let tokens = token::read(&question.text).map_err(|problems| question.error(problems))?;
    let atom = grammar::question(&tokens, &question.text);
    atom.and_then(|atom| Relations::new(&program.relations).pattern(&atom))
        .map_err(|problem| question.error([problem]))
}
