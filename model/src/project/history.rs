//! What happened in a run.

use std::borrow::Cow;

use rulefab_files::Spool;
use rulefab_lang::chart::FAULT_MARK;
use rulefab_lang::project::{Project, SignalId};
use rulefab_lang::trace::{Moment, Trace};
use rulefab_lang::{FlagWrite, Problem, Time};

use super::{System, deadlock};
use crate::Trouble;
use crate::diagnosis::Finding;
use crate::ladder::Link;
use crate::steps::Outcome;

/// A loop without a wait begins millions of steps a second.
const MOST_KEPT: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct History {
    /// Every output and flag, and with a plant or a failure every input too. What a ladder writes
    /// carries the time at which its scan began. If the project has a listener, only the last row is here.
    pub outputs: Trace,
    /// The rows that the listener has had: the first so many, and those in which a chart's fault changes.
    passed_on: Spool<Moment>,
    /// From a fault on, a board keeps its output pins off, and so does the trace.
    pub held_off_from: Option<Time>,
    held_off: Vec<SignalId>,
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
    pub fn empty(project: &Project) -> Self {
        let has_world =
            project.records_inputs || project.plant.is_some() || !project.failures.is_empty();
        let first_signal = if has_world { 0 } else { project.input_lines().len() };
        let names = project.signals[first_signal..].iter().map(|signal| signal.line.name.clone());
        Self {
            outputs: Trace::at_rest(names.collect()),
            passed_on: Spool::default(),
            held_off_from: None,
            held_off: Vec::new(),
            warnings: Vec::new(),
            first_signal,
            disagreement: None,
            findings: Vec::new(),
            steps: vec![Vec::new(); project.stations.len()],
            is_cut_short: false,
            last_steps: vec![None; project.stations.len()],
            transfers: Vec::new(),
            troubles: Vec::new(),
            scans: 0,
            end: Time(0),
        }
    }

    /// Those that are kept.
    pub fn rows(&self) -> impl Iterator<Item = Moment> {
        self.passed_on.iter().chain(self.outputs.rows.iter().cloned())
    }

    pub fn has_fault(&self) -> bool {
        self.held_off_from.is_some() || !self.troubles.is_empty()
    }

    /// `values` are those of the signals from `first` on.
    pub(super) fn record_values(
        &mut self,
        project: &Project,
        time: Time,
        first: SignalId,
        values: &[i32],
    ) {
        let mut values = Cow::from(values);
        for &signal in &self.held_off {
            if let Some(at) = signal.checked_sub(first).filter(|&at| at < values.len()) {
                values.to_mut()[at] = 0;
            }
        }
        let unrecorded = self.first_signal.saturating_sub(first).min(values.len());
        let (values, column) = (&values[unrecorded..], first.saturating_sub(self.first_signal));
        let (rows, own) = (&mut self.outputs.rows, column..column + values.len());
        let last = rows.last().expect("there is a row at time 0");
        if last.values[own.clone()] != *values {
            let mut row = Moment { time, values: last.values.clone() };
            row.values[own].copy_from_slice(values);
            let is_later = rows.pop_if(|last| last.time == time).is_none();
            rows.push(row);
            if is_later {
                self.pass_on(project);
            }
        }
        self.end = time;
    }

    /// The row before the last is final. A late one is kept only if a chart's fault changes in it.
    fn pass_on(&mut self, project: &Project) {
        let Some(listener) = &project.listener else { return };
        let done = self.outputs.rows.remove(0);
        let mut marks = self.outputs.signals.iter().enumerate();
        let is_kept = self.passed_on.len() <= MOST_KEPT
            || self.passed_on.last().is_some_and(|last| {
                marks.any(|(at, name)| {
                    done.values[at] != last.values[at] && name.ends_with(FAULT_MARK)
                })
            });
        match is_kept {
            true => self.passed_on.push(done.clone()),
            false => self.is_cut_short = true,
        }
        // A listener that has failed says so itself.
        _ = listener.send(done);
    }

    /// Takes the signals from `first` on from the link's image.
    pub(crate) fn record_link(
        &mut self,
        project: &Project,
        time: Time,
        link: &Link,
        first: SignalId,
    ) {
        self.record_values(project, time, first, &link.image[first..]);
    }

    pub(crate) fn finish_link(&mut self, project: &Project, link: &Link) {
        self.warnings = link.unseen.warnings(project, link.timing.period);
        self.scans = link.scans;
        self.troubles.extend(link.fault.clone());
        self.findings = link.monitors.iter().filter_map(|it| it.finding.clone()).collect();
        self.findings.sort_by_key(|it| it.time);
        self.disagreement = link.disagreement.clone();
    }

    pub(super) fn record(&mut self, system: &System) {
        if system.outputs_off_from == Some(system.now) {
            self.held_off_from = Some(system.time());
            self.held_off = system.project.pinned_outputs();
        }
        self.record_values(
            system.project,
            system.time(),
            0,
            &system.signals[..system.first_coil()],
        );
        system.link.iter().for_each(|link| {
            self.record_link(system.project, system.time(), link, link.first_coil)
        });
        for (id, _, sequencer) in system.running().filter(|(.., sequencer)| sequencer.age == 0) {
            self.last_steps[id] = Some(sequencer.step);
            match self.steps[id].len() < MOST_KEPT {
                true => self.steps[id].push((self.end, sequencer.step)),
                false => self.is_cut_short = true,
            }
        }
        if let Some(transfer) = system.bus.transfer
            && let Some(outcome) = system.bus.outcomes[transfer.sender]
        {
            match self.transfers.len() < MOST_KEPT {
                true => self.transfers.push(Sent {
                    time: self.end,
                    sender: transfer.sender,
                    write: transfer.write,
                    outcome,
                }),
                false => self.is_cut_short = true,
            }
            if outcome == Outcome::TimedOut {
                self.time_out(system, transfer.sender, transfer.write);
            }
        }
    }

    fn time_out(&mut self, system: &System, station: usize, write: FlagWrite) {
        let writes = system.project.stations[station].program.flag_writes();
        let at_step = system
            .running()
            .find(|it| it.0 == station)
            .map(|(_, sequence, it)| sequence.steps[it.step].span);
        let span =
            at_step.or(writes.iter().find(|it| it.0 == write).map(|it| it.1)).unwrap_or_default();
        if !self
            .troubles
            .iter()
            .any(|earlier| (earlier.station, earlier.problem.span) == (station, span))
        {
            let message = format!(
                "bus time-out at {}: machine {} does not answer",
                self.end,
                write.machine.unwrap_or(0)
            );
            let problem = Problem::new(span, message)
                .help("give a controller of the project that machine number");
            self.troubles.push(Trouble { station, problem });
        }
    }

    pub(super) fn finish(&mut self, system: &System, is_idle: &dyn Fn(usize) -> bool) {
        self.end = system.time();
        system.link.iter().for_each(|link| self.finish_link(system.project, link));
        self.troubles.extend(deadlock::stuck(system, is_idle));
    }
}
