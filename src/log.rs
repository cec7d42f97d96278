//! Shows a controller's decisions, for `run` and `sim`.

use rulefab_lang::rules::Controller;
use rulefab_lang::{Problem, Span};
use rulefab_model::rules::{Command, Fault, Trigger};
use rulefab_sim::microseconds;
use rulefab_sim::rules::controller::{Run, overrun};
use rulefab_view::Table;
use serde_json::{Value, json};

use crate::columns::aligned;

pub struct Log<'a> {
    pub controller: &'a Controller,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub trigger: Trigger,
    /// Each with its latency in cycles, if hardware gave it.
    pub commands: Vec<(Command, Option<u64>)>,
    pub fault: Option<Problem>,
}

impl Entry {
    pub fn of_model(trigger: Trigger, commands: Result<Vec<Command>, Fault>) -> Self {
        let fault = commands.as_ref().err().map(|fault| fault.problem());
        Self {
            trigger,
            fault,
            commands: commands.into_iter().flatten().map(|command| (command, None)).collect(),
        }
    }
}

impl<'a> Log<'a> {
    pub fn of_hardware(controller: &'a Controller, run: &Run) -> Self {
        let made = run.decisions.iter().map(|decision| Entry {
            trigger: decision.trigger.clone(),
            commands: decision
                .commands
                .iter()
                .map(|(command, cycles)| (command.clone(), Some(*cycles)))
                .collect(),
            fault: decision.fault.clone(),
        });
        let lost = run.overruns.iter().map(|trigger| Entry {
            trigger: trigger.clone(),
            commands: Vec::new(),
            fault: Some(overrun(controller, trigger)),
        });
        let mut entries: Vec<_> = made.chain(lost).collect();
        entries.sort_by_key(|entry| (entry.trigger.time, entry.trigger.group));
        Self { controller, entries }
    }

    /// Each fault once, with the time at which it first came.
    pub fn faults(&self) -> Vec<Problem> {
        let mut seen = std::collections::BTreeSet::<(Span, &str)>::new();
        let faults = self
            .entries
            .iter()
            .filter_map(|entry| Some((entry.trigger.time, entry.fault.as_ref()?)));
        let first = faults.filter(|(_, fault)| seen.insert((fault.span, &fault.message)));
        first
            .map(|(time, fault)| Problem {
                message: format!("{} (first at {time})", fault.message),
                ..fault.clone()
            })
            .collect()
    }

    /// The latency and the text of each command, or else why there is none.
    pub fn said(&self, entry: &Entry) -> Vec<(String, String)> {
        if entry.commands.is_empty() {
            return vec![(
                String::new(),
                format!("({})", entry.fault.as_ref().map_or("no command", |it| &it.message)),
            )];
        }
        let latency = |cycles: &Option<u64>| {
            cycles.map_or(String::new(), |it| format!("{:.2} µs", microseconds(it)))
        };
        entry
            .commands
            .iter()
            .map(|(command, cycles)| (latency(cycles), command.sentence(self.controller)))
            .collect()
    }

    /// `whose` follows the title.
    pub fn to_table(&self, whose: &str) -> Table {
        let rows = self.entries.iter().flat_map(|entry| {
            let (time, group) =
                (entry.trigger.time, &self.controller.groups[entry.trigger.group].name);
            self.said(entry).into_iter().map(move |(latency, command)| {
                vec![time.to_string(), group.clone(), latency, command]
            })
        });
        Table {
            title: format!("Commands{whose}"),
            header: vec!["trigger", "group", "latency", "command"],
            rows: rows.collect(),
        }
    }

    pub fn to_text(&self) -> String {
        let Table { header, rows, .. } = self.to_table("");
        aligned(&header, rows, &[0, 2])
    }

    pub fn to_json(&self) -> Value {
        let command = |(command, cycles): &(Command, Option<u64>)| {
            let line = &self.controller.outputs[command.output].line.name;
            let mut json = json!({ "command": command.sentence(self.controller), "line": line, "values": command.values });
            cycles.iter().for_each(|cycles| json["latency_us"] = microseconds(*cycles).into());
            json
        };
        let entries = self.entries.iter().map(|entry| {
            json!({
                "time_ms": entry.trigger.time.as_milliseconds(),
                "group": self.controller.groups[entry.trigger.group].name,
                "commands": Value::from_iter(entry.commands.iter().map(command)),
                "fault": entry.fault.as_ref().map(|fault| &fault.message),
            })
        });
        entries.collect()
    }
}
