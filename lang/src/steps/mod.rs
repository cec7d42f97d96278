//! Step programs, and the front end for `.steps` files.

mod grammar;
mod resolve;

pub use resolve::parse;

use crate::{FlagWrite, Flags, Problem, Signal, Source, Span};

/// A checked step program. It starts at step 0, and its last step never goes on to a next.
#[derive(Clone, Debug)]
pub struct Sequence {
    pub source: Source,
    pub inputs: Vec<Signal>,
    pub outputs: Vec<Signal>,
    pub steps: Vec<Step>,
    pub warnings: Vec<Problem>,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub label: Option<String>,
    pub operation: Operation,
    /// The outputs that are on for as long as the step lasts.
    pub outputs: Vec<usize>,
    /// Of the operation and its operands.
    pub span: Span,
}

/// `S` names a step and `A` a signal: by text as written, and by number once checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation<S = usize, A = Contact> {
    Nop,
    End,
    Jump(S),
    And(A, A),
    Or(A, A),
    Count(u32, A),
    JumpIf(S, A),
    /// The step is this one or an earlier one.
    Repeat(u32, S),
    Time {
        microseconds: u32,
    },
    Flag(FlagWrite),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Contact {
    pub source: ContactSource,
    /// The operand is on while the signal has this level.
    pub level: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContactSource {
    Input(usize),
    Flag(Flags),
}

impl Sequence {
    /// The steps that can follow step `at`.
    pub fn successors(&self, at: usize) -> Vec<usize> {
        match self.steps[at].operation {
            Operation::End => vec![0],
            Operation::Jump(target) => vec![target],
            Operation::JumpIf(target, _) | Operation::Repeat(2.., target) => vec![at + 1, target],
            _ => vec![at + 1],
        }
    }

    /// Such as `wait: AND F1 ready`.
    pub fn step_text(&self, at: usize) -> String {
        let Step { label, span, .. } = &self.steps[at];
        let operation = self.source.excerpt(*span).split_whitespace().collect::<Vec<_>>().join(" ");
        label.as_ref().map_or(operation.clone(), |label| format!("{label}: {operation}"))
    }
}

impl Operation {
    /// The operands that it waits for.
    pub fn awaited(self) -> Vec<Contact> {
        match self {
            Operation::And(a, b) | Operation::Or(a, b) => vec![a, b],
            Operation::Count(1.., a) => vec![a],
            _ => Vec::new(),
        }
    }
}
