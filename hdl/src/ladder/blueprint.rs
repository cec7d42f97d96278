//! The cores of a link, their terminals, and how they are joined.

use super::core::ScanCore;
use super::input_slot::InputSlot;
use super::link_bus::LinkBus;
use super::outbox::Outbox;
use super::output_slot::OutputSlot;
use super::pulse_generator::PulseGenerator;
use super::roll_call::RollCall;
use super::{BITS_IN_A_SLOT, CoreSizes, Instruction, NUMBER_BITS};
use crate::netlist::{Netlist, Node, PartId};

#[derive(Clone, Debug)]
pub struct LinkBlueprint {
    /// From one scan to the next, in cycles.
    pub period: usize,
    pub cores: Vec<CoreBlueprint>,
    /// The machine numbers that each core expects to hear at start-up.
    pub roster: Vec<u8>,
    /// The first slots. There is at least one. The slots of each core follow in turn.
    pub inputs: Vec<Slot>,
    pub outputs: Vec<Slot>,
    pub axes: Vec<AxisBlueprint>,
}

#[derive(Clone, Debug)]
pub struct AxisBlueprint {
    /// In cycles.
    pub half_period: usize,
    pub home: i32,
    /// The signals at its ports. These two are on output terminals.
    pub target: usize,
    pub run: usize,
    /// Position, step and direction.
    pub lines: [usize; 3],
}

#[derive(Clone, Debug)]
pub struct CoreBlueprint {
    pub machine: u8,
    pub sizes: CoreSizes,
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

/// A link in a netlist.
pub struct Linked {
    pub bus: PartId,
    pub cores: Vec<PartId>,
    pub axes: Vec<PartId>,
    /// For each terminal: its signal, and its port.
    pub inputs: Vec<(usize, PartId, String)>,
    pub outputs: Vec<(usize, Node)>,
}

impl Slot {
    pub(super) fn bits(&self) -> usize {
        self.terminals.iter().map(|it| it.place + it.bits).max().unwrap_or(1)
    }
}

impl CoreSizes {
    pub fn sent_slots(&self) -> usize {
        self.sent_bits.div_ceil(BITS_IN_A_SLOT) + self.sent_numbers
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
        self.cores.iter().map(|it| it.sizes.address_bits()).max().unwrap_or(1)
    }

    pub(super) fn data_bits(&self) -> usize {
        let is_number = |slot: &Slot| slot.terminals.iter().any(|it| it.bits > 1);
        let has_numbers =
            self.cores.iter().any(|it| it.sizes.has_numbers) || self.inputs.iter().any(is_number);
        if has_numbers { NUMBER_BITS } else { BITS_IN_A_SLOT }
    }

    pub fn slots(&self) -> usize {
        self.inputs.len() + self.cores.iter().map(|it| it.sizes.sent_slots()).sum::<usize>()
    }

    /// From the cycle whose inputs a scan reads to the first that shows its outputs.
    pub fn scan_cycles(&self) -> usize {
        self.slots() + self.cores.iter().map(|it| it.scanned).max().unwrap_or(0) + LinkBus::OVERHEAD
    }

    pub fn block_rams(&self) -> usize {
        self.cores.iter().map(|it| it.sizes.block_rams()).sum()
    }

    pub(crate) fn add_to(&self, netlist: &mut Netlist, reset: Node) -> Linked {
        let address = self.address_bits();
        let bus = netlist.add("link", LinkBus::new(self, self.inputs.len() + 2 * self.cores.len()));
        netlist.drive(bus, "reset", reset);
        let follow = |netlist: &mut Netlist, part, lines: &[&str]| {
            lines.iter().for_each(|line| netlist.wire((bus, line), (part, line)));
        };
        let mut linked = Linked {
            bus,
            cores: Vec::new(),
            axes: Vec::new(),
            inputs: Vec::new(),
            outputs: Vec::new(),
        };
        let (mut senders, mut first_slot) = (Vec::new(), self.inputs.len());
        for (at, CoreBlueprint { machine, sizes, instructions, .. }) in
            self.cores.iter().enumerate()
        {
            let core = netlist.add(format!("core{machine}"), ScanCore::new(sizes, instructions));
            let outbox =
                netlist.add(format!("outbox{machine}"), Outbox::new(sizes, first_slot, address));
            let call = netlist.add(
                format!("roll_call{machine}"),
                RollCall::new(at, *machine, &self.roster, address),
            );
            follow(netlist, core, &["executes", "stores", "address", "data"]);
            follow(netlist, outbox, &["exchanges", "slot"]);
            follow(netlist, call, &["calls", "slot", "data"]);
            [core, outbox].into_iter().for_each(|part| netlist.drive(part, "reset", reset));
            for line in ["sends_bit", "sends_number", "written"] {
                netlist.wire((core, line), (outbox, line));
            }
            for (part, line) in [(core, "finished"), (core, "failed"), (call, "agrees")] {
                netlist.wire((part, line), (bus, &format!("{line}${at}")));
            }
            senders.extend([outbox, call]);
            linked.cores.push(core);
            first_slot += sizes.sent_slots();
        }
        let lines = |slot: &Slot| {
            slot.terminals
                .clone()
                .into_iter()
                .enumerate()
                .map(|(at, it)| (it.signal, format!("lines${at}")))
        };
        for slot in &self.inputs {
            let name = format!("inputs{}_of{}", slot.number, slot.machine);
            let part = netlist.add(name, InputSlot::new(slot, address, self.data_bits()));
            follow(netlist, part, &["samples", "exchanges", "slot"]);
            linked.inputs.extend(lines(slot).map(|(signal, port)| (signal, part, port)));
            senders.push(part);
        }
        for slot in &self.outputs {
            let name = format!("outputs{}_of{}", slot.number, slot.machine);
            let part = netlist.add(name, OutputSlot::new(slot, address));
            follow(netlist, part, &["exchanges", "slot", "data", "drives", "stops"]);
            linked
                .outputs
                .extend(lines(slot).map(|(signal, port)| (signal, netlist.port(part, &port))));
        }
        for (at, axis) in self.axes.iter().enumerate() {
            let part = netlist.add(format!("axis{at}"), PulseGenerator::new(axis));
            follow(netlist, part, &["stops", "begins"]);
            for (port, signal) in [("target", axis.target), ("run", axis.run)] {
                let terminal =
                    linked.outputs.iter().find(|it| it.0 == signal).expect("it has a terminal");
                netlist.drive(part, port, terminal.1);
            }
            linked.outputs.extend(
                axis.lines
                    .into_iter()
                    .zip(["position", "step", "direction"].map(|it| netlist.port(part, it))),
            );
            linked.axes.push(part);
        }
        for (at, sender) in senders.into_iter().enumerate() {
            netlist.wire((sender, "offer"), (bus, &format!("offers${at}")));
        }
        linked
    }
}
