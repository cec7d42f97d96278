//! Joins the cores of a link and their terminals in a netlist.

use std::collections::BTreeMap;

use super::blueprint::{CoreBlueprint, LinkBlueprint, Slot};
use super::core::ScanCore;
use super::input_slot::InputSlot;
use super::link_bus::LinkBus;
use super::logic::LogicPort;
use super::monitor::Monitor;
use super::outbox::Outbox;
use super::output_slot::OutputSlot;
use super::pulse_generator::PulseGenerator;
use super::roll_call::RollCall;
use crate::compiled::CircuitBlock;
use crate::netlist::{Netlist, Node, PartId};

const BUS: &str = "link";
const LOGIC_ON_THE_BUS: &str = "in_logic";

/// A link in a netlist. Its caller must drive `inputs`, `skipped` of the [`Linked::timekeepers`], and
/// the host's ports of the cores and the monitors.
pub struct Linked {
    /// The link bus, or the logic that stands in for it.
    pub bus: PartId,
    pub cores: Vec<PartId>,
    pub axes: Vec<PartId>,
    pub monitors: Vec<PartId>,
    /// A scan reads each in the cycle of `begins`.
    pub inputs: Vec<InputTerminal>,
    /// By signal: the output terminals, the pulse generators' signals, and the monitors'. A terminal
    /// changes only in the cycle after `drives` or `stops`, which turns it off.
    pub outputs: BTreeMap<usize, Node>,
}

/// The port at which a signal enters the link.
pub struct InputTerminal {
    pub signal: usize,
    pub part: PartId,
    pub port: String,
}

impl Slot {
    /// The signal of each terminal, and its port.
    fn ports(&self) -> impl Iterator<Item = (usize, String)> {
        self.terminals
            .iter()
            .enumerate()
            .map(|(at, terminal)| (terminal.signal, format!("lines${at}")))
    }
}

