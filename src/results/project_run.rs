//! Shows the run of a project, for `run` and `sim`.

use std::collections::BTreeMap;

use itertools::Itertools;
use rulefab_files::Spool;
use rulefab_files::tell;
use rulefab_lang::Time;
use rulefab_lang::chart::{Chart, FAULT_MARK, Mark};
use rulefab_lang::project::{Driver, Program, Project, ProjectSignal, Reach};
use rulefab_model::project::{Decided, History};
use rulefab_model::steps::Outcome as Fate;
use serde_json::{Value, json};

use crate::results::columns::aligned_lines;
use crate::results::decisions::Log;
use crate::results::findings;
use crate::results::long_list::{Items, LongResult};
use crate::results::outcome::Outcome;

/// A trace is the place for more.
const MOST_EVENTS_SHOWN: usize = 200;

pub struct ProjectLog {
    project: Project,
    history: History,
    /// The decisions of each station that runs rules.
    logs: BTreeMap<usize, Log>,
}

#[derive(Clone)]
struct Event {
    time: Time,
    station: usize,
    what: String,
}

/// A mark of a chart has failed.
struct Halt<'a> {
    time: Time,
    station: usize,
    chart: &'a Chart,
    mark: &'a Mark,
}

impl ProjectLog {
    pub fn new(project: &Project, history: History, logs: BTreeMap<usize, Log>) -> Self {
        Self { project: project.clone(), history, logs }
    }

    pub fn of_model(project: &Project, history: History, decisions: Spool<Decided>) -> Self {
        let logs = project
            .rule_controllers()
            .map(|(station, controller)| (station, Log::in_project(project, station, controller)));
        let mut logs = BTreeMap::from_iter(logs);
        for Decided { station, trigger, commands, is_held_off } in decisions {
            let log = logs.get_mut(&station).expect("only rules decide");
            log.add_of_model(&trigger, commands, is_held_off);
        }
        Self::new(project, history, logs)
    }

    /// Also tells the warnings.
    pub fn into_outcome(self) -> Outcome {
        let Self { project, history, logs } = &self;
        for (id, station) in project.stations.iter().enumerate() {
            let own = history.warnings.iter().filter(|warning| warning.station == id);
            let source = station.program.source();
            source.warnings(own.map(|warning| warning.problem.clone())).iter().for_each(tell);
        }
        let mut outcome = Outcome::done(String::new(), self.outline());
        if project.reference.is_some() {
            outcome.text = findings::to_text(project, &history.findings);
            outcome.json["findings"] = findings::to_json(project, &history.findings);
        }
        for trouble in history.troubles.iter().chain(&history.disagreement) {
            let source = project.stations[trouble.station].program.source();
            outcome = outcome.with_faults(source, vec![trouble.problem.clone()]);
        }
        for log in logs.values() {
            outcome = outcome.with_faults(&log.controller.program.source, log.faults());
        }
        outcome.with_long_result(self)
    }

    /// The JSON, with its long lists left empty.
    fn outline(&self) -> Value {
        let Self { project, history, .. } = self;
        let controllers = project.stations.iter().enumerate().map(|(id, station)| {
            let mut json = json!({ "name": station.title(), "machine": station.machine });
            match station.program {
                Program::Rules(_) => json["decisions"] = json!([]),
                Program::Ladder(_) => json["scans"] = history.scans.into(),
                Program::Steps(_) => json["step"] = history.last_steps[id].into(),
            }
            json
        });
        json!({
            "halts": [],
            "controllers": Value::from_iter(controllers),
            "transfers": [],
            "cut_short": history.is_cut_short,
            "end_ms": history.end.as_milliseconds(),
        })
    }

