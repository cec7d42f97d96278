//! A project as a core: its inputs, its reset, its outputs and its status.

use std::collections::BTreeMap;

use super::rule_status::RuleStatus;
use super::supervisor::Supervisor;
use crate::board::{OutputGate, PowerOnReset};
use crate::input_filter;
use crate::netlist::{Netlist, Node, PartId};
use crate::project::{Core, Parts, ProjectBlueprint, Source, signal_port};

/// The controllers need a reset that outlasts their pipelines.
const RESET_CYCLES: usize = 15;
const _: () = assert!(RESET_CYCLES >= input_filter::START_UP);

/// An output of a core that is not a signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Ready,
    Fault,
    /// Only with ladders.
    Scanned,
    /// Of the rule controller with that machine number.
    Rules {
        machine: u8,
        state: RuleState,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleState {
    Waiting,
    Decided,
    LostTrigger,
    FaultCode,
}

impl Status {
    /// Its port in [`ProjectBlueprint::core`].
    pub fn port(self) -> String {
        match self {
            Status::Ready => "ready".into(),
            Status::Fault => "fault".into(),
            Status::Scanned => "scanned".into(),
            Status::Rules { machine, state } => format!("{}{machine}", state.name()),
        }
    }
}

impl RuleState {
    pub const ALL: [Self; 4] = [Self::Waiting, Self::Decided, Self::LostTrigger, Self::FaultCode];

    pub fn name(self) -> &'static str {
        match self {
            Self::Waiting => "waiting",
            Self::Decided => "decided",
            Self::LostTrigger => "lost_trigger",
            Self::FaultCode => "fault_code",
        }
    }
}

impl ProjectBlueprint {
    /// The project without a board. Every output is 0 from the cycle after `reset`.
    ///
    /// | port | contract |
    /// | --- | --- |
    /// | `reset` (in) | One cycle is enough. It must come from the same clock. |
    /// | `signal$N` (in) | For each input among `ported`. It may change at any time: if one is a number, all pass the [`input_filter`]. The other inputs keep their initial values. |
    /// | `signal$N` (out) | For each output among `ported`, as its controller drives it, in the same cycle. It is 0 from a fault on. |
    /// | [`Status::port`] (out) | As [`Supervisor`] and [`RuleStatus`] describe them. |
    pub fn core(&self, ported: &[usize]) -> Netlist {
        let mut netlist = Netlist::default();
        let reset = netlist.input("reset", 1);
        let held = add_long_reset(&mut netlist, reset);
        let inputs = self.add_core_inputs(&mut netlist, ported);
        let parts = self.add_to(&mut netlist, held, &inputs);
        self.run_in_real_time(&mut netlist, &parts);
        self.leave_without_host(&mut netlist, &parts);
        let is_healthy = self.add_status(&mut netlist, &parts, [reset, held, parts.reset]);
        let outputs = ported.iter().copied().filter(|signal| !inputs.contains_key(signal));
        add_outputs(&mut netlist, &parts, &Vec::from_iter(outputs), is_healthy);
        netlist
    }

    /// Every input enters the core here. Gives each as the controllers are to see it.
    fn add_core_inputs(&self, netlist: &mut Netlist, ported: &[usize]) -> BTreeMap<usize, Node> {
        let inputs = self.signals.iter().enumerate().filter_map(|(signal, source)| {
            let &Source::Outside { bits, initial } = source else { return None };
            let node = match ported.contains(&signal) {
                true => netlist.input(signal_port(signal), bits),
                false => netlist.twos_complement(initial, bits),
            };
            Some((signal, node))
        });
        let (mut pins, constants): (BTreeMap<_, _>, BTreeMap<_, _>) =
            inputs.partition(|(signal, _)| ported.contains(signal));
        input_filter::add(netlist, &mut pins);
        pins.into_iter().chain(constants).collect()
    }

    /// Gives whether the outputs may be on.
    fn add_status(&self, netlist: &mut Netlist, parts: &Parts, resets: [Node; 3]) -> Node {
        let rules = self.add_rule_statuses(netlist, parts);
        let supervisor = netlist.add("supervisor", Supervisor::new(resets.len(), rules.len()));
        netlist.drive_all(supervisor, "resets", resets);
        for (at, status) in rules.into_iter().enumerate() {
            netlist.wire((supervisor, "clears"), (status, "reset"));
            netlist.wire((status, "started"), (supervisor, &format!("started${at}")));
            netlist.wire((status, "fault_code"), (supervisor, &format!("codes${at}")));
        }
        let link = parts.link.as_ref().map(|link| link.bus);
        for (bus, output, input) in [
            (parts.bus, "timed_out", "timed_out"),
            (link, "fault", "link_fault"),
            (link, "drives", "drives"),
            (link, "stops", "stops"),
        ] {
            let node = bus.map_or(Netlist::ZERO, |bus| netlist.port(bus, output));
            netlist.drive(supervisor, input, node);
        }
        let scanned = link.map(|_| Status::Scanned);
        for status in [Status::Ready, Status::Fault].into_iter().chain(scanned) {
            netlist.output(status.port(), netlist.port(supervisor, &status.port()));
        }
        netlist.port(supervisor, "is_healthy")
    }

    /// Leaves their `reset` for the caller to drive.
    fn add_rule_statuses(&self, netlist: &mut Netlist, parts: &Parts) -> Vec<PartId> {
        let statuses = self.machines.iter().zip(&parts.cores).filter_map(|(machine, &core)| {
            let Core::Rules(blueprint, _) = &machine.core else { return None };
            let (machine, groups) = (machine.number, blueprint.sizes.groups);
            let status = netlist.add(format!("status{machine}"), RuleStatus::new(groups));
            for wire in ["ready", "finished", "fault"] {
                netlist.wire((core, wire), (status, wire));
            }
            // A count cannot leave 0 without setting its lowest bit.
            for port in (0..groups).map(|group| format!("overruns${group}")) {
                netlist.drive(status, &port, netlist.port(core, &port).truncated());
            }
            for state in RuleState::ALL {
                let port = Status::Rules { machine, state }.port();
                netlist.output(port, netlist.port(status, state.name()));
            }
            Some(status)
        });
        statuses.collect()
    }
}

/// High at power-on, and from the cycle after `reset` until some cycles after it.
fn add_long_reset(netlist: &mut Netlist, reset: Node) -> Node {
    let released = netlist.constant(1);
    let inputs = [("stopped", reset), ("button", released), ("unlocked", Netlist::ZERO)];
    let part = netlist.add_driven("long_reset", PowerOnReset::new(RESET_CYCLES), &inputs);
    netlist.port(part, "reset")
}

fn add_outputs(netlist: &mut Netlist, parts: &Parts, outputs: &[usize], is_open: Node) {
    let nodes = Vec::from_iter(outputs.iter().map(|signal| parts.signals[signal]));
    let widths = Vec::from_iter(nodes.iter().map(|&node| netlist.width(node)));
    if !outputs.is_empty() {
        let gate = netlist.add_driven("gate", OutputGate::new(&widths), &[("is_open", is_open)]);
        netlist.drive_all(gate, "lines", nodes);
        for (at, &signal) in outputs.iter().enumerate() {
            netlist.output(signal_port(signal), netlist.port(gate, &format!("pins${at}")));
        }
    }
}
