//! A controller's program, of any kind.

use super::LinkedLadder;
use crate::chart::{self, Chart};
use crate::ladder::Ladder;
use crate::rules::{Controller, CustomProcedure, sentences};
use crate::steps::{self, Operation, Sequence};
use crate::{Error, FlagWrite, Signal, Source, Span};

#[derive(Clone, Debug)]
pub enum Program {
    Steps(Sequence),
    Rules(Controller),
    /// Also a chart.
    Ladder(Box<LinkedLadder>),
}

impl Program {
    pub(crate) fn parse(source: Source, procedures: &[CustomProcedure]) -> Result<Self, Error> {
        match &*Source::extension(&source.name) {
            "steps" => steps::parse(source).map(Program::Steps),
            "rules" => sentences::parse(source, procedures).map(Program::Rules),
            "chart" => chart::parse(source).map(Program::from),
            _ => Ladder::parse(source).map(Program::from),
        }
    }

    pub fn source(&self) -> &Source {
        match self {
            Program::Steps(sequence) => &sequence.source,
            Program::Rules(controller) => &controller.program.source,
            Program::Ladder(linked) => &linked.ladder.source,
        }
    }

    pub fn input_signals(&self) -> Vec<&Signal> {
        match self {
            Program::Steps(sequence) => sequence.inputs.iter().collect(),
            Program::Rules(controller) => controller.input_signals(),
            Program::Ladder(linked) => linked.input_signals.iter().collect(),
        }
    }

    pub fn flag_writes(&self) -> Vec<(FlagWrite, Span)> {
        match self {
            Program::Steps(sequence) => (sequence.steps.iter())
                .filter_map(|step| {
                    if let Operation::Flag(write) = step.operation {
                        Some((write, step.span))
                    } else {
                        None
                    }
                })
                .collect(),
            Program::Rules(controller) => controller
                .outputs
                .iter()
                .filter_map(|output| Some((output.flag?, output.signal.span)))
                .collect(),
            Program::Ladder(linked) => {
                linked.commands.iter().map(|command| (command.write, command.span)).collect()
            }
        }
    }
}

impl From<Ladder> for Program {
    fn from(ladder: Ladder) -> Self {
        Program::Ladder(Box::new(LinkedLadder::new(ladder)))
    }
}

impl From<Chart> for Program {
    fn from(chart: Chart) -> Self {
        Program::Ladder(Box::new(LinkedLadder {
            chart: Some(chart.clone()),
            ..LinkedLadder::new(chart.ladder())
        }))
    }
}
