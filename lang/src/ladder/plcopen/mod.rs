//! The front end for ladders in PLCopen XML, and their writer.

mod blocks;
mod body;
mod document;
mod drawing;
mod scope;
mod tag;
mod translate;
mod write;

pub use write::write;

use super::{Builder, Ladder};
use crate::{Error, Problem, Source};

/// Names the `addData` in which a variable keeps what IEC 61131-3 has no word for.
const OWN_DATA: &str = "urn:rulefab:variable:1";

pub fn parse(source: Source) -> Result<Ladder, Error> {
    let read = || -> Result<_, Vec<Problem>> {
        let document = document::parse(&source.text).map_err(|problem| vec![problem])?;
        let program = document::program(&document)?;
        let mut builder = Builder::new(source.clone());
        builder.ladder.scan = Some(program.scan);
        translate::ladder(scope::Scope::new(builder, program.unit), program.body)
    };
    read().map_err(|problems| source.error(problems))
}
