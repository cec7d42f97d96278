//! A ladder as a controller of a project.

use crate::chart::Chart;
use crate::ladder::{Ladder, Role, VariableId};
use crate::{FlagWrite, Signal, SignalId, Span};

#[derive(Clone, Debug)]
pub struct LinkedLadder {
    pub ladder: Ladder,
    /// What the ladder was made from.
    pub chart: Option<Chart>,
    /// The variables that come from elsewhere, and their signals.
    pub inputs: Vec<VariableId>,
    pub input_signals: Vec<Signal>,
    pub commands: Vec<CoilCommand>,
}

/// A flag write that is made when a coil rises.
#[derive(Clone, Copy, Debug)]
pub struct CoilCommand {
    pub coil: SignalId,
    pub write: FlagWrite,
    /// That of the coil.
    pub span: Span,
}

/// A variable of a ladder, and the signal that it reads or drives.
#[derive(Clone, Copy, Debug)]
pub struct SignalBinding {
    pub variable: VariableId,
    pub signal: SignalId,
}

impl SignalBinding {
    pub fn signal_of(variable: VariableId, among: &[Self]) -> Option<SignalId> {
        among.iter().find(|binding| binding.variable == variable).map(|binding| binding.signal)
    }
}

impl LinkedLadder {
    pub fn new(ladder: Ladder) -> Self {
        let (readers, writers) = (ladder.readers(), ladder.writers());
        let (mut inputs, mut input_signals) = (Vec::new(), Vec::new());
        for (id, variable) in
            ladder.variables.iter().enumerate().filter(|(_, variable)| variable.is_public())
        {
            if variable.role == Role::Input || writers[id].is_none() {
                let is_unused = variable.role != Role::Input && readers[id].is_none();
                inputs.push(id);
                input_signals.push(Signal {
                    is_preset: variable.role == Role::Preset || is_unused,
                    ..ladder.signal(id)
                });
            }
        }
        Self { ladder, chart: None, inputs, input_signals, commands: Vec::new() }
    }
}
