//! Says what a snapshot of the registers means, in the terms of the program.

use rulefab_compile::project::CompiledProject;
use rulefab_compile::rules::{CompiledController, Encoding};
use rulefab_hdl::board::register_map::Point;
use rulefab_lang::Time;
use rulefab_lang::project::{Program, Project, SignalId};
use rulefab_lang::rules::{Controller, Value};
use rulefab_model::diagnosis::Finding;
use rulefab_model::rules::Command;
use rulefab_sim::monitor::Kept;
use serde::Serialize;

use crate::Snapshot;

/// By their codes, from 1.
const RULE_FAULTS: [&str; 8] = [
    "the rows are used up",
    "the facts are used up",
    "a number is out of range",
    "a recursion does not settle",
    "the command table is full",
    "a memory is full",
    "no output line carries a command",
    "a value does not fit its output line",
];
const LINK_FAULTS: [&str; 3] =
    ["a core is missing", "a scan has overrun", "a number is out of range"];
const TIME_OUT_LAMP: i64 = 1 << 6;
/// The code of the latest rule fault is on the lamps 2 to 5.
const FIRST_FAULT_LAMP: u32 = 2;
const FAULT_LAMPS: i64 = 0b1111;

pub struct Reading<'a> {
    pub project: &'a Project,
    pub compiled: &'a CompiledProject,
    pub snapshot: Snapshot,
    pub clock_mhz: u32,
}

/// Its fields are keys of `watch --json`.
#[derive(Serialize)]
pub struct RuleState {
    pub decisions: i64,
    /// Those of the last decision.
    pub cycles: i64,
    pub lost_triggers: i64,
    /// What it remembers, unless that changes too fast to be read.
    pub facts: Option<Vec<String>>,
    /// The latest on numeric outputs, in their order, with the same proviso.
    pub commands: Option<Vec<String>>,
}

impl Reading<'_> {
    pub fn is_running(&self) -> bool {
        !self.is_on(Point::Stop)
    }

    /// Those that keep the outputs off.
    pub fn faults(&self) -> Vec<&'static str> {
        let lamps = self.number(Point::Lamps);
        let named =
            |names: &[&'static str], code: i64| names.get((code as usize).wrapping_sub(1)).copied();
        let of_rules = named(&RULE_FAULTS, lamps >> FIRST_FAULT_LAMP & FAULT_LAMPS);
        let of_bus = (lamps & TIME_OUT_LAMP != 0).then_some("a flag write has timed out");
        let of_link = named(&LINK_FAULTS, self.number(Point::LinkFault));
        [of_rules, of_bus, of_link].into_iter().flatten().collect()
    }

    /// A relay that only ladders read has no register.
    pub fn signal(&self, signal: SignalId) -> Option<i64> {
        self.value(Point::Signal(signal))
    }

    pub fn is_forced(&self, signal: SignalId) -> bool {
        self.is_on(Point::Forced(signal)) || self.is_on(Point::WatchForced(signal))
    }

    /// Modulo 65,536, if there are ladders.
    pub fn scans(&self) -> Option<i64> {
        self.value(Point::Scans)
    }

    /// If that station is a sequencer's.
    pub fn step(&self, station: usize) -> Option<i64> {
        self.value(Point::Step(station))
    }

    /// If that station is a rule controller's.
    pub fn rules(&self, station: usize) -> Option<RuleState> {
        let Program::Rules(controller) = &self.project.stations[station].program else {
            return None;
        };
        let groups = 0..controller.groups.len();
        Some(RuleState {
            decisions: self.number(Point::Decisions(station)),
            cycles: self.number(Point::Cycles(station)),
            lost_triggers: groups
                .map(|group| self.number(Point::LostTriggers(station, group)))
                .sum(),
            facts: self.facts(station, controller),
            commands: self.commands(
                station,
                controller,
                self.compiled.controllers[station].as_ref()?,
            ),
        })
    }

    /// The monitor's, the earliest first.
    pub fn findings(&self) -> Vec<Finding> {
        let Some(link) = &self.compiled.link else { return Vec::new() };
        let period = Time::of_cycles(link.blueprint.period as u64, self.clock_mhz);
        let findings = link.monitors.iter().enumerate().filter_map(|(group, monitor)| {
            let points =
                [Point::Symptom, Point::State, Point::Age, Point::FindingScan, Point::KeptOutputs];
            let registers = points.map(|point| self.number(point(group)) as u32);
            let inputs = (0..monitor.blueprint.inputs.len())
                .map(|input| self.is_on(Point::KeptInput(group, input)));
            Kept::decode(group, monitor, registers, inputs.collect(), period)
        });
        let mut findings: Vec<_> = findings.collect();
        findings.sort_by_key(|finding| finding.time);
        findings
    }

    fn facts(&self, station: usize, controller: &Controller) -> Option<Vec<String>> {
        if controller.memories.is_empty() {
            return Some(Vec::new());
        }
        let column = |at| self.snapshot.lists.get(&Point::Remembered(station, at));
        let facts = column(0)?.iter().enumerate().map(|(row, &memory)| {
            let relation =
                &controller.program.relations[controller.memories.get(memory as usize)?.relation];
            let values =
                (1..=relation.columns.len()).map(|at| Some(Value::Number(column(at)?[row] as i32)));
            Some(relation.fact(&values.collect::<Option<Vec<_>>>()?))
        });
        facts.collect()
    }

    /// The log is read from its end, since its first command may be cut.
    fn commands(
        &self,
        station: usize,
        controller: &Controller,
        compiled: &CompiledController,
    ) -> Option<Vec<String>> {
        if compiled.numeric.is_empty() {
            return Some(Vec::new());
        }
        let signals = self.snapshot.lists.get(&Point::LoggedSignal(station))?;
        let logged = self.snapshot.lists.get(&Point::LoggedValue(station))?;
        let (mut commands, mut end) = (Vec::new(), signals.len());
        while let Some(&number) = signals[..end].last() {
            let signal = compiled.blueprint.sizes.numeric_outputs.get(number as usize)?;
            let Some(start) = end.checked_sub(signal.values.max(1)) else { break };
            let values = logged[start..end].iter().map(|&bits| match signal.signed {
                true => Encoding::from_bits(bits as u32, signal.bits),
                false => bits as i32,
            });
            let command =
                Command { output: compiled.numeric[number as usize], values: values.collect() };
            commands.insert(0, command.sentence(controller));
            end = start;
        }
        Some(commands)
    }

    fn value(&self, point: Point) -> Option<i64> {
        self.snapshot.values.get(&point).copied()
    }

    /// 0 if the design has no such register.
    fn number(&self, point: Point) -> i64 {
        self.value(point).unwrap_or(0)
    }

    fn is_on(&self, point: Point) -> bool {
        self.number(point) != 0
    }
}
