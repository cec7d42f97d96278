//! The ladders of a link that are compiled into logic.

use std::sync::Arc;

use rulefab_circuit::Circuit;

/// The two registers that synchronise an input, before a scan's first stage.
const CYCLES_TO_SAMPLE: usize = 2;

/// With no ladder in tables, the circuit stands in for the link bus and the pulse generators. It
/// then has the bus's `reset`, `skipped`, `starting`, `fault`, `drives` and `stops`.
///
/// Otherwise it is one more core of the bus. It takes `starting`, `begins`, `drives` and `stops`,
/// and gives `finished` and `failed`. Either way, its other ports are [`LogicPort`]s.
#[derive(Clone, Debug)]
pub struct LogicBlueprint {
    pub circuit: Arc<Circuit>,
    /// The cycles that the rungs take.
    pub stages: usize,
    /// The next scan's inputs may be sampled while the rungs still work.
    pub overlaps: bool,
}

/// Each has the number of its signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LogicPort {
    /// An input, which is read in the cycle of `begins`, or an output terminal.
    Signal(usize),
    /// An input as the last scan read it, for a monitor. It changes with the terminals.
    Tap(usize),
    /// A coil for the ladders in tables. Before the first scan it has its initial value.
    Shared(usize),
}

impl LogicBlueprint {
    /// From the cycle whose inputs a scan reads to the first that can show its outputs.
    pub fn latency(&self) -> usize {
        CYCLES_TO_SAMPLE + self.stages
    }

    pub fn inputs(&self) -> impl Iterator<Item = LogicPort> {
        self.circuit.inputs().iter().filter_map(|port| LogicPort::named(&port.name))
    }

    pub fn outputs(&self) -> impl Iterator<Item = LogicPort> {
        self.circuit.outputs().iter().filter_map(|port| LogicPort::named(&port.name))
    }
}

impl LogicPort {
    pub fn name(self) -> String {
        match self {
            Self::Signal(signal) => format!("signal${signal}"),
            Self::Tap(signal) => format!("tap${signal}"),
            Self::Shared(signal) => format!("shared${signal}"),
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        let signal = name.split_once('$')?.1.parse().ok()?;
        [Self::Signal, Self::Tap, Self::Shared]
            .map(|kind| kind(signal))
            .into_iter()
            .find(|port| port.name() == name)
    }

    pub fn signal(self) -> usize {
        let (Self::Signal(signal) | Self::Tap(signal) | Self::Shared(signal)) = self;
        signal
    }
}
