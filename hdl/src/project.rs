//! The controllers of a project, each with its station on the flag bus, and its link.

use std::collections::BTreeMap;

use crate::ladder::{LinkBlueprint, Linked, Rises, monitor_prefix};
use crate::netlist::{Netlist, Node, PartId};
use crate::parts::TableImage;
use crate::rules::controller::{ControllerBlueprint, RuleController};
use crate::steps::{
    FLAGS, FlagBus, FlagSender, Message, SequencerCore, SequencerSizes, Station, Step,
};

#[derive(Clone, Debug)]
pub struct ProjectBlueprint {
    /// Those on the flag bus. Without any, there is no bus.
    pub machines: Vec<Machine>,
    pub link: Option<LinkBlueprint>,
    pub signals: Vec<Source>,
}

#[derive(Clone, Debug)]
pub struct Machine {
    pub number: u8,
    pub core: Core,
    /// The signal at each of the core's `inputs`.
    pub inputs: Vec<usize>,
}

#[derive(Clone, Debug)]
pub enum Core {
    Steps(SequencerSizes, Vec<Step>),
    /// With the on/off outputs that command flags.
    Rules(Box<ControllerBlueprint>, Vec<(usize, Message)>),
    /// Its cores are the link's. Its inputs are the coils that command these writes.
    Ladder(Vec<Message>),
}

/// Where a signal comes from.
#[derive(Clone, Debug)]
pub enum Source {
    Outside {
        bits: usize,
        /// What it is until a host writes it, if it has no pin.
        initial: i32,
    },
    Output {
        machine: usize,
        port: String,
    },
    Flag {
        machine: usize,
        flag: usize,
    },
    /// An output terminal, a pulse generator or the monitor of the link.
    Link,
    /// It is in the images of the ladders only, and on no wire.
    Image,
}

pub fn signal_port(signal: usize) -> String {
    format!("signal${signal}")
}

impl Machine {
    /// What stands before the names of its core's outputs, in a design for simulation.
    pub fn prefix(&self) -> String {
        format!("machine{}_", self.number)
    }

    pub fn block_rams(&self) -> usize {
        match &self.core {
            Core::Steps(sizes, _) => sizes.block_rams(),
            Core::Rules(blueprint, _) => blueprint.sizes.block_rams(),
            Core::Ladder(_) => 0,
        }
    }
}

/// A project in a netlist.
pub(crate) struct Parts {
    pub bus: Option<PartId>,
    pub link: Option<Linked>,
    pub cores: Vec<PartId>,
    /// That of all but the link, which starts first.
    pub reset: Node,
    pub signals: BTreeMap<usize, Node>,
    /// Those with tables, in the order of [`ProjectBlueprint::tables`].
    pub loadable: Vec<PartId>,
}

impl ProjectBlueprint {
    pub fn block_rams(&self) -> usize {
        let link = self.link.iter().map(LinkBlueprint::block_rams);
        self.machines.iter().map(Machine::block_rams).chain(link).sum()
    }

    pub fn has_logic(&self) -> bool {
        self.link.as_ref().is_some_and(|link| link.logic.is_some())
    }

    /// For each part that has any.
    pub fn tables(&self) -> Vec<Vec<TableImage>> {
        let machines = self.machines.iter().filter_map(|machine| match &machine.core {
            Core::Steps(sizes, steps) => Some(vec![sizes.table(steps)]),
            Core::Rules(blueprint, _) => Some(blueprint.tables()),
            Core::Ladder(_) => None,
        });
        let linked = self.link.iter().flat_map(|link| {
            let cores = link.cores.iter().map(|core| core.sizes.table(&core.instructions));
            cores.chain(link.monitors.iter().map(|monitor| monitor.table()))
        });
        machines.chain(linked.map(|table| vec![table])).collect()
    }

