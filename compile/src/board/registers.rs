//! Gives everything that a host can see or set its name and its Modbus address.

use anyhow::{Result, ensure};
use rulefab_hdl::board::register_map::*;
use rulefab_hdl::board::{CommandLog, LOGGED_ROWS, STOPWATCH_BITS};
use rulefab_hdl::ladder::LinkBlueprint;
use rulefab_hdl::parts::bits_for;
use rulefab_hdl::project::{Core, ProjectBlueprint, Source};
use rulefab_hdl::rules::Sizes;
use rulefab_hdl::rules::controller::ControllerSizes;
use rulefab_lang::Signal;
use rulefab_lang::project::{Program, Project, SignalId};

use super::{FORMAT, MAGIC, Room};
use crate::rules::Revision;

/// The registers that say where the description is, and how long.
const DESCRIPTION: [usize; 2] = [2, 3];

#[derive(Default)]
struct RegisterMapBuilder {
    map: RegisterMap,
}

/// The width of a value.
#[derive(Clone, Copy)]
struct Kind {
    bits: usize,
    signed: bool,
}

const BIT: Kind = unsigned(1);
const WORD: Kind = unsigned(16);
const CODE: Kind = unsigned(4);

const fn unsigned(bits: usize) -> Kind {
    Kind { bits, signed: false }
}

fn entry(
    name: impl Into<String>,
    point: Point,
    Kind { bits, signed }: Kind,
    address: usize,
) -> Entry {
    Entry { name: name.into(), point, address, bits, signed, rows: 1 }
}

fn kind_of(signal: &Signal) -> Kind {
    Kind { bits: signal.bits(), signed: signal.width.is_some_and(|width| width.signed) }
}

fn end(entries: &[Entry], start: usize) -> usize {
    entries.last().map_or(start, |last| last.address + last.registers() * last.stride())
}

impl RegisterMapBuilder {
    /// What every design has, at the same addresses.
    fn new() -> Self {
        let mut builder = Self::default();
        for (name, value) in [
            ("magic", MAGIC),
            ("format", FORMAT),
            ("description_address", 0),
            ("description_length", 0),
        ] {
            builder.status(format!("board:{name}"), Point::Constant(value), WORD);
        }
        builder.status("board:lamps", Point::Lamps, unsigned(8));
        builder.status("board:outputs_live", Point::OutputsLive, BIT);
        builder.setting("board:stop", Point::Stop, BIT);
        builder.setting("board:seal", Point::Seal, WORD);
        builder.setting("board:program", Point::Program, WORD);
        builder.setting("board:page", Point::Page, WORD);
        builder
    }

    fn status(&mut self, name: impl Into<String>, point: Point, kind: Kind) {
        self.map.status.push(entry(name, point, kind, end(&self.map.status, 0)));
    }

    fn setting(&mut self, name: impl Into<String>, point: Point, kind: Kind) {
        self.map.settings.push(entry(name, point, kind, end(&self.map.settings, SETTINGS)));
    }

    fn list(&mut self, name: String, point: Point, kind: Kind, rows: usize) {
        self.map
            .lists
            .push(Entry { rows, ..entry(name, point, kind, end(&self.map.lists, LISTS)) });
    }

    fn finish(mut self, room: &Room) -> Result<RegisterMap> {
        let address = end(&self.map.status, 0);
        let description = room.to_registers();
        for (at, value) in DESCRIPTION.into_iter().zip([address, description.len()]) {
            self.map.status[at].point = Point::Constant(value as u16);
        }
        for word in description {
            self.status("", Point::Constant(word), WORD);
        }
        let RegisterMap { status, settings, lists } = &self.map;
        let fits = registers(status) <= SETTINGS
            && registers(settings) < WINDOW - SETTINGS
            && registers(lists) <= MOST_LISTS
            && lists.iter().all(|list| list.rows <= LIST_STRIDE);
        ensure!(fits, "there are too many lines or remembered facts for the Modbus registers");
        Ok(self.map)
    }

    fn decisions(&mut self, name: &str, machine: usize) {
        self.status(format!("{name}:decisions"), Point::Decisions(machine), WORD);
        self.status(format!("{name}:cycles"), Point::Cycles(machine), unsigned(STOPWATCH_BITS));
        self.status(format!("{name}:fault"), Point::Fault(machine), CODE);
    }

    fn signals(&mut self, project: &Project, blueprint: &ProjectBlueprint) {
        let pinned = project.pinned_signals();
        let triggers = triggers(project);
        for (id, (signal, source)) in project.signals.iter().zip(&blueprint.signals).enumerate() {
            let (name, kind) = (&signal.declared.name, kind_of(&signal.declared));
            // Nothing can write the flags of a controller by itself.
            let is_idle_flag = matches!(source, Source::Flag { .. })
                && project
                    .rule_controllers()
                    .any(|(station, _)| project.stations[station].name.is_empty());
            if !matches!(source, Source::Image) && !is_idle_flag {
                self.status(name, Point::Signal(id), kind);
            }
            if let Source::Outside { .. } = source {
                self.setting(format!("{name}:value"), Point::Value(id), kind);
                if pinned.contains(&id) {
                    self.setting(format!("{name}:forced"), Point::Forced(id), BIT);
                }
                if triggers.contains(&id) {
                    self.setting(format!("{name}:trigger"), Point::Trigger(id), BIT);
                }
            }
        }
    }

