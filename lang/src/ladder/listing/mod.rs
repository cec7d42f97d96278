//! The front end for `.lad` files, the mnemonic listings.

mod address;
mod comparisons;
mod declarations;
mod doubts;
mod hints;
mod instructions;
mod names;
mod stack;
mod statement;
mod system_bits;
mod token;

pub use declarations::ROLES;
pub use instructions::TEMPORARY_RELAYS;
pub use statement::spelling;

use super::{Builder, Ladder};
use crate::limits::MOST_ELEMENTS;
use crate::source::at_most;
use crate::{Error, Problem, Source, Span};

pub(super) fn parse(source: Source) -> Result<Ladder, Error> {
    if source.text.trim_start().starts_with("<?xml") {
        let problem = Problem::new(Span::default(), "this is XML, and not a listing");
        return Err(source.error([problem.help("the name of a PLCopen file must end in .xml")]));
    }
    let (statements, mut problems) = statement::statements(&source);
    at_most(MOST_ELEMENTS, "instructions", statements.iter().map(|statement| statement.span))
        .map_err(|problem| source.error([problem]))?;
    let mut names = names::Names::new(Builder::new(source.clone()));
    problems.extend(declarations::declare(&mut names, &statements));
    let (mut names, more) = instructions::build(names, &statements);
    let strays = doubts::stray_words(&source, &statements);
    problems.extend(more.into_iter().chain(strays.errors));
    let warnings = [strays.warnings, doubts::about_names(&names, &statements)].concat();
    names.builder.ladder.warnings.extend(warnings);
    if problems.is_empty() {
        Ok(names.builder.finish_source())
    } else {
        Err(source.error(problems))
    }
}
