//! Writes the history of a run while it goes on.

use std::borrow::Cow;
use std::sync::mpsc::SyncSender;

use rulefab_lang::chart::FAULT_MARK;
use rulefab_lang::project::{Project, SignalId};
use rulefab_lang::trace::{Moment, Trace};
use rulefab_lang::{FlagWrite, Problem, Time};

use super::{History, Scenario, Sent, StepStart, System, deadlock};
use crate::Trouble;
use crate::ladder::Link;
use crate::steps::Outcome;

/// A loop without a wait begins millions of steps a second.
const MOST_KEPT: usize = 100_000;

pub struct Recorder<'a> {
    pub history: History,
    project: &'a Project,
    listener: Option<SyncSender<Moment>>,
    /// The signals that a fault has turned off at their pins.
    held_off: Vec<SignalId>,
}

impl<'a> Recorder<'a> {
    pub fn new(project: &'a Project, scenario: &Scenario) -> Self {
        let history = History {
            outputs: Trace::at_rest(scenario.columns(project)),
            first_signal: scenario.first_recorded(project),
            steps: vec![Vec::new(); project.stations.len()],
            last_steps: vec![None; project.stations.len()],
            ..History::default()
        };
        Self { history, project, listener: scenario.listener.clone(), held_off: Vec::new() }
    }

    /// `rows` are the whole trace. Several may have one time, and a listener gets all but the last.
    pub fn record_all(&mut self, rows: impl Iterator<Item = Moment>) {
        let kept = &mut self.history.outputs.rows;
        kept.clear();
        for row in rows {
            if let Some(listener) = &self.listener
                && let Some(earlier) = kept.pop()
            {
                // A listener that has failed says so itself.
                _ = listener.send(earlier);
            }
            kept.push(row);
        }
    }

    /// `values` are those of the signals from `first` on.
    pub fn record_values(&mut self, time: Time, first: SignalId, values: &[i32]) {
        let mut values = Cow::from(values);
        for &signal in &self.held_off {
            if let Some(at) = signal.checked_sub(first).filter(|&at| at < values.len()) {
                values.to_mut()[at] = 0;
            }
        }
        let unrecorded = self.history.first_signal.saturating_sub(first).min(values.len());
        let (values, column) =
            (&values[unrecorded..], first.saturating_sub(self.history.first_signal));
        let rows = &mut self.history.outputs.rows;
        let columns = column..column + values.len();
        let last = rows.last().expect("there is a row at time 0");
        if last.values[columns.clone()] != *values {
            let mut row = Moment { time, values: last.values.clone() };
            row.values[columns].copy_from_slice(values);
            let is_later = rows.pop_if(|last| last.time == time).is_none();
            rows.push(row);
            if is_later {
                self.pass_on();
            }
        }
        self.history.end = time;
    }

    /// The row before the last is final. A late one is kept only if a chart's fault changes in it.
    fn pass_on(&mut self) {
        let Some(listener) = &self.listener else { return };
        let done = self.history.outputs.rows.remove(0);
        let mut marks = self.history.outputs.signals.iter().enumerate();
        let is_kept = self.history.passed_on.len() <= MOST_KEPT
            || self.history.passed_on.last().is_some_and(|last| {
                marks.any(|(at, name)| {
                    done.values[at] != last.values[at] && name.ends_with(FAULT_MARK)
                })
            });
        match is_kept {
            true => self.history.passed_on.push(done.clone()),
            false => self.history.is_cut_short = true,
        }
        // A listener that has failed says so itself.
        _ = listener.send(done);
    }

    /// Takes the signals from `first` on from the link's image.
    pub fn record_link(&mut self, time: Time, link: &Link, first: SignalId) {
        self.record_values(time, first, &link.image[first..]);
    }

    pub fn finish_link(&mut self, link: &Link) {
        self.history.warnings = link.unseen.warnings(self.project, link.timing.period);
        self.history.scans = link.scans;
        self.history.troubles.extend(link.fault.clone());
        self.history.findings =
            link.monitors.iter().filter_map(|monitor| monitor.finding.clone()).collect();
        self.history.findings.sort_by_key(|finding| finding.time);
        self.history.disagreement = link.disagreement.clone();
    }

    pub fn record(&mut self, system: &System) {
        if system.outputs_off_from == Some(system.now) {
            self.history.held_off_from = Some(system.time());
            self.held_off = system.project.pinned_outputs();
        }
        self.record_values(system.time(), 0, &system.signals[..system.first_coil()]);
        if let Some(link) = &system.link {
            self.record_link(system.time(), link, link.first_coil);
        }
        for (id, _, sequencer) in system.running().filter(|(.., sequencer)| sequencer.age == 0) {
            self.history.last_steps[id] = Some(sequencer.step);
            match self.history.steps[id].len() < MOST_KEPT {
                true => self.history.steps[id]
                    .push(StepStart { time: self.history.end, step: sequencer.step }),
                false => self.history.is_cut_short = true,
            }
        }
        if let Some(transfer) = system.bus.transfer
            && let Some(outcome) = system.bus.outcomes[transfer.sender]
        {
            match self.history.transfers.len() < MOST_KEPT {
                true => self.history.transfers.push(Sent {
                    time: self.history.end,
                    sender: transfer.sender,
                    write: transfer.write,
                    outcome,
                }),
                false => self.history.is_cut_short = true,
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
            .find(|&(id, ..)| id == station)
            .map(|(_, sequence, sequencer)| sequence.steps[sequencer.step].span);
        let span = at_step
            .or(writes.iter().find(|&&(known, _)| known == write).map(|&(_, span)| span))
            .unwrap_or_default();
        if !self
            .history
            .troubles
            .iter()
            .any(|earlier| (earlier.station, earlier.problem.span) == (station, span))
        {
            let message = format!(
                "bus time-out at {}: machine {} does not answer",
                self.history.end,
                write.machine.unwrap_or(0)
            );
            let problem = Problem::new(span, message)
                .help("give a controller of the project that machine number");
            self.history.troubles.push(Trouble { station, problem });
        }
    }

    pub fn finish(&mut self, system: &System, is_idle: &dyn Fn(usize) -> bool) {
        self.history.end = system.time();
        if let Some(link) = &system.link {
            self.finish_link(link);
        }
        self.history.troubles.extend(deadlock::stuck(system, is_idle));
    }
}