    /// Each signal from outside, and its width.
    pub fn inputs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.signals.iter().enumerate().filter_map(|(signal, source)| match source {
            Source::Outside { bits, .. } => Some((signal, *bits)),
            _ => None,
        })
    }

    /// The project as a simulator drives it. `signal$N` exists for each signal that is on a wire.
    ///
    /// | input | contract |
    /// | --- | --- |
    /// | `reset` | Needed for four cycles after power-on. With a link, the other controllers stay in reset until `link_starting` falls. |
    /// | `signal$N` | A signal from outside. It may change at any time. |
    /// | `skipped` | Microseconds that the sequencers' timers skip in this cycle. A running timer must have two more left, or it never ends on time. |
    /// | `link_skipped` | Only with a link: cycles that it and its pulse generators skip. Only between scans, and never past the next scan or pulse, which would be missed. |
    ///
    /// | output | contract |
    /// | --- | --- |
    /// | `signal$N` | Any other signal, in the cycle in which its controller drives it. |
    /// | `bus_…`, `link_…` | Each output of the flag bus and of the link bus, as described there. |
    /// | `machineN_…`, `coreN_…`, `monitorN_…` | Each output of that controller, scan core or monitor. |
    pub fn for_simulation(&self) -> Netlist {
        let mut netlist = Netlist::default();
        let (reset, skipped) = (netlist.input("reset", 1), netlist.input("skipped", 32));
        let inputs =
            self.inputs().map(|(signal, bits)| (signal, netlist.input(signal_port(signal), bits)));
        let inputs = inputs.collect();
        let parts = self.add_to(&mut netlist, reset, &inputs);
        for (&signal, &node) in
            parts.signals.iter().filter(|(signal, _)| !inputs.contains_key(signal))
        {
            netlist.output(signal_port(signal), node);
        }
        if let Some(bus) = parts.bus {
            netlist.expose(bus, "bus_");
        }
        for (machine, &core) in self.machines.iter().zip(&parts.cores) {
            netlist.expose(core, &machine.prefix());
        }
        for core in self.sequencers(&parts) {
            netlist.drive(core, "skipped", skipped);
        }
        self.leave_without_host(&mut netlist, &parts);
        if let (Some(link), Some(linked)) = (&self.link, parts.link) {
            let skipped = netlist.input("link_skipped", 32);
            // A skip ends before the next scan, and before a moving motor next acts.
            for part in linked.timekeepers() {
                netlist.drive(part, "skipped", skipped.truncated());
            }
            netlist.expose(linked.bus, "link_");
            for (group, &monitor) in linked.monitors.iter().enumerate() {
                netlist.expose(monitor, &monitor_prefix(group));
            }
            for (core, part) in link.cores.iter().zip(linked.cores) {
                netlist.expose(part, &core.prefix());
            }
        }
        netlist.highlight(
            parts.signals.into_keys().map(|signal| signal_port(signal).replace('$', "_")),
        );
        netlist
    }

    /// On a board, no time is skipped.
    pub(crate) fn run_in_real_time(&self, netlist: &mut Netlist, parts: &Parts) {
        for part in self.sequencers(parts).chain(parts.link.iter().flat_map(Linked::timekeepers)) {
            netlist.tie_low(part, &["skipped"]);
        }
    }

    /// Nothing loads the tables or looks at the remembered facts.
    pub(crate) fn leave_without_host(&self, netlist: &mut Netlist, parts: &Parts) {
        for &part in &parts.loadable {
            netlist.tie_low(part, &["access", "load_data"]);
        }
        for (machine, &core) in self.machines.iter().zip(&parts.cores) {
            if let Core::Rules(..) = machine.core {
                netlist.tie_low(core, &["shown_row"]);
            }
        }
    }

    fn sequencers(&self, parts: &Parts) -> impl Iterator<Item = PartId> {
        let cores = self.machines.iter().zip(&parts.cores);
        cores.filter(|(machine, _)| matches!(machine.core, Core::Steps(..))).map(|(_, &core)| core)
    }

    /// Leaves two kinds of input for the caller to drive: those that skip time, and the host's.
    pub(crate) fn add_to(
        &self,
        netlist: &mut Netlist,
        reset: Node,
        inputs: &BTreeMap<usize, Node>,
    ) -> Parts {
        let link = self.link.as_ref().map(|link| link.add_to(netlist, reset));
        let reset = link.as_ref().map_or(reset, |link| netlist.port(link.bus, "starting"));
        let numbers: Vec<_> = self.machines.iter().map(|machine| machine.number).collect();
        let (bus, stations) =
            (!numbers.is_empty()).then(|| add_bus(netlist, reset, &numbers)).unzip();
        let stations = stations.unwrap_or_default();
        let cores: Vec<_> = self
            .machines
            .iter()
            .zip(&stations)
            .map(|(machine, &station)| add_core(netlist, reset, machine, station, link.as_ref()))
            .collect();
        let terminals: BTreeMap<_, _> = link.iter().flat_map(|link| link.outputs.clone()).collect();
        let signals = self.signals.iter().enumerate().filter_map(|(signal, source)| {
            let node = match source {
                Source::Outside { .. } => inputs[&signal],
                Source::Output { machine, port } => netlist.port(cores[*machine], port),
                Source::Flag { machine, flag } => {
                    netlist.port(stations[*machine], &format!("flags${flag}"))
                }
                Source::Link => terminals[&signal],
                Source::Image => return None,
            };
            Some((signal, node))
        });
        let signals: BTreeMap<_, _> = signals.collect();
        for (machine, &core) in self.machines.iter().zip(&cores) {
            netlist.drive_all(core, "inputs", machine.inputs.iter().map(|signal| signals[signal]));
        }
        for terminal in link.iter().flat_map(|link| &link.inputs) {
            netlist.drive(terminal.part, &terminal.port, signals[&terminal.signal]);
        }
        let programmed = self
            .machines
            .iter()
            .zip(&cores)
            .filter(|(machine, _)| !matches!(machine.core, Core::Ladder(_)));
        let linked = link.iter().flat_map(|link| link.cores.iter().chain(&link.monitors));
        let loadable = programmed.map(|(_, core)| core).chain(linked).copied().collect();
        Parts { bus, link, cores, reset, signals, loadable }
    }
}

