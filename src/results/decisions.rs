//! The decisions of a rule controller, for `run` and `sim`.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use itertools::Itertools;
use rulefab_files::Spool;
use rulefab_lang::project::{Driver, Project};
use rulefab_lang::rules::Controller;
use rulefab_lang::{Problem, Time};
use rulefab_model::project::Decided;
use rulefab_model::rules::{Command, Trigger};
use rulefab_sim::rules::controller::{Run, TimedCommand, overrun};
use rulefab_sim::{CYCLE_NANOSECONDS, microseconds};
use rulefab_view::Table;
use serde::{Deserialize, Serialize};

use super::columns::aligned_lines;
use super::report::{JsonItems, LongList, Report, json_items};

const HEADER: [&str; 4] = ["trigger", "group", "latency", "command"];

#[derive(Serialize)]
pub struct Decisions {
    decisions: LongList,
    #[serde(skip)]
    controller: Controller,
    /// For each output, whether a fault holds it off. A wire or a flag inside the chip goes on.
    #[serde(skip)]
    has_pin: Vec<bool>,
    #[serde(skip)]
    entries: Spool<Entry>,
}

/// An item of that long list.
#[derive(Serialize)]
struct NamedDecision<'a> {
    time_ms: f64,
    group: &'a str,
    fault: Option<String>,
    commands: Vec<NamedCommand<'a>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    held_off: bool,
}

#[derive(Serialize)]
struct NamedCommand<'a> {
    command: String,
    #[serde(rename = "line")]
    output: &'a str,
    values: Vec<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    latency_us: Option<f64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    held_off: bool,
}

/// A decision as it waits in the spool.
#[derive(Clone, Serialize, Deserialize)]
struct Entry {
    time: Time,
    group: usize,
    commands: Vec<Given>,
    fault: Option<Problem>,
    /// An earlier fault kept the output pins off.
    is_held_off: bool,
}

#[derive(Clone, Serialize, Deserialize)]
struct Given {
    command: Command,
    /// In cycles, if hardware gave it.
    latency: Option<u64>,
    is_held_off: bool,
}

/// A command, or else why a decision has none.
pub struct Said {
    pub time: Time,
    group: usize,
    latency: Option<u64>,
    pub text: String,
}

impl Decisions {
    /// There are none yet.
    pub fn new(project: &Project, station: usize, controller: &Controller) -> Self {
        let pinned = project.pinned_outputs();
        let has_pin = (0..controller.outputs.len()).map(|output| {
            project.rules_alone().is_some()
                || pinned
                    .iter()
                    .any(|&pin| project.signals[pin].driver == Driver::Output(station, output))
        });
        Self {
            decisions: LongList::default(),
            controller: controller.clone(),
            has_pin: has_pin.collect(),
            entries: Spool::default(),
        }
    }

    pub fn add_of_model(
        &mut self,
        Decided { trigger, commands: decision, is_held_off, .. }: Decided,
    ) {
        let fault = decision.as_ref().err().cloned();
        let commands =
            decision.into_iter().flatten().map(|command| self.given(command, None, is_held_off));
        let (time, group) = (trigger.time, trigger.group);
        self.entries.push(Entry { time, group, commands: commands.collect(), fault, is_held_off });
    }

    pub fn of_hardware(self, run: &Run, held_off_from: Option<Time>) -> Self {
        let made = run.decisions.iter().map(|decision| {
            let Trigger { time, group, .. } = decision.trigger;
            let is_held_off = |cycles: u64| {
                held_off_from.is_some_and(|from| from.0 <= time.0 + cycles * CYCLE_NANOSECONDS)
            };
            let commands = decision.commands.iter().map(|TimedCommand { command, cycles }| {
                self.given(command.clone(), Some(*cycles), is_held_off(*cycles))
            });
            let (commands, fault) = (commands.collect(), decision.fault.clone());
            Entry { time, group, commands, fault, is_held_off: is_held_off(decision.cycles) }
        });
        let lost = run.overruns.iter().map(|trigger| Entry {
            time: trigger.time,
            group: trigger.group,
            commands: Vec::new(),
            fault: Some(overrun(&self.controller, &trigger)),
            is_held_off: false,
        });
        let mut entries = Spool::default();
        entries.extend(
            made.merge_by(lost, |made, lost| (made.time, made.group) <= (lost.time, lost.group)),
        );
        Self { entries, ..self }
    }

    fn given(&self, command: Command, latency: Option<u64>, are_pins_off: bool) -> Given {
        Given { is_held_off: are_pins_off && self.has_pin[command.output], command, latency }
    }

    /// Each fault once, with the time at which it first came.
    pub fn faults(&self) -> Vec<Problem> {
        let mut seen = BTreeSet::new();
        let first = self.entries.iter().filter_map(|entry| {
            let fault =
                entry.fault.filter(|fault| seen.insert((fault.span, fault.message.clone())))?;
            Some(Problem {
                message: format!("{} (first at {})", fault.message, entry.time),
                ..fault
            })
        });
        first.collect()
    }

    pub fn said(&self) -> impl Iterator<Item = Said> {
        self.entries.iter().flat_map(move |Entry { time, group, commands, fault, .. }| {
            let none = commands.is_empty().then(|| {
                let why = fault.as_ref().map_or("no command", |fault| &fault.message);
                Said { time, group, latency: None, text: format!("({why})") }
            });
            let each = commands.into_iter().map(move |Given { command, latency, is_held_off }| {
                let remark = if is_held_off { " (held off)" } else { "" };
                Said { time, group, latency, text: command.sentence(&self.controller) + remark }
            });
            each.chain(none)
        })
    }

    fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        self.said().map(|Said { time, group, latency, text }| {
            let latency = latency.map(|cycles| format!("{:.2} µs", microseconds(cycles)));
            let group = self.controller.groups[group].name.clone();
            vec![time.to_string(), group, latency.unwrap_or_default(), text]
        })
    }

    fn named(&self, entry: Entry) -> NamedDecision<'_> {
        let command = |Given { command, latency, is_held_off }| NamedCommand {
            command: command.sentence(&self.controller),
            output: &self.controller.outputs[command.output].signal.name,
            values: command.values,
            latency_us: latency.map(microseconds),
            held_off: is_held_off,
        };
        NamedDecision {
            time_ms: entry.time.as_milliseconds(),
            group: &self.controller.groups[entry.group].name,
            fault: entry.fault.map(|fault| fault.message),
            commands: entry.commands.into_iter().map(command).collect(),
            held_off: entry.is_held_off,
        }
    }

    /// `whose` follows the title.
    pub fn to_table(&self, whose: &str) -> Table {
        Table {
            title: format!("Commands{whose}"),
            header: HEADER.into(),
            rows: self.rows().collect(),
        }
    }
}

impl Report for Decisions {
    fn long_list(&self, pointer: &str) -> Option<JsonItems<'_>> {
        (pointer == "/decisions")
            .then(|| json_items(self.entries.iter().map(|entry| self.named(entry))))
    }
}

impl Display for Decisions {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        aligned_lines(&HEADER, || self.rows(), &[0, 2]).try_for_each(|line| f.write_str(&line))
    }
}