impl LinkBlueprint {
    /// The name of the part that is its logic.
    pub fn logic_part(&self) -> Option<&'static str> {
        self.logic.as_ref().map(|_| if self.cores.is_empty() { BUS } else { LOGIC_ON_THE_BUS })
    }

    pub(crate) fn add_to(&self, netlist: &mut Netlist, reset: Node) -> Linked {
        let bus = match self.logic_alone() {
            Some(logic) => netlist.add(BUS, CircuitBlock::new(logic.circuit.clone())),
            None => netlist.add(BUS, LinkBus::new(self, self.inputs.len() + 2 * self.cores.len())),
        };
        netlist.drive(bus, "reset", reset);
        let mut linked = Linked {
            bus,
            cores: Vec::new(),
            axes: Vec::new(),
            monitors: Vec::new(),
            inputs: Vec::new(),
            outputs: BTreeMap::new(),
        };
        let mut senders = self.add_cores(netlist, reset, &mut linked);
        for slot in &self.inputs {
            let name = format!("inputs{}_of{}", slot.number, slot.machine);
            let part =
                netlist.add(name, InputSlot::new(slot, self.address_bits(), self.data_bits()));
            linked.follow(netlist, part, &["samples", "exchanges", "slot"]);
            linked.inputs.extend(slot.ports().map(|(signal, port)| InputTerminal {
                signal,
                part,
                port,
            }));
            senders.push(part);
        }
        for (at, sender) in senders.into_iter().enumerate() {
            // A roll call, and a core without numbers, offer only a word of bits.
            let offer = netlist.port(sender, "offer");
            netlist.drive(bus, &format!("offers${at}"), offer.zero_extended());
        }
        linked.outputs = self.add_terminals(netlist, &linked, "outputs", &self.outputs);
        let logic_taps = self.add_logic(netlist, &mut linked);
        if self.logic_alone().is_none() {
            self.add_axes(netlist, &mut linked);
        }
        self.add_monitors(netlist, reset, &mut linked, logic_taps);
        linked
    }

    /// Gives the inputs that it keeps for the monitors.
    fn add_logic(&self, netlist: &mut Netlist, linked: &mut Linked) -> BTreeMap<usize, Node> {
        let (mut taps, mut coils) = (BTreeMap::new(), linked.outputs.clone());
        let Some(logic) = &self.logic else { return taps };
        let mut part = linked.bus;
        if !self.cores.is_empty() {
            part = netlist.add(LOGIC_ON_THE_BUS, CircuitBlock::new(logic.circuit.clone()));
            linked.follow(netlist, part, &["starting", "begins", "drives", "stops"]);
            let (at, always) = (self.cores.len(), netlist.constant(1));
            netlist.drive(linked.bus, &format!("agrees${at}"), always);
            for wire in ["finished", "failed"] {
                netlist.wire((part, wire), (linked.bus, &format!("{wire}${at}")));
            }
        }
        for port in logic.outputs() {
            let nodes = match port {
                LogicPort::Signal(_) => &mut linked.outputs,
                LogicPort::Tap(_) => &mut taps,
                LogicPort::Shared(_) => &mut coils,
            };
            nodes.insert(port.signal(), netlist.port(part, &port.name()));
        }
        let terminal =
            |port: LogicPort| InputTerminal { signal: port.signal(), part, port: port.name() };
        // A coil goes straight from one back end to the other.
        for terminal in
            std::mem::take(&mut linked.inputs).into_iter().chain(logic.inputs().map(terminal))
        {
            match coils.get(&terminal.signal) {
                Some(&coil) => netlist.drive(terminal.part, &terminal.port, coil),
                None => linked.inputs.push(terminal),
            }
        }
        taps
    }

    /// Gives the parts that send on the bus.
    fn add_cores(&self, netlist: &mut Netlist, reset: Node, linked: &mut Linked) -> Vec<PartId> {
        let (mut senders, mut first_slot, address) =
            (Vec::new(), self.inputs.len(), self.address_bits());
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
            linked.follow(netlist, core, &["executes", "stores"]);
            // The bus is as wide as the largest core needs, but every core has a cell for each slot.
            // A core without numbers reads only words of bits.
            linked.follow_truncated(netlist, core, &["address", "data"]);
            linked.follow(netlist, outbox, &["exchanges", "slot"]);
            linked.follow(netlist, call, &["calls", "slot"]);
            linked.follow_truncated(netlist, call, &["data"]);
            netlist.drive(core, "reset", reset);
            netlist.drive(outbox, "reset", reset);
            for wire in ["sends_bit", "sends_number", "written"] {
                netlist.wire((core, wire), (outbox, wire));
            }
            for (part, wire) in [(core, "finished"), (core, "failed"), (call, "agrees")] {
                netlist.wire((part, wire), (linked.bus, &format!("{wire}${at}")));
            }
            senders.extend([outbox, call]);
            linked.cores.push(core);
            first_slot += sizes.sent_slots();
        }
        senders
    }

    fn add_terminals(
        &self,
        netlist: &mut Netlist,
        linked: &Linked,
        name: &str,
        slots: &[Slot],
    ) -> BTreeMap<usize, Node> {
        let mut terminals = BTreeMap::new();
        for slot in slots {
            let part = netlist.add(
                format!("{name}{}_of{}", slot.number, slot.machine),
                OutputSlot::new(slot, self.address_bits()),
            );
            linked.follow(netlist, part, &["exchanges", "slot", "drives", "stops"]);
            // It keeps the word only up to its last terminal.
            linked.follow_truncated(netlist, part, &["data"]);
            terminals
                .extend(slot.ports().map(|(signal, port)| (signal, netlist.port(part, &port))));
        }
        terminals
    }

    fn add_axes(&self, netlist: &mut Netlist, linked: &mut Linked) {
        for (at, axis) in self.axes.iter().enumerate() {
            let part = netlist.add(format!("axis{at}"), PulseGenerator::new(axis));
            linked.follow(netlist, part, &["stops", "begins"]);
            netlist.drive(part, "target", linked.outputs[&axis.target]);
            netlist.drive(part, "run", linked.outputs[&axis.run]);
            for (signal, port) in axis.signals.into_iter().zip(["position", "step", "direction"]) {
                linked.outputs.insert(signal, netlist.port(part, port));
            }
            linked.axes.push(part);
        }
    }

    fn add_monitors(
        &self,
        netlist: &mut Netlist,
        reset: Node,
        linked: &mut Linked,
        mut taps: BTreeMap<usize, Node>,
    ) {
        taps.extend(self.add_terminals(netlist, linked, "taps", &self.taps));
        let mut raised = Netlist::ZERO;
        for (group, monitor) in self.monitors.iter().enumerate() {
            let part = netlist.add(format!("monitor{group}"), Monitor::new(monitor));
            linked.follow(netlist, part, &["drives", "stops"]);
            netlist.drive(part, "reset", reset);
            netlist.drive(part, "raised_before", raised);
            for (port, signals, nodes) in
                [("outputs", &monitor.outputs, &linked.outputs), ("inputs", &monitor.inputs, &taps)]
            {
                netlist.drive_all(part, port, signals.iter().map(|signal| nodes[signal]));
            }
            raised = netlist.port(part, "raised");
            linked.monitors.push(part);
        }
        if let Some(signal) = self.finding_signal {
            linked.outputs.insert(signal, raised);
        }
    }
}

impl Linked {
    /// The parts that count cycles, and so have the input `skipped`.
    pub fn timekeepers(&self) -> impl Iterator<Item = PartId> {
        self.axes.iter().copied().chain([self.bus])
    }

    /// Gives the part these wires of the bus.
    fn follow(&self, netlist: &mut Netlist, part: PartId, wires: &[&str]) {
        for wire in wires {
            netlist.wire((self.bus, wire), (part, wire));
        }
    }

    /// Gives the part as many low bits of these as it takes.
    fn follow_truncated(&self, netlist: &mut Netlist, part: PartId, wires: &[&str]) {
        for wire in wires {
            netlist.drive(part, wire, netlist.port(self.bus, wire).truncated());
        }
    }
}
