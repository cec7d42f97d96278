//! The front end for Soufflé's `.dl` files.

mod declarations;
mod grammar;
mod token;

use super::Program;
use crate::{Error, Source};

pub fn parse(source: Source) -> Result<Program, Error> {
    let tokens = token::read(&source.text).map_err(|problems| source.error(problems))?;
    let items = grammar::parse(&tokens, &source.text).map_err(|problem| source.error([problem]))?;
    let relations = declarations::relations(&items).map_err(|problem| source.error([problem]))?;
    let clauses = items.into_iter().filter_map(|item| match item {
        grammar::Item::Clause(clause) => Some(clause),
        _ => None,
    });
    let clauses: Vec<_> = clauses.collect();
    super::check(source, relations, &clauses)
}
