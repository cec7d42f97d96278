//! Everything that synthesis fixes about a rule controller.

use crate::prelude::*;
use crate::rules::Sizes;

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct ControllerSizes {
    pub engine: Sizes,
    // The inputs, in this order: numeric signals, on/off signals, and the trigger of each group.
    pub numeric_inputs: Vec<NumericSignal>,
    pub on_off_inputs: usize,
    pub groups: usize,
    pub numeric_outputs: Vec<NumericSignal>,
    pub on_off_outputs: usize,
    /// Moments with a trigger that can wait or be served.
    pub queue: usize,
    /// Cycles for which a value stands before its strobe, and for which the strobe is high.
    pub hold: usize,
    /// Rows of the command table, which also takes the candidates of a procedure. May be 0.
    pub commands: usize,
    pub command_arity: usize,
    /// Remembered facts. May be 0.
    pub memory: usize,
    pub memory_arity: usize,
    pub routes: usize,
    /// The largest `number` of a route.
    pub largest_number: usize,
    /// Entry `e` is the join instruction `e << entry_bits`, at which a thread stores its fact. The
    /// first routes have the entries of their own numbers, and the inputs have those from
    /// `first_input_entry` on.
    pub entry_bits: usize,
    pub first_input_entry: usize,
}

/// A numeric signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct NumericSignal {
    pub bits: usize,
    pub signed: bool,
    /// How many values an output sends for one command.
    pub values: usize,
}

impl ControllerSizes {
    pub fn inputs(&self) -> usize {
        self.numeric_inputs.len() + self.on_off_inputs + self.groups
    }

    pub(super) fn input_widths(&self) -> Vec<usize> {
        let mut widths: Vec<_> = self.numeric_inputs.iter().map(|signal| signal.bits).collect();
        widths.resize(self.inputs(), 1);
        widths
    }

    pub(super) fn input_buses<D: Direction>(&self) -> Vec<Bus<D>> {
        self.input_widths().into_iter().map(Bus::new).collect()
    }

    pub(super) fn numeric_output_buses(&self) -> Vec<Bus<Out>> {
        self.numeric_outputs.iter().map(|signal| Bus::new(signal.bits)).collect()
    }

    pub fn route_bits(&self) -> usize {
        bits_for(self.routes - 1)
    }

    pub(super) fn number_bits(&self) -> usize {
        bits_for(self.largest_number)
    }

    /// A route's number, then the values.
    pub(super) fn command_row(&self) -> Vec<usize> {
        [vec![self.number_bits()], vec![self.engine.value_bits; self.command_arity]].concat()
    }

    pub(super) fn command_bits(&self) -> usize {
        bits_for(self.commands)
    }

    /// A route, then the values.
    pub fn memory_row(&self) -> Vec<usize> {
        [vec![self.route_bits()], vec![self.engine.value_bits; self.memory_arity]].concat()
    }

    pub fn memory_bits(&self) -> usize {
        bits_for(self.memory)
    }
}
