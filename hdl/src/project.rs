//! The controllers of a project, each with its station, on one flag bus.

use crate::netlist::{Netlist, Node, PartId};
use crate::parts::{Lamps, PowerOnReset};
use crate::rules::controller::{Blueprint, RuleController};
use crate::steps::{CoreSizes, FLAGS, FlagBus, FlagSender, Message, SequencerCore, Station, Step};

#[derive(Clone, Debug)]
pub struct ProjectBlueprint {
    pub machines: Vec<Machine>,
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
}

/// Where a signal comes from.
#[derive(Clone, Debug)]
pub enum Source {
    Outside { bits: usize },
    Output { machine: usize, port: String },
    Flag { machine: usize, flag: usize },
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
        }
    }
}

/// The parts that both kinds of design have.
struct Parts {
    bus: PartId,
    cores: Vec<PartId>,
    signals: Vec<Node>,
}

impl ProjectBlueprint {
    /// Has the inputs `reset` and `skipped`, a port for each signal, and the outputs of the bus and
    /// of every core.
    pub fn for_simulation(&self) -> Netlist {
        let mut netlist = Netlist::default();
        let (reset, skipped) = (netlist.input("reset", 1), netlist.input("skipped", 32));
        let parts = self.add_to(&mut netlist, reset, &Vec::from_iter(0..self.signals.len()));
        netlist.expose(parts.bus, "bus_");
        for (machine, &core) in self.machines.iter().zip(&parts.cores) {
            netlist.expose(core, &machine.prefix());
            if let Core::Steps(..) = machine.core {
                netlist.drive(core, "skipped", skipped);
            }
        }
        netlist.highlight(
            (0..parts.signals.len()).map(|signal| signal_port(signal).replace('$', "_")),
        );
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
                Core::Steps(..) => None,
            }
        });
        let rules: Vec<_> = rules.collect();
        let overruns: Vec<_> = rules
            .iter()
            .flat_map(|&(core, groups)| (0..groups).map(move |group| (core, group)))
            .collect();
        let lamps = netlist.add("lamps", Lamps::new(rules.len(), overruns.len()));
        netlist.drive(lamps, "reset", reset);
        netlist.wire((parts.bus, "timed_out"), (lamps, "timed_out"));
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
        let (bus, stations) =
            add_bus(netlist, reset, &self.machines.iter().map(|it| it.number).collect::<Vec<_>>());
        let cores: Vec<_> = self
            .machines
            .iter()
            .zip(&stations)
            .map(|(machine, &station)| add_core(netlist, reset, machine, station))
            .collect();
        let signals = self.signals.iter().enumerate().map(|(signal, source)| {
            let node = match source {
                Source::Outside { bits } => return netlist.input(signal_port(signal), *bits),
                Source::Output { machine, port } => netlist.port(cores[*machine], port),
                Source::Flag { machine, flag } => {
                    netlist.port(stations[*machine], &format!("flags${flag}"))
                }
            };
            if shown.contains(&signal) {
                netlist.output(signal_port(signal), node);
            }
            node
        });
        let signals: Vec<_> = signals.collect();
        for (machine, &core) in self.machines.iter().zip(&cores) {
            for (input, &signal) in machine.inputs.iter().enumerate() {
                netlist.drive(core, &format!("inputs${input}"), signals[signal]);
            }
        }
        Parts { bus, cores, signals }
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

fn add_core(netlist: &mut Netlist, reset: Node, machine: &Machine, station: PartId) -> PartId {
    let name = format!("machine{}", machine.number);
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
            let sender = netlist.add(
                format!("sender{}", machine.number),
                FlagSender::new(&commands.iter().map(|it| it.1).collect::<Vec<_>>()),
            );
            for (at, (line, _)) in commands.iter().enumerate() {
                netlist.wire((core, &format!("on_off${line}")), (sender, &format!("lines${at}")));
            }
            netlist.wire((core, "commits"), (sender, "commits"));
            netlist.wire((sender, "busy"), (core, "outputs_busy"));
            (core, sender)
        }
    };
    netlist.drive(core, "reset", reset);
    netlist.drive(writer, "reset", reset);
    netlist.wire((writer, "write"), (station, "write"));
    netlist.wire((writer, "message"), (station, "message"));
    netlist.wire((station, "written"), (writer, "written"));
    netlist.wire((station, "failed"), (writer, "timed_out"));
    core
}
