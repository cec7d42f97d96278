//! The events of a project's run, as a table in the order of time.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use itertools::Itertools;
use rulefab_lang::Time;
use rulefab_lang::project::{Driver, Project, ProjectSignal, Reach};
use rulefab_model::project::{Halt, History};

use super::columns::aligned_lines;
use super::decisions::Decisions;
use super::report::Items;

/// A trace is the place for more.
const MOST_EVENTS_SHOWN: usize = 200;

pub struct Events {
    pub project: Project,
    pub history: History,
    /// Those of each station that runs rules.
    pub decisions: BTreeMap<usize, Decisions>,
}

#[derive(Clone)]
struct Event {
    time: Time,
    station: usize,
    what: String,
}

impl Events {
    /// Commands, transfers and changes of outputs.
    fn ordinary(&self) -> impl Iterator<Item = Event> {
        let Self { project, history, decisions } = self;
        let commands = decisions.iter().map(|(&station, decisions)| -> Items<'_, Event> {
            Box::new(decisions.said().map(move |said| Event {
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
            Some(_) => format!("{name} = {}", signal.declared.show(value)),
        };
        Some(Event { time, station, what })
    }

    /// Every halt is shown, however many other events there are.
    fn rows_with_halts(&self, events: Vec<Event>) -> impl Iterator<Item = Vec<String>> {
        let halts = self.project.ladders().map(|(station, _)| -> Items<'_, Event> {
            Box::new(self.history.halts(&self.project, station).map(
                |Halt { time, station, chart, mark }| {
                    let what =
                        format!("halted by mark {}, the {}", mark.number, chart.describe(mark));
                    Event { time, station, what }
                },
            ))
        });
        let events: Items<'_, Event> = Box::new(events.into_iter());
        by_time([events].into_iter().chain(halts)).map(|Event { time, station, what }| {
            let station = &self.project.stations[station];
            match self.project.has_flag_bus {
                true => vec![format!("{:.5} ms", time.as_milliseconds()), station.title(), what],
                false => vec![time.to_string(), station.name.clone(), what],
            }
        })
    }
}

impl Display for Events {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut events = self.ordinary();
        let shown = Vec::from_iter(events.by_ref().take(MOST_EVENTS_SHOWN));
        let rows = || self.rows_with_halts(shown.clone());
        for line in aligned_lines(&["time", "controller", "event"], rows, &[0]) {
            f.write_str(&line)?;
        }
        let at_least = if self.history.is_cut_short { "at least " } else { "" };
        match events.count() {
            0 if rows().next().is_none() => {
                writeln!(f, "nothing happened up to {}", self.history.end)
            }
            0 => Ok(()),
            more => writeln!(f, "and {at_least}{more} more: --trace writes every change"),
        }
    }
}

/// Merges lists that are each in the order of time. At one time, the earlier list comes first.
fn by_time<'a>(lists: impl Iterator<Item = Items<'a, Event>>) -> Items<'a, Event> {
    lists.fold(Box::new(std::iter::empty()), |all, list| {
        Box::new(all.merge_by(list, |earlier, later| earlier.time <= later.time))
    })
}