    /// Commands, transfers and changes of outputs, in the order of time.
    fn events(&self) -> impl Iterator<Item = Event> {
        let Self { project, history, logs } = self;
        let commands = logs.iter().map(|(&station, log)| -> Items<'_, Event> {
            Box::new(log.said().map(move |said| Event {
                time: said.time,
                station,
                what: said.text,
            }))
        });
        let transfers = history.transfers.iter().map(|sent| Event {
            time: sent.time,
            station: sent.sender,
            what: sent.describe(project),
        });
        let signals = &project.signals[history.first_signal..];
        let mut before = vec![0; signals.len()];
        let changes = history.rows().flat_map(move |row| {
            let changed = (0..signals.len()).filter(|&at| row.values[at] != before[at]);
            let events =
                changed.filter_map(|at| self.change(row.time, &signals[at], row.values[at]));
            let events = Vec::from_iter(events);
            before = row.values;
            events
        });
        by_time(commands.chain([Box::new(transfers) as Items<'_, Event>, Box::new(changes)]))
    }

    fn change(&self, time: Time, signal: &ProjectSignal, value: i32) -> Option<Event> {
        let station = match (signal.driver, signal.declared.width) {
            (Driver::Output(station, _), None) => station,
            (Driver::Coil { terminals, reach: Reach::Pin, .. }, _) => terminals,
            _ => return None,
        };
        let prefix = format!("{}.", self.project.stations[station].name);
        let name = signal.declared.name.strip_prefix(&prefix).unwrap_or(&signal.declared.name);
        let what = match signal.declared.width {
            None => format!("{name} {}", if value == 1 { "on" } else { "off" }),
            Some(_) => format!("{name} = {value}"),
        };
        Some(Event { time, station, what })
    }

    /// Those of each chart.
    fn halts(&self) -> impl Iterator<Item = impl Iterator<Item = Halt<'_>>> {
        let Self { project, history, .. } = self;
        project.ladders().filter_map(move |(station, linked)| {
            let chart = linked.chart.as_ref()?;
            let (_, signal) = project
                .writes_of(station)
                .into_iter()
                .find(|&(variable, _)| linked.ladder.variables[variable].name == FAULT_MARK)
                .expect("every chart has it");
            let column = signal - history.first_signal;
            let changes = history.rows().dedup_by(move |a, b| a.values[column] == b.values[column]);
            Some(changes.filter_map(move |row| {
                let mark = chart.marks().find(|mark| mark.number == row.values[column])?;
                Some(Halt { time: row.time, station, chart, mark })
            }))
        })
    }

    /// Every halt is shown, however many other events there are.
    fn rows(&self, events: Vec<Event>) -> impl Iterator<Item = Vec<String>> {
        let halts = self.halts().map(|halts| -> Items<'_, Event> {
            Box::new(halts.map(|Halt { time, station, chart, mark }| {
                let what = format!("halted by mark {}, the {}", mark.number, chart.describe(mark));
                Event { time, station, what }
            }))
        });
        let all =
            by_time([Box::new(events.into_iter()) as Items<'_, Event>].into_iter().chain(halts));
        all.map(|Event { time, station, what }| {
            let station = &self.project.stations[station];
            match self.project.has_flag_bus {
                true => vec![format!("{:.5} ms", time.as_milliseconds()), station.title(), what],
                false => vec![time.to_string(), station.name.clone(), what],
            }
        })
    }
}

impl LongResult for ProjectLog {
    fn lines(&self) -> Items<'_, String> {
        let mut events = self.events();
        let shown = Vec::from_iter(events.by_ref().take(MOST_EVENTS_SHOWN));
        let at_least = if self.history.is_cut_short { "at least " } else { "" };
        let last = match events.count() {
            0 if self.rows(shown.clone()).next().is_none() => {
                Some(format!("nothing happened up to {}\n", self.history.end))
            }
            0 => None,
            more => Some(format!("and {at_least}{more} more: --trace writes every change\n")),
        };
        let rows = move || self.rows(shown.clone());
        Box::new(aligned_lines(&["time", "controller", "event"], rows, &[0]).chain(last))
    }

    fn items(&self, pointer: &str) -> Option<Items<'_, Value>> {
        let machine = |station: usize| self.project.stations[station].machine;
        match pointer {
            "/transfers" => Some(Box::new(self.history.transfers.iter().map(move |sent| {
                json!({
                    "time_ms": sent.time.as_milliseconds(),
                    "from": machine(sent.sender),
                    "to": sent.write.machine,
                    "flag": sent.write.flag.to_string(),
                    "on": sent.write.on,
                    "answered": sent.outcome == Fate::Written,
                })
            }))),
            "/halts" => Some(Box::new(self.halts().flatten().map(move |halt| {
                json!({
                    "time_ms": halt.time.as_milliseconds(),
                    "machine": machine(halt.station),
                    "mark": halt.mark.number,
                    "line": halt.chart.source.line(halt.mark.span),
                    "text": halt.chart.text(halt.mark.span),
                })
            }))),
            _ => {
                let station = pointer.strip_prefix("/controllers/")?.strip_suffix("/decisions")?;
                Some(self.logs.get(&station.parse().ok()?)?.to_json())
            }
        }
    }
}

/// Merges lists that are each in the order of time. At one time, the earlier list comes first.
fn by_time<'a>(lists: impl Iterator<Item = Items<'a, Event>>) -> Items<'a, Event> {
    lists.fold(Box::new(std::iter::empty()), |all, list| {
        Box::new(all.merge_by(list, |earlier, later| earlier.time <= later.time))
    })
}