    /// The first revision lacks these, so they follow all of its settings.
    fn guard_inputs(&mut self, project: &Project, blueprint: &ProjectBlueprint) {
        let pinned = project.pinned_signals();
        let triggers = triggers(project);
        self.setting("", Point::Fence, BIT);
        for (id, _) in blueprint.inputs() {
            let signal = &project.signals[id].declared;
            let (name, kind) = (&signal.name, kind_of(signal));
            if !pinned.contains(&id) {
                self.setting(format!("{name}:initial"), Point::Initial(id), kind);
            }
            self.setting(format!("{name}:watch_value"), Point::WatchValue(id), kind);
            self.setting(format!("{name}:watch_forced"), Point::WatchForced(id), BIT);
            if triggers.contains(&id) {
                self.setting(format!("{name}:watch_trigger"), Point::WatchTrigger(id), BIT);
            }
        }
    }

    fn rules(&mut self, name: &str, machine: usize, groups: Vec<&str>, sizes: &ControllerSizes) {
        self.decisions(name, machine);
        for (id, group) in groups.into_iter().enumerate() {
            self.status(
                format!("{name}:{group}:lost_triggers"),
                Point::LostTriggers(machine, id),
                WORD,
            );
        }
        if sizes.memory > 0 {
            self.status(
                format!("{name}:facts"),
                Point::RememberedCount(machine),
                unsigned(sizes.memory_bits()),
            );
            for (column, bits) in sizes.memory_row().into_iter().enumerate() {
                let title = if column == 0 { "memory".into() } else { format!("value{column}") };
                self.list(
                    format!("{name}:fact_{title}"),
                    Point::Remembered(machine, column),
                    Kind { bits, signed: column > 0 },
                    sizes.memory,
                );
            }
        }
        if !sizes.numeric_outputs.is_empty() {
            let [signal_bits, value_bits] = CommandLog::fields(&sizes.numeric_outputs);
            self.status(format!("{name}:sent"), Point::LoggedCount(machine), WORD);
            self.list(
                format!("{name}:sent_line"),
                Point::LoggedSignal(machine),
                unsigned(signal_bits),
                LOGGED_ROWS,
            );
            self.list(
                format!("{name}:sent_value"),
                Point::LoggedValue(machine),
                unsigned(value_bits),
                LOGGED_ROWS,
            );
        }
    }

    fn link(&mut self, project: &Project, link: &LinkBlueprint) {
        self.status("ladders:scans", Point::Scans, WORD);
        self.status("ladders:fault", Point::LinkFault, CODE);
        for (group, monitor) in link.monitors.iter().enumerate() {
            let name = |part: &str| format!("monitor{}:{part}", group + 1);
            self.status(name("symptom"), Point::Symptom(group), CODE);
            self.status(name("state"), Point::State(group), unsigned(bits_for(monitor.words - 1)));
            self.status(name("age"), Point::Age(group), unsigned(monitor.value_bits));
            self.status(name("scan"), Point::FindingScan(group), unsigned(32));
            self.status(
                name("outputs"),
                Point::KeptOutputs(group),
                unsigned(monitor.outputs.len()),
            );
            for (at, &input) in monitor.inputs.iter().enumerate() {
                self.status(
                    name(&project.signals[input].declared.name),
                    Point::KeptInput(group, at),
                    BIT,
                );
            }
        }
    }
}

/// The signals that start a group of rules.
pub fn triggers(project: &Project) -> Vec<SignalId> {
    let signals = project.rule_controllers().flat_map(|(station, controller)| {
        controller.groups.iter().map(move |group| project.stations[station].inputs[group.trigger])
    });
    signals.collect()
}

pub fn of_project(
    project: &Project,
    blueprint: &ProjectBlueprint,
    room: &Room,
) -> Result<RegisterMap> {
    let mut builder = RegisterMapBuilder::new();
    builder.signals(project, blueprint);
    if room.revision != Revision::First {
        builder.guard_inputs(project, blueprint);
    }
    for (id, (station, machine)) in project.stations.iter().zip(&blueprint.machines).enumerate() {
        let name = if station.name.is_empty() { "controller" } else { &station.name };
        match (&machine.core, &station.program) {
            (Core::Steps(sizes, _), _) => builder.status(
                format!("{name}:step"),
                Point::Step(id),
                unsigned(bits_for(sizes.steps - 1)),
            ),
            (Core::Rules(hardware, _), Program::Rules(controller)) => {
                let groups = controller.groups.iter().map(|group| &*group.name).collect();
                builder.rules(name, id, groups, &hardware.sizes)
            }
            _ => {}
        }
    }
    if let Some(link) = &blueprint.link {
        builder.link(project, link);
    }
    builder.finish(room)
}

pub fn of_datalog(sizes: &Sizes, room: &Room) -> Result<RegisterMap> {
    let mut builder = RegisterMapBuilder::new();
    let value = Kind { bits: sizes.value_bits, signed: true };
    let number = unsigned(sizes.target_bits());
    builder.decisions("engine", 0);
    builder.status("engine:fault_step", Point::FaultInstruction, number);
    builder.status("engine:wants_facts", Point::WantsFacts, BIT);
    builder.status("result:is_there", Point::HasResult, BIT);
    builder.status("result:is_end", Point::IsEnd, BIT);
    builder.status("result:number", Point::ResultNumber, WORD);
    builder.status("result:relation", Point::ResultRelation, number);
    builder.setting("result:drop", Point::NextResult, WORD);
    for column in 0..sizes.arity {
        builder.status(format!("result:value{}", column + 1), Point::ResultValue(column), value);
        builder.setting(format!("fact:value{}", column + 1), Point::FactValue(column), value);
    }
    builder.setting("fact:relation", Point::FactRelation, number);
    builder.setting("engine:decide", Point::Decide, BIT);
    builder.finish(room)
}
