//! The front end for ladders in PLCopen XML.

mod blocks;
mod body;
mod document;
mod flow;
mod flow_uses;
mod scope;
mod translate;

use super::{Builder, Ladder};
use crate::limits::MOST_ELEMENTS;
use crate::source::at_most;
use crate::{Error, Problem, Source};

/// Names the `addData` in which a variable or a program keeps what IEC 61131-3 has no word for.
pub const OWN_DATA: &str = "urn:rulefab:ladder:1";

pub(super) fn parse(source: Source) -> Result<Ladder, Error> {
    let read = || -> Result<_, Vec<Problem>> {
        let document = document::parse(&source.text).map_err(|problem| vec![problem])?;
        let program = document::program(&document)?;
        let elements =
            program.body.children().filter(|node| node.is_element()).map(document::Xml::span);
        at_most(MOST_ELEMENTS, "elements", elements).map_err(|problem| vec![problem])?;
        let mut builder = Builder::new(source.clone());
        builder.ladder.scan = Some(program.scan);
        let mut scope = scope::Scope::new(builder, program.unit);
        scope.add_axes(program.unit).map_err(|problem| vec![problem])?;
        translate::ladder(scope, program.body)
    };
    read().map_err(|problems| source.error(problems))
}
