//! Rule programs: the front ends, and the checked form that they share.

mod alternatives;
pub mod datalog;
pub mod facts;
mod kinds;
mod lower;
mod program;
mod safety;
mod strata;
mod syntax;

pub use facts::{Facts, Row};
pub use program::*;

use crate::{Error, Source};

/// Turns parsed clauses into a checked program, or reports every clause that is wrong.
fn check(
    source: Source,
    mut relations: Vec<Relation>,
    clauses: &[syntax::Clause],
) -> Result<Program, Error> {
    let mut rules = Vec::new();
    let mut problems = Vec::new();
    let lowering = lower::Relations::new(&relations);
    for clause in clauses {
        match lowering.rules_of(clause) {
            Ok(lowered) => rules.extend(lowered),
            Err(problem) => problems.push(problem),
        }
    }
    problems.extend(kinds::infer(&mut relations, &rules));
    problems.extend(strata::check(&relations, &rules));
    if problems.is_empty() {
        return Ok(Program { source, relations, rules });
    }
    problems.sort_by_key(|problem| problem.span);
    problems.dedup();
    Err(source.error(problems))
}
