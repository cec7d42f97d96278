//! Gives each node the earliest cycle of the scan in which its result is there in time.

use crate::cut::{Cut, cuts_of_gate};
use crate::delay::{Delays, TABLE_INPUTS, is_slow};
use crate::graph::{Circuit, Node, Value};
use crate::operation::Operation;

const CUTS_KEPT: usize = 12;
/// A register for the address, the memory's own, and one that holds the word.
pub(super) const READ_CYCLES: u32 = 3;
/// Tables that a signal still passes on its way to many registers' enable or reset.
const CONTROL_TABLES: u32 = 3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub stage: u32,
    /// Since the stage began.
    pub time: u32,
    /// The part of that until the last carry chain on its way has ended.
    chain_end: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Stages {
    pub slots: Vec<Slot>,
    /// For each memory, the stage of its first write. The others follow one a cycle.
    pub first_writes: Vec<u32>,
    pub count: u32,
}

struct Planner<'a> {
    circuit: &'a Circuit,
    delays: Delays,
    slots: Vec<Slot>,
    /// Only gates of the same stage lie inside a cut.
    cuts: Vec<Vec<Cut>>,
    /// For each memory, the first stage in which its read port is free.
    free_ports: Vec<u32>,
}

impl Stages {
    /// `unit_cycles` is what a multiplier or divider takes.
    pub fn of(circuit: &Circuit, delays: Delays, unit_cycles: impl Fn(&Node) -> u32) -> Self {
        let free_ports = vec![0; circuit.memories.len()];
        let (slots, cuts) = Default::default();
        let mut planner = Planner { circuit, delays, slots, cuts, free_ports };
        for node in &circuit.nodes {
            planner.add(node, &unit_cycles);
        }
        planner.finish()
    }
}

impl Planner<'_> {
    fn add(&mut self, node: &Node, unit_cycles: impl Fn(&Node) -> u32) {
        let stages = node.operands.iter().map(|operand| self.slots[operand.0].stage);
        let mut stage = stages.max().unwrap_or(0);
        let (mut time, mut cuts) = self.timed_in(node, stage);
        if let Operation::Read(memory) = node.operation {
            let asks = self.free_ports[memory].max(stage + 1);
            self.free_ports[memory] = asks + 1;
            (stage, time) = (asks + READ_CYCLES, 0);
        } else if is_slow(node) {
            (stage, time) = (stage + 1 + unit_cycles(node), 0);
        } else if time > self.delays.cycle && self.latest(&node.operands, stage) > 0 {
            stage += u32::from(!node.operation.is_wiring());
            (time, cuts) = self.timed_in(node, stage);
        }
        let is_chain =
            matches!(node.operation, Operation::Add | Operation::Subtract | Operation::Less(_));
        let chain_end = if is_chain { time } else { self.chain_end(&node.operands, stage) };
        self.slots.push(Slot { stage, time, chain_end });
        self.cuts.push(cuts);
    }

    /// What an earlier stage gives comes from a register.
    fn within(&self, values: &[Value], stage: u32) -> impl Iterator<Item = Slot> {
        values.iter().map(|value| self.slots[value.0]).filter(move |slot| slot.stage == stage)
    }

    fn chain_end(&self, values: &[Value], stage: u32) -> u32 {
        self.within(values, stage).map(|slot| slot.chain_end).max().unwrap_or(0)
    }

    /// The mapper does not know that a chain ends late, and may put every table after it.
    fn latest(&self, values: &[Value], stage: u32) -> u32 {
        let tables = self.within(values, stage).map(|slot| slot.time - slot.chain_end).max();
        self.chain_end(values, stage) + tables.unwrap_or(0)
    }

    fn timed_in(&self, node: &Node, stage: u32) -> (u32, Vec<Cut>) {
        if !node.is_gate() {
            // It works bit by bit, so no operand's tables move behind another's chain.
            let latest = self.within(&node.operands, stage).map(|slot| slot.time).max();
            return (latest.unwrap_or(0) + self.delays.of(self.circuit, node), Vec::new());
        }
        let mut cuts = cuts_of_gate(node, TABLE_INPUTS, |operand| match self.slots[operand.0] {
            slot if slot.stage == stage => &self.cuts[operand.0],
            _ => &[],
        });
        cuts.sort_by_key(|cut| (self.latest(&cut.leaves, stage), cut.leaves.len()));
        cuts.truncate(CUTS_KEPT);
        (self.latest(&cuts[0].leaves, stage) + self.delays.table, cuts)
    }

    fn finish(self) -> Stages {
        let circuit = self.circuit;
        let stage_of = |value: Value| self.slots[value.0].stage;
        let mut last = circuit.sinks().map(stage_of).max().unwrap_or(0);
        let updates = circuit.registers.iter().map(|register| register.update);
        let controls = updates.flat_map(|update| [update.enable, update.reset]);
        for control in controls.chain(circuit.faults.iter().map(|fault| fault.condition)) {
            let Slot { stage, time, .. } = self.slots[control.0];
            let is_late = time > 0 && time + CONTROL_TABLES * self.delays.table > self.delays.cycle;
            last = last.max(stage + u32::from(is_late));
        }
        let mut first_writes = Vec::new();
        for (memory, &after_reads) in circuit.memories.iter().zip(&self.free_ports) {
            let operands = memory.writes.iter().flat_map(|write| write.values());
            let first = operands.map(|value| stage_of(value) + 1).fold(after_reads, u32::max);
            last = last.max((first + memory.writes.len() as u32).saturating_sub(1));
            first_writes.push(first);
        }
        Stages { slots: self.slots, first_writes, count: last + 1 }
    }
}
