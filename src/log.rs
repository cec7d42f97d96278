//! Shows a controller's decisions, for `run` and `sim`.

use rulefab_lang::rules::Controller;
use rulefab_lang::{Problem, Span};
use rulefab_model::rules::{Command, Trigger};
use rulefab_sim::microseconds;
use rulefab_view::rules::Table;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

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

impl Log<'_> {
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

    pub fn to_table(&self) -> Table {
        let rows = self.entries.iter().flat_map(|entry| {
            let latency = |cycles: &Option<u64>| {
                cycles.map_or(String::new(), |it| format!("{:.2} µs", microseconds(it)))
            };
            let mut said: Vec<_> = entry
                .commands
                .iter()
                .map(|(it, cycles)| (latency(cycles), it.sentence(self.controller)))
                .collect();
            if said.is_empty() {
                said.push((
                    String::new(),
                    entry
                        .fault
                        .as_ref()
                        .map_or("(no command)".into(), |it| format!("({})", it.message)),
                ));
            }
            let (time, group) =
                (entry.trigger.time, &self.controller.groups[entry.trigger.group].name);
            said.into_iter().map(move |(latency, command)| {
                vec![time.to_string(), group.clone(), latency, command]
            })
        });
        Table {
            title: "Commands",
            header: vec!["trigger", "group", "latency", "command"],
            rows: rows.collect(),
        }
    }

    pub fn to_text(&self) -> String {
        let Table { header, rows, .. } = self.to_table();
        let has_latencies = rows.iter().any(|row| !row[2].is_empty());
        let rows: Vec<_> =
            [header.into_iter().map(String::from).collect()].into_iter().chain(rows).collect();
        let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        let (time, group, latency) = (width(0), width(1), width(2));
        let line = |row: &Vec<String>| {
            let gap = " ".repeat(group - row[1].width());
            let latency =
                if has_latencies { format!("{:>latency$}  ", row[2]) } else { String::new() };
            format!("{:>time$}  {}{gap}  {latency}{}\n", row[0], row[1], row[3])
        };
        rows.iter().map(line).collect()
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
