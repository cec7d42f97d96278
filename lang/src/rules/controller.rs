//! A checked rule controller: a rule program, and the signals that it works on.

use super::{Atom, Program, RelationId};
use crate::{FlagWrite, Problem, Signal, Span};

#[derive(Clone, Debug)]
pub struct Controller {
    pub program: Program,
    pub inputs: Vec<Input>,
    pub outputs: Vec<Output>,
    pub groups: Vec<Group>,
    pub memories: Vec<Memory>,
    /// With values of so many bits, no inputs lead to a fault that 32 bits would have avoided.
    pub bits_of_results: usize,
    pub warnings: Vec<Problem>,
}

#[derive(Clone, Debug)]
pub struct Input {
    pub signal: Signal,
    /// What an on/off signal says while it is on, or a numeric signal always. A variable stands for
    /// the signal's value. A signal that only triggers has none.
    pub fact: Option<Atom>,
}

#[derive(Clone, Debug)]
pub struct Output {
    pub signal: Signal,
    /// The commands that it carries. A numeric signal sends the variables, which are all different.
    pub command: Atom,
    /// What the signal does on the flag bus after each decision that turns it on.
    pub flag: Option<FlagWrite>,
}

#[derive(Clone, Debug)]
pub struct Group {
    pub name: String,
    pub span: Span,
    /// The on/off input whose rising edge starts it.
    pub trigger: usize,
    /// Its own rules, and those that all groups share.
    pub rules: Vec<usize>,
}

/// Facts that last from one decision to the next.
#[derive(Clone, Debug)]
pub struct Memory {
    pub relation: RelationId,
    pub span: Span,
    pub capacity: usize,
    /// What a decision adds, and what it takes away. A fact in both stays.
    pub remember: RelationId,
    pub forget: RelationId,
}

impl Controller {
    pub fn input_signals(&self) -> Vec<&Signal> {
        self.inputs.iter().map(|input| &input.signal).collect()
    }

    /// The columns of a trace of the outputs: a numeric signal is followed by its strobe.
    pub fn output_signals(&self) -> Vec<String> {
        let signals = |Output { signal, .. }: &Output| {
            [signal.name.clone()].into_iter().chain(signal.width.map(|_| signal.strobe_name()))
        };
        self.outputs.iter().flat_map(signals).collect()
    }

    /// Whether the group's decisions change the output. One that writes a flag shows the last decision
    /// of any group.
    pub fn drives(&self, group: &Group, output: &Output) -> bool {
        output.flag.is_some() || self.may_command(group, output)
    }

    pub fn may_command(&self, group: &Group, output: &Output) -> bool {
        group.rules.iter().any(|&rule| self.program.rules[rule].head.may_equal(&output.command))
    }
}
