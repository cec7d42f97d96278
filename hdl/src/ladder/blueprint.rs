//! What a link is made from: its cores, logic, terminals, pulse generators and monitors.

use super::checks::MonitorBlueprint;
use super::logic::LogicBlueprint;
use super::{BITS_IN_A_SLOT, IDLE_SLOTS, Instruction, NUMBER_BITS, ScanCoreSizes};

/// The cycles that the link bus takes for a scan, besides its slots and its longest program.
const OVERHEAD: usize = 10;

#[derive(Clone, Debug, Default)]
pub struct LinkBlueprint {
    /// From one scan to the next, in cycles.
    pub period: usize,
    /// Without any there is no bus and no slot, and the logic is the whole link.
    pub cores: Vec<CoreBlueprint>,
    pub logic: Option<LogicBlueprint>,
    /// The machine numbers that each core expects to hear at start-up.
    pub roster: Vec<u8>,
    /// The first slots. A bus has at least one. The slots of each core follow in turn.
    pub inputs: Vec<Slot>,
    pub outputs: Vec<Slot>,
    pub axes: Vec<AxisBlueprint>,
    pub monitors: Vec<MonitorBlueprint>,
    /// Take the inputs that the monitors keep from the bus, as terminals take outputs.
    pub taps: Vec<Slot>,
    /// The signal that the monitors raise on a finding.
    pub finding_signal: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct AxisBlueprint {
    /// In cycles.
    pub half_period: usize,
    pub home: i32,
    /// The signals at its ports. These two are on output terminals.
    pub target: usize,
    pub run: usize,
    /// The signals of its position, its pulses and its direction.
    pub signals: [usize; 3],
}

#[derive(Clone, Debug)]
pub struct CoreBlueprint {
    pub machine: u8,
    pub sizes: ScanCoreSizes,
    pub instructions: Vec<Instruction>,
    /// Those of them that each scan carries out, with the End.
    pub scanned: usize,
}

/// The terminals of one machine that use one slot: a number, or up to 16 bits.
#[derive(Clone, Debug)]
pub struct Slot {
    pub number: usize,
    pub machine: u8,
    pub is_signed: bool,
    pub terminals: Vec<Terminal>,
}

#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    pub signal: usize,
    pub place: usize,
    pub bits: usize,
}

impl Slot {
    pub(super) fn bits(&self) -> usize {
        self.terminals.iter().map(|terminal| terminal.place + terminal.bits).max().unwrap_or(1)
    }
}

impl CoreBlueprint {
    /// What stands before the names of its outputs, in a design for simulation.
    pub fn prefix(&self) -> String {
        format!("core{}_", self.machine)
    }
}

impl LinkBlueprint {
    pub(super) fn address_bits(&self) -> usize {
        self.cores.iter().map(|core| core.sizes.address_bits()).max().unwrap_or(1)
    }

    pub(super) fn data_bits(&self) -> usize {
        let is_number = |slot: &Slot| slot.terminals.iter().any(|terminal| terminal.bits > 1);
        let has_numbers = self.cores.iter().any(|core| core.sizes.has_numbers)
            || self.inputs.iter().any(is_number);
        if has_numbers { NUMBER_BITS } else { BITS_IN_A_SLOT }
    }

    pub fn slots(&self) -> usize {
        self.inputs.len() + self.cores.iter().map(|core| core.sizes.sent_slots()).sum::<usize>()
    }

    /// The logic, if no ladder is in tables.
    pub fn logic_alone(&self) -> Option<&LogicBlueprint> {
        self.logic.as_ref().filter(|_| self.cores.is_empty())
    }

    /// The shortest period that its ladders can keep.
    pub fn scan_cycles(&self) -> usize {
        self.logic_alone()
            .filter(|logic| logic.overlaps)
            .map_or(self.latency(), |logic| logic.stages)
    }

    /// From the cycle whose inputs a scan reads to the first that shows its outputs.
    pub fn latency(&self) -> usize {
        let of_logic = self.logic.as_ref().map_or(0, LogicBlueprint::latency);
        let Some(longest) = self.cores.iter().map(|core| core.scanned).max() else {
            return of_logic;
        };
        // The bus sees that all have finished, exchanges the outputs, and drives them.
        let after_logic = 1 + (self.slots() - self.inputs.len() + IDLE_SLOTS) + 1;
        (self.slots() + longest + OVERHEAD).max(of_logic + after_logic)
    }

    /// The longest from a change at the terminals to the output that it reaches in so many scans.
    /// A change that comes just too late for one scan waits a whole period for the next.
    pub fn response_cycles(&self, scans: usize) -> usize {
        // It comes after the edge that ends the cycle of that scan. Tables leave that cycle to spare.
        scans * self.period + self.latency() - usize::from(self.cores.is_empty())
    }

    pub fn block_rams(&self) -> usize {
        self.cores
            .iter()
            .map(|core| core.sizes.block_rams())
            .chain(self.monitors.iter().map(MonitorBlueprint::block_rams))
            .sum()
    }
}