/// The bus, and a station on it for each of the machine `numbers`.
pub fn add_bus(netlist: &mut Netlist, reset: Node, numbers: &[u8]) -> (PartId, Vec<PartId>) {
    let bus = netlist.add("bus", FlagBus::new(numbers.len()));
    netlist.drive(bus, "reset", reset);
    let stations = numbers.iter().enumerate().map(|(at, &number)| {
        let station = netlist.add(format!("station{number}"), Station::new(number));
        netlist.drive(station, "reset", reset);
        for (output, input) in
            [("request", "requests"), ("offered", "offered"), ("answers", "answers")]
        {
            netlist.wire((station, output), (bus, &format!("{input}${at}")));
        }
        netlist.wire((bus, &format!("owners${at}")), (station, "owns"));
        for wire in ["busy", "machine", "flag", "level", "answer", "timed_out"] {
            netlist.wire((bus, wire), (station, wire));
        }
        station
    });
    (bus, stations.collect())
}

fn add_core(
    netlist: &mut Netlist,
    reset: Node,
    machine: &Machine,
    station: PartId,
    link: Option<&Linked>,
) -> PartId {
    let (name, sender) =
        (format!("machine{}", machine.number), format!("sender{}", machine.number));
    let (core, writer) = match &machine.core {
        Core::Steps(sizes, steps) => {
            let core = netlist.add(name, SequencerCore::new(sizes, steps));
            for flag in 0..FLAGS {
                let port = format!("flags${flag}");
                netlist.wire((station, &port), (core, &port));
            }
            (core, core)
        }
        Core::Rules(blueprint, commands) => {
            let core = netlist.add(&name, RuleController::new(blueprint));
            let messages = Vec::from_iter(commands.iter().map(|&(_, message)| message));
            let sender = netlist.add(sender, FlagSender::new(&messages));
            for (at, (output, _)) in commands.iter().enumerate() {
                netlist.wire((core, &format!("on_off${output}")), (sender, &format!("lines${at}")));
            }
            netlist.wire((core, "commits"), (sender, "commits"));
            netlist.wire((sender, "busy"), (core, "outputs_busy"));
            netlist.drive(core, "reset", reset);
            (core, sender)
        }
        Core::Ladder(messages) => {
            let (rises, sender) = (
                netlist.add(name, Rises::new(messages.len())),
                netlist.add(sender, FlagSender::new(messages)),
            );
            for at in 0..messages.len() {
                netlist.wire((rises, &format!("risen${at}")), (sender, &format!("lines${at}")));
            }
            // The period is long enough for the sender to be idle again.
            let link = link.expect("a project with a ladder has a link");
            netlist.wire((link.bus, "drives"), (sender, "commits"));
            (rises, sender)
        }
    };
    netlist.drive(writer, "reset", reset);
    netlist.wire((writer, "write"), (station, "write"));
    netlist.wire((writer, "message"), (station, "message"));
    netlist.wire((station, "written"), (writer, "written"));
    netlist.wire((station, "failed"), (writer, "timed_out"));
    core
}
