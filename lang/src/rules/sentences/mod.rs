//! The front end for `.rules` files: IF-THEN rules in sentences of any language.

mod assemble;
mod capitals;
mod comments;
mod grammar;
mod keep;
mod signals;
mod statement;
mod text;
mod usage;
mod vocabulary;

pub(super) use comments::without_comments;

use super::lower::Relations;
use super::{Atom, Controller, CustomProcedure, Program};
use crate::{Error, Source};

pub fn parse(source: Source, procedures: &[CustomProcedure]) -> Result<Controller, Error> {
    let source = source.as_program("\"")?;
    let statements = text::prepare(&source.text).and_then(|text| grammar::statements(&text));
    let statements = statements.map_err(|problem| source.error([problem]))?;
    assemble::controller(source.clone(), &statements, procedures)
        .map_err(|problems| source.error(problems))
}

/// Reads one sentence of `program`, with values or `<_>` in its slots. There may be both a fact
/// and a command of that wording.
pub fn parse_question(program: &Program, question: &Source) -> Result<Vec<Atom>, Error> {
    let question = &question.narrowed("\"");
    let atoms = text::prepare(&question.text).and_then(|text| grammar::question(&text)).and_then(
        |(action, sentence)| {
            let relations = Relations::new(&program.relations);
            let readings = vocabulary::readings(&program.relations, action, &sentence)?;
            readings.iter().map(|reading| relations.pattern(reading)).collect()
        },
    );
    atoms.map_err(|problem| question.error([problem]))
}
