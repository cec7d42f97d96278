//! What happened in a run.

use rulefab_files::Spool;
use rulefab_lang::Problem;
use rulefab_lang::chart::{Chart, FAULT_MARK, Mark};
use rulefab_lang::project::{Project, SignalId};
use rulefab_lang::trace::{Moment, Trace};
use rulefab_lang::{FlagWrite, Time};
use serde::{Deserialize, Serialize};

use crate::Trouble;
use crate::diagnosis::Finding;
use crate::rules::{Command, Trigger};
use crate::steps::Outcome;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct History {
    /// Every output and flag, and with a plant or a failure every input too. What a ladder writes
    /// carries the time at which its scan began. If the run has a listener, only the last row is here.
    pub outputs: Trace,
    /// The rows that the listener has had: the first so many, and those in which a chart's fault changes.
    pub(super) passed_on: Spool<Moment>,
    /// From a fault on, a board keeps its output pins off, and so does the trace.
    pub held_off_from: Option<Time>,
    /// That of the first column.
    pub first_signal: SignalId,
    /// For each station, when it began which step: all of them, or the first so many.
    pub steps: Vec<Vec<StepStart>>,
    /// Steps, transfers or rows have been left out.
    pub is_cut_short: bool,
    pub last_steps: Vec<Option<usize>>,
    pub transfers: Vec<Sent>,
    pub troubles: Vec<Trouble>,
    /// Of changes of inputs that no scan saw.
    pub warnings: Vec<Trouble>,
    /// Between a chart and its ladder.
    pub disagreement: Option<Trouble>,
    /// The monitor's, the earliest first.
    pub findings: Vec<Finding>,
    pub scans: u64,
    pub end: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sent {
    /// When it ended.
    pub time: Time,
    pub sender: usize,
    pub write: FlagWrite,
    pub outcome: Outcome,
}

/// A sequencer has begun a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StepStart {
    pub time: Time,
    pub step: usize,
}

/// A mark of a chart has failed.
pub struct Halt<'a> {
    pub time: Time,
    pub station: usize,
    pub chart: &'a Chart,
    pub mark: &'a Mark,
}

impl Sent {
    /// Such as `set loader.F1`.
    pub fn describe(&self, project: &Project) -> String {
        let (verb, flag) = (self.write.verb(), self.write.flag);
        match project.receiver(self.sender, self.write) {
            Some(receiver) => format!("{verb} {}.{flag}", project.stations[receiver].title()),
            None => {
                format!("{verb} {flag} of machine {}: no answer", self.write.machine.unwrap_or(0))
            }
        }
    }
}

impl History {
    /// Those that are kept.
    pub fn rows(&self) -> impl Iterator<Item = Moment> {
        self.passed_on.iter().chain(self.outputs.rows.iter().cloned())
    }

    /// Those of the chart at that station, if it runs one, in the order of time.
    pub fn halts<'a>(
        &'a self,
        project: &'a Project,
        station: usize,
    ) -> impl Iterator<Item = Halt<'a>> {
        let linked = project.ladders().find(|&(id, _)| id == station).map(|(_, linked)| linked);
        let charts = linked.and_then(|linked| Some((&linked.ladder, linked.chart.as_ref()?)));
        charts.into_iter().flat_map(move |(ladder, chart)| {
            let fault_mark = project
                .writes_of(station)
                .into_iter()
                .find(|write| ladder.variables[write.variable].name == FAULT_MARK)
                .expect("every chart has it");
            let column = fault_mark.signal - self.first_signal;
            let mut last_mark = None;
            self.rows().filter_map(move |row| {
                let number = row.values[column];
                if last_mark.replace(number) == Some(number) {
                    return None;
                }
                let mark = chart.marks().find(|mark| mark.number == number)?;
                Some(Halt { time: row.time, station, chart, mark })
            })
        })
    }

    pub fn has_fault(&self) -> bool {
        self.held_off_from.is_some() || !self.troubles.is_empty()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Decided {
    pub station: usize,
    pub trigger: Trigger,
    pub commands: Result<Vec<Command>, Problem>,
    /// An earlier fault kept the output pins off.
    pub is_held_off: bool,
}

/// A run of the model alone.
pub struct IdealRun {
    pub history: History,
    pub decisions: Spool<Decided>,
}
