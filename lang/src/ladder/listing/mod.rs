//! The front end for `.lad` files, the mnemonic listings, and their writer.

mod address;
mod declarations;
mod instructions;
mod names;
mod stack;
mod statement;
mod write;

pub use write::write;

use super::{Builder, Ladder};
use crate::limits::{self, MOST_ELEMENTS};
use crate::{Error, Source};

pub(super) fn parse(source: Source) -> Result<Ladder, Error> {
    let (statements, mut problems) = statement::statements(&source);
    limits::at_most(MOST_ELEMENTS, "instructions", statements.iter().map(|it| it.span))
        .map_err(|it| source.error([it]))?;
    let mut names = names::Names::new(Builder::new(source.clone()));
    problems.extend(declarations::declare(&mut names, &statements));
    let (builder, more) = instructions::build(names, &statements);
    problems.extend(more);
    if problems.is_empty() { Ok(builder.finish_source()) } else { Err(source.error(problems)) }
}
