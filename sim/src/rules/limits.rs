//! Asks the model whether a fault of the engine follows from the program and the sizes.

use rulefab_compile::rules::{Origin, Storage};
use rulefab_hdl::rules::{Fault, Sizes};
use rulefab_lang::rules::Program;
use rulefab_model::rules::{self as model, Survey};

/// An engine, and what a program's facts take in it.
pub struct Limits<'a> {
    pub program: &'a Program,
    pub sizes: &'a Sizes,
    pub storage: &'a [Storage],
}

impl Limits<'_> {
    /// The `survey` is of the same decision, with values as wide as the engine's.
    pub fn explain(&self, fault: Fault, origin: Origin, survey: &Survey) -> bool {
        let taken = |per_fact: fn(&Storage) -> usize| -> usize {
            survey
                .facts
                .iter()
                .zip(self.storage)
                .map(|(rows, storage)| rows.len() * per_fact(storage))
                .sum()
        };
        let follows = match fault {
            Fault::RowsFull => taken(|storage| storage.rows) > self.sizes.rows,
            Fault::FactsFull => taken(|storage| storage.is_listed.into()) > self.sizes.facts,
            // Each round but the last stores a fact.
            Fault::Unsettled => taken(|storage| storage.is_recursive.into()) >= self.sizes.rounds,
            Fault::OutOfRange => origin
                .rule
                .is_some_and(|rule| survey.overflowed.contains(&self.program.rules[rule].span)),
            _ => return false,
        };
        follows || survey.unsettled.is_some()
    }
}

/// Whether the hardware's fault is the model's. It has none for the tables, which only hardware has.
pub fn is_same(fault: Fault, in_model: model::Fault) -> bool {
    fault
        == match in_model {
            model::Fault::OutOfRange(_) => Fault::OutOfRange,
            model::Fault::NeverSettles(_) => Fault::Unsettled,
            model::Fault::MemoryFull(_) => Fault::MemoryFull,
            model::Fault::NoOutput(_) => Fault::NoLine,
            model::Fault::OutputTooNarrow(_) => Fault::OutOfLine,
        }
}
