//! Shows a controller's decisions, for `run` and `sim`.

use std::collections::BTreeSet;

use itertools::Itertools;
use rulefab_files::Spool;
use rulefab_lang::project::{Driver, Project};
use rulefab_lang::rules::Controller;
use rulefab_lang::{Problem, Time};
use rulefab_model::rules::{Command, Trigger};
use rulefab_sim::rules::controller::{Run, overrun};
use rulefab_sim::{CYCLE_NANOSECONDS, microseconds};
use rulefab_view::Table;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::results::columns::aligned_lines;
use crate::results::long_list::{Items, LongResult};
use crate::results::outcome::Outcome;

const HEADER: [&str; 4] = ["trigger", "group", "latency", "command"];

pub struct Log {
    pub controller: Controller,
    /// For each output, whether a fault holds it off. A wire or a flag inside the chip goes on.
    has_pin: Vec<bool>,
    entries: Spool<Entry>,
}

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

impl Log {
    pub fn alone(controller: &Controller) -> Self {
        let has_pin = vec![true; controller.outputs.len()];
        Self { controller: controller.clone(), has_pin, entries: Spool::default() }
    }

    pub fn in_project(project: &Project, station: usize, controller: &Controller) -> Self {
        let pinned = project.pinned_outputs();
        let has_pin = (0..controller.outputs.len()).map(|output| {
            pinned.iter().any(|&pin| project.signals[pin].driver == Driver::Output(station, output))
        });
        Self { has_pin: has_pin.collect(), ..Self::alone(controller) }
    }

    pub fn add_of_model(
        &mut self,
        trigger: &Trigger,
        decision: Result<Vec<Command>, Problem>,
        is_held_off: bool,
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
            let commands = decision.commands.iter().map(|(command, cycles)| {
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

    /// For a controller by itself. The `mismatch` is shown before its faults.
    pub fn into_outcome(self, mismatch: Option<Problem>) -> Outcome {
        let source = &self.controller.program.source;
        Outcome::done(String::new(), json!({ "decisions": [] }))
            .with_faults(source, Vec::from_iter(mismatch))
            .with_faults(source, self.faults())
            .with_long_result(self)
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

    /// `whose` follows the title.
    pub fn to_table(&self, whose: &str) -> Table {
        Table {
            title: format!("Commands{whose}"),
            header: HEADER.into(),
            rows: self.rows().collect(),
        }
    }

    pub fn to_json(&self) -> Items<'_, Value> {
        let marked = |mut json: Value, is_held_off: bool| {
            if is_held_off {
                json["held_off"] = true.into();
            }
            json
        };
        let command = move |Given { command, latency, is_held_off }| {
            let line = &self.controller.outputs[command.output].signal.name;
            let mut json = json!({ "command": command.sentence(&self.controller), "line": line, "values": command.values });
            if let Some(cycles) = latency {
                json["latency_us"] = microseconds(cycles).into();
            }
            marked(json, is_held_off)
        };
        Box::new(self.entries.iter().map(move |entry| {
            let mut json = json!({
                "time_ms": entry.time.as_milliseconds(),
                "group": self.controller.groups[entry.group].name,
                "fault": entry.fault.map(|fault| fault.message),
            });
            json["commands"] = entry.commands.into_iter().map(command).collect();
            marked(json, entry.is_held_off)
        }))
    }
}

impl LongResult for Log {
    fn lines(&self) -> Items<'_, String> {
        Box::new(aligned_lines(&HEADER, || self.rows(), &[0, 2]))
    }

    fn items(&self, pointer: &str) -> Option<Items<'_, Value>> {
        (pointer == "/decisions").then(|| self.to_json())
    }
}
