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
struct Layout(RegisterMap);

/// Bits, and whether they have a sign.
type Kind = (usize, bool);
const BIT: Kind = (1, false);
const WORD: Kind = (16, false);
const CODE: Kind = (4, false);

fn entry(name: impl Into<String>, point: Point, (bits, signed): Kind, address: usize) -> Entry {
    Entry { name: name.into(), point, address, bits, signed, rows: 1 }
}

fn kind_of(line: &Signal) -> Kind {
    (line.bits(), line.width.is_some_and(|width| width.signed))
}

fn end(entries: &[Entry], start: usize) -> usize {
    entries.last().map_or(start, |it| it.address + it.registers() * it.stride())
}

impl Layout {
    /// What every design has, at the same addresses.
    fn new() -> Self {
        let mut layout = Self::default();
        for (name, value) in [
            ("magic", MAGIC),
            ("format", FORMAT),
            ("description_address", 0),
            ("description_length", 0),
        ] {
            layout.status(format!("board:{name}"), Point::Constant(value), WORD);
        }
        layout.status("board:lamps", Point::Lamps, (8, false));
        layout.status("board:outputs_live", Point::OutputsLive, BIT);
        layout.setting("board:stop", Point::Stop, BIT);
        layout.setting("board:seal", Point::Seal, WORD);
        layout.setting("board:program", Point::Program, WORD);
        layout.setting("board:page", Point::Page, WORD);
        layout
    }

    fn status(&mut self, name: impl Into<String>, point: Point, kind: Kind) {
        self.0.status.push(entry(name, point, kind, end(&self.0.status, 0)));
    }

    fn setting(&mut self, name: impl Into<String>, point: Point, kind: Kind) {
        self.0.settings.push(entry(name, point, kind, end(&self.0.settings, SETTINGS)));
    }

    fn list(&mut self, name: String, point: Point, kind: Kind, rows: usize) {
        self.0.lists.push(Entry { rows, ..entry(name, point, kind, end(&self.0.lists, LISTS)) });
    }

    fn finish(mut self, room: &Room) -> Result<RegisterMap> {
        let (address, description) = (end(&self.0.status, 0), room.to_registers());
        for (at, value) in DESCRIPTION.into_iter().zip([address, description.len()]) {
            self.0.status[at].point = Point::Constant(value as u16);
        }
        description.into_iter().for_each(|it| self.status("", Point::Constant(it), WORD));
        let RegisterMap { status, settings, lists } = &self.0;
        let fits = registers(status) <= SETTINGS
            && registers(settings) < WINDOW - SETTINGS
            && registers(lists) <= MOST_LISTS
            && lists.iter().all(|it| it.rows <= LIST_STRIDE);
        ensure!(fits, "there are too many lines or remembered facts for the Modbus registers");
        Ok(self.0)
    }

    fn decisions(&mut self, name: &str, machine: usize) {
        self.status(format!("{name}:decisions"), Point::Decisions(machine), WORD);
        self.status(format!("{name}:cycles"), Point::Cycles(machine), (STOPWATCH_BITS, false));
        self.status(format!("{name}:fault"), Point::Fault(machine), CODE);
    }

    fn signals(&mut self, project: &Project, blueprint: &ProjectBlueprint) {
        let (pinned, triggers) = (project.pinned_signals(), triggers(project));
        for (id, (signal, source)) in project.signals.iter().zip(&blueprint.signals).enumerate() {
            let (name, kind) = (&signal.declared.name, kind_of(&signal.declared));
            // Nothing can write the flags of a controller by itself.
            let is_idle_flag = matches!(source, Source::Flag { .. })
                && project.rule_controllers().any(|it| project.stations[it.0].name.is_empty());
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
        let (pinned, triggers) = (project.pinned_signals(), triggers(project));
        self.setting("", Point::Fence, BIT);
        for (id, _) in blueprint.inputs() {
            let line = &project.signals[id].declared;
            let (name, kind) = (&line.name, kind_of(line));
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
                (sizes.memory_bits(), false),
            );
            for (column, bits) in sizes.memory_row().into_iter().enumerate() {
                let title = if column == 0 { "memory".into() } else { format!("value{column}") };
                self.list(
                    format!("{name}:fact_{title}"),
                    Point::Remembered(machine, column),
                    (bits, column > 0),
                    sizes.memory,
                );
            }
        }
        if !sizes.numeric_outputs.is_empty() {
            let [line, value] = CommandLog::fields(&sizes.numeric_outputs);
            self.status(format!("{name}:sent"), Point::LoggedCount(machine), WORD);
            self.list(
                format!("{name}:sent_line"),
                Point::LoggedSignal(machine),
                (line, false),
                LOGGED_ROWS,
            );
            self.list(
                format!("{name}:sent_value"),
                Point::LoggedValue(machine),
                (value, false),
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
            self.status(name("state"), Point::State(group), (bits_for(monitor.words - 1), false));
            self.status(name("age"), Point::Age(group), (monitor.value_bits, false));
            self.status(name("scan"), Point::FindingScan(group), (32, false));
            self.status(name("outputs"), Point::KeptOutputs(group), (monitor.outputs.len(), false));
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
    let each = project.rule_controllers().flat_map(|(station, controller)| {
        controller.groups.iter().map(move |group| project.stations[station].inputs[group.trigger])
    });
    each.collect()
}

pub fn of_project(
    project: &Project,
    blueprint: &ProjectBlueprint,
    room: &Room,
) -> Result<RegisterMap> {
    let mut layout = Layout::new();
    layout.signals(project, blueprint);
    if room.revision != Revision::First {
        layout.guard_inputs(project, blueprint);
    }
    for (id, (station, machine)) in project.stations.iter().zip(&blueprint.machines).enumerate() {
        let name = if station.name.is_empty() { "controller" } else { &station.name };
        match (&machine.core, &station.program) {
            (Core::Steps(sizes, _), _) => layout.status(
                format!("{name}:step"),
                Point::Step(id),
                (bits_for(sizes.steps - 1), false),
            ),
            (Core::Rules(own, _), Program::Rules(it)) => {
                layout.rules(name, id, it.groups.iter().map(|it| &*it.name).collect(), &own.sizes)
            }
            _ => {}
        }
    }
    blueprint.link.iter().for_each(|link| layout.link(project, link));
    layout.finish(room)
}

pub fn of_datalog(sizes: &Sizes, room: &Room) -> Result<RegisterMap> {
    let (mut layout, value, number) =
        (Layout::new(), (sizes.value_bits, true), (sizes.target_bits(), false));
    layout.decisions("engine", 0);
    layout.status("engine:fault_step", Point::FaultInstruction, number);
    layout.status("engine:wants_facts", Point::WantsFacts, BIT);
    layout.status("result:is_there", Point::HasResult, BIT);
    layout.status("result:is_end", Point::IsEnd, BIT);
    layout.status("result:number", Point::ResultNumber, WORD);
    layout.status("result:relation", Point::ResultRelation, number);
    layout.setting("result:drop", Point::NextResult, WORD);
    for column in 0..sizes.arity {
        layout.status(format!("result:value{}", column + 1), Point::ResultValue(column), value);
        layout.setting(format!("fact:value{}", column + 1), Point::FactValue(column), value);
    }
    layout.setting("fact:relation", Point::FactRelation, number);
    layout.setting("engine:decide", Point::Decide, BIT);
    layout.finish(room)
}
