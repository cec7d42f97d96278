//! The controllers of a project, each with its station on the flag bus, and its link.

use std::collections::BTreeMap;

use crate::ladder::{LinkBlueprint, Linked, Rises, monitor_prefix};
use crate::netlist::{Netlist, Node, PartId};
use crate::parts::{Lamps, PowerOnReset};
use crate::rules::controller::{Blueprint, RuleController};
use crate::steps::{CoreSizes, FLAGS, FlagBus, FlagSender, Message, SequencerCore, Station, Step};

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
    Steps(CoreSizes, Vec<Step>),
    /// With the on/off outputs that command flags.
    Rules(Box<Blueprint>, Vec<(usize, Message)>),
    /// Its cores are the link's. Its inputs are the coils that command these writes.
    Ladder(Vec<Message>),
}

/// Where a signal comes from.
#[derive(Clone, Debug)]
pub enum Source {
    Outside {
        bits: usize,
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

/// The parts that both kinds of design have.
struct Parts {
    bus: Option<PartId>,
    link: Option<Linked>,
    cores: Vec<PartId>,
    /// That of all but the link, which starts first.
    reset: Node,
}

impl ProjectBlueprint {
    /// Has the inputs `reset`, `skipped` and `link_skipped`, a port for each signal that is on a
    /// wire, and the outputs of the buses and of every core.
    pub fn for_simulation(&self) -> Netlist {
        let mut netlist = Netlist::default();
        let (reset, skipped) = (netlist.input("reset", 1), netlist.input("skipped", 32));
        let wired =
            (0..self.signals.len()).filter(|&it| !matches!(self.signals[it], Source::Image));
        let wired: Vec<_> = wired.collect();
        let parts = self.add_to(&mut netlist, reset, &wired);
        parts.bus.into_iter().for_each(|bus| netlist.expose(bus, "bus_"));
        for (machine, &core) in self.machines.iter().zip(&parts.cores) {
            netlist.expose(core, &machine.prefix());
            if let Core::Steps(..) = machine.core {
                netlist.drive(core, "skipped", skipped);
            }
        }
        if let (Some(link), Some(linked)) = (&self.link, parts.link) {
            let skipped = netlist.input("link_skipped", 32);
            linked
                .axes
                .iter()
                .chain([&linked.bus])
                .for_each(|&it| netlist.drive(it, "skipped", skipped));
            netlist.expose(linked.bus, "link_");
            linked
                .monitors
                .iter()
                .enumerate()
                .for_each(|(group, &it)| netlist.expose(it, &monitor_prefix(group)));
            link.cores
                .iter()
                .zip(linked.cores)
                .for_each(|(it, core)| netlist.expose(core, &it.prefix()));
        }
        netlist.highlight(wired.into_iter().map(|signal| signal_port(signal).replace('$', "_")));
        netlist
    }

    /// Has `button`, `leds`, and a port for each signal from outside and each of `shown`.
    pub fn for_board(&self, shown: &[usize], reset_cycles: usize) -> Netlist {
        let mut netlist = Netlist::default();
        let (button, power_on) =
            (netlist.input("button", 1), netlist.add("power_on", PowerOnReset::new(reset_cycles)));
        netlist.drive(power_on, "button", button);
        let reset = netlist.port(power_on, "reset");
        let parts = self.add_to(&mut netlist, reset, shown);

        let rules = self.machines.iter().zip(&parts.cores).filter_map(|(machine, &core)| {
            match &machine.core {
                Core::Rules(blueprint, _) => Some((core, blueprint.sizes.groups)),
                _ => None,
            }
        });
        let rules: Vec<_> = rules.collect();
        let overruns: Vec<_> = rules
            .iter()
            .flat_map(|&(core, groups)| (0..groups).map(move |group| (core, group)))
            .collect();
        let lamps = netlist.add("lamps", Lamps::new(rules.len(), overruns.len()));
        netlist.drive(lamps, "reset", parts.reset);
        parts
            .bus
            .into_iter()
            .for_each(|bus| netlist.wire((bus, "timed_out"), (lamps, "timed_out")));
        parts
            .link
            .into_iter()
            .for_each(|it| netlist.wire((it.bus, "fault"), (lamps, "link_fault")));
        for (at, &(core, _)) in rules.iter().enumerate() {
            for (output, input) in
                [("ready", "ready"), ("finished", "finished"), ("fault", "faults")]
            {
                netlist.wire((core, output), (lamps, &format!("{input}${at}")));
            }
        }
        for (at, (core, group)) in overruns.into_iter().enumerate() {
            netlist.wire((core, &format!("overruns${group}")), (lamps, &format!("overruns${at}")));
        }
        netlist.output("leds", netlist.port(lamps, "leds"));
        netlist
    }

    fn add_to(&self, netlist: &mut Netlist, reset: Node, shown: &[usize]) -> Parts {
        let link = self.link.as_ref().map(|link| link.add_to(netlist, reset));
        let reset = link.as_ref().map_or(reset, |link| netlist.port(link.bus, "starting"));
        let numbers: Vec<_> = self.machines.iter().map(|it| it.number).collect();
        let (bus, stations) =
            (!numbers.is_empty()).then(|| add_bus(netlist, reset, &numbers)).unzip();
        let stations = stations.unwrap_or_default();
        let cores: Vec<_> = self
            .machines
            .iter()
            .zip(&stations)
            .map(|(machine, &station)| add_core(netlist, reset, machine, station, link.as_ref()))
            .collect();
        let terminals: BTreeMap<_, _> = link.iter().flat_map(|it| it.outputs.clone()).collect();
        let signals = self.signals.iter().enumerate().filter_map(|(signal, source)| {
            let node = match source {
                Source::Outside { bits } => {
                    return Some((signal, netlist.input(signal_port(signal), *bits)));
                }
                Source::Output { machine, port } => netlist.port(cores[*machine], port),
                Source::Flag { machine, flag } => {
                    netlist.port(stations[*machine], &format!("flags${flag}"))
                }
                Source::Link => terminals[&signal],
                Source::Image => return None,
            };
            if shown.contains(&signal) {
                netlist.output(signal_port(signal), node);
            }
            Some((signal, node))
        });
        let signals: BTreeMap<_, _> = signals.collect();
        for (machine, &core) in self.machines.iter().zip(&cores) {
            for (input, signal) in machine.inputs.iter().enumerate() {
                netlist.drive(core, &format!("inputs${input}"), signals[signal]);
            }
        }
        for (signal, part, port) in link.iter().flat_map(|it| &it.inputs) {
            netlist.drive(*part, port, signals[signal]);
        }
        Parts { bus, link, cores, reset }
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
        for line in ["busy", "machine", "flag", "level", "answer", "timed_out"] {
            netlist.wire((bus, line), (station, line));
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
            (0..FLAGS)
                .map(|flag| format!("flags${flag}"))
                .for_each(|flag| netlist.wire((station, &flag), (core, &flag)));
            (core, core)
        }
        Core::Rules(blueprint, commands) => {
            let core = netlist.add(&name, RuleController::new(blueprint));
            let sender = netlist
                .add(sender, FlagSender::new(&commands.iter().map(|it| it.1).collect::<Vec<_>>()));
            for (at, (line, _)) in commands.iter().enumerate() {
                netlist.wire((core, &format!("on_off${line}")), (sender, &format!("lines${at}")));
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
            link.into_iter()
                .for_each(|link| netlist.wire((link.bus, "drives"), (sender, "commits")));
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
