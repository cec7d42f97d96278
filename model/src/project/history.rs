//! What happened in a run.

use rulefab_files::Spool;
use rulefab_lang::project::{Project, SignalId};
use rulefab_lang::trace::{Moment, Trace};
use rulefab_lang::{FlagWrite, Time};

use crate::Trouble;
use crate::diagnosis::Finding;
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
    pub steps: Vec<Vec<(Time, usize)>>,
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

    pub fn has_fault(&self) -> bool {
        self.held_off_from.is_some() || !self.troubles.is_empty()
    }
}
