//! The meaning of rule programs.

mod controller;
mod explain;
mod knowledge;
mod procedure;
mod proof;
mod question;
mod refutation;
mod search;
mod store;

pub use controller::{Command, Machine, OutputPins, Trigger, risen, triggers};
pub use explain::Explanation;
pub use knowledge::Survey;
pub use question::{Answer, explain_decision, explain_program};

use knowledge::{Knowledge, leading_to};

use rulefab_lang::rules::{Facts, Program, RelationId};
use rulefab_lang::{Problem, Span};

/// The width of a number, unless the model stands in for narrower hardware.
const VALUE_BITS: usize = 32;

/// The `inputs`, the outputs that follow from them, and all facts on the way there.
pub fn evaluate(program: &Program, inputs: &Facts) -> Result<Facts, Fault> {
    Ok(Knowledge::new(program, &rules_in_use(program, None), inputs, VALUE_BITS)?.into_facts())
}

/// The same decision with values of so many bits, and without its faults.
pub fn survey(program: &Program, inputs: &Facts, value_bits: usize) -> Survey {
    Survey::new(program, &rules_in_use(program, None), inputs, value_bits)
}

/// Those that lead to an output, or to the relation that is `asked` about.
fn rules_in_use(program: &Program, asked: Option<RelationId>) -> Vec<usize> {
    let relations = 0..program.relations.len();
    let outputs = relations.filter(|&id| !program.relations[id].outputs.is_empty());
    leading_to(outputs.chain(asked), program, &Vec::from_iter(0..program.rules.len()))
}

/// Why a decision has no result, and the place in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    OutOfRange(Span),
    NeverSettles(Span),
    MemoryFull(Span),
    NoOutput(Span),
    OutputTooNarrow(Span),
}

impl Fault {
    pub fn problem(self) -> Problem {
        let (span, message, help) = match self {
            Fault::OutOfRange(span) => (
                span,
                "number out of range: this needs more than 32 bits",
                "keep its numbers smaller",
            ),
            Fault::NeverSettles(span) => (
                span,
                "this rule does not settle within the model's limits",
                "bound its recursion with a comparison, or have it conclude less",
            ),
            Fault::MemoryFull(span) => (
                span,
                "memory full: there are more facts to remember",
                "make it larger, or FORGET sooner",
            ),
            Fault::NoOutput(span) => {
                (span, "a command has values that no output line carries", "add an OUTPUT for them")
            }
            Fault::OutputTooNarrow(span) => (
                span,
                "number out of range: a command does not fit this line",
                "give the line more BITS",
            ),
        };
        Problem::new(span, message).help(help)
    }
}
