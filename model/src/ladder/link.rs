//! The ladders of a project, which scan together. Each sees what the others wrote in the last scan.

use rulefab_lang::project::{Driver, Project, SignalId};
use rulefab_lang::{Problem, Span, Time};

use super::axis::Pulses;
use super::core::Core;
use super::unseen::UnseenChanges;
use crate::Trouble;
use crate::diagnosis::Monitor;

/// The model cannot tell how long a scan takes, so it is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    pub period: Time,
    /// From reading the inputs until the outputs change.
    pub duration: Time,
}

#[derive(Clone)]
pub struct Link<'a> {
    pub timing: Timing,
    /// For each signal that a ladder reads or writes, its value at the end of the last scan. After
    /// a fault every coil is off.
    pub image: Vec<i32>,
    /// Every signal from this one on is driven by a coil, a pulse generator or the monitor.
    pub first_coil: SignalId,
    pub scans: u64,
    pub fault: Option<Trouble>,
    /// The first difference between a chart and its ladder.
    pub disagreement: Option<Trouble>,
    pub monitors: Vec<Monitor<'a>>,
    pub(crate) unseen: UnseenChanges,
    monitor_signal: Option<SignalId>,
    cores: Vec<Core<'a>>,
    axes: Vec<Axis>,
}

#[derive(Clone)]
struct Axis {
    pulses: Pulses,
    target: SignalId,
    run: SignalId,
    /// Position, step and direction.
    signals: [SignalId; 3],
}

impl<'a> Link<'a> {
    pub fn new(project: &'a Project, timing: Timing) -> Self {
        let cores = project.ladders().map(|(station, linked)| Core::new(project, station, linked));
        let image: Vec<_> = project.signals.iter().map(|signal| signal.declared.initial).collect();
        let axes = project.axes().map(|wired| Axis {
            pulses: Pulses::new(wired.axis.half_period(), image[wired.target]),
            target: wired.target,
            run: wired.run,
            signals: wired.signals,
        });
        let (axes, cores) = (axes.collect(), cores.collect());
        let first_coil = project.signals.partition_point(|signal| {
            !matches!(signal.driver, Driver::Coil { .. } | Driver::Axis { .. } | Driver::Monitor)
        });
        let monitors = project.reference.iter().flat_map(Monitor::all).collect();
        Self {
            timing,
            image,
            first_coil,
            scans: 0,
            fault: None,
            disagreement: None,
            monitors,
            unseen: UnseenChanges::new(project, first_coil),
            monitor_signal: project.signal(Driver::Monitor),
            cores,
            axes,
        }
    }

    /// None follows a fault.
    pub fn next_scan(&self) -> Option<Time> {
        self.fault.is_none().then_some(Time(self.scans * self.timing.period.0))
    }

    /// When a pulse generator next acts.
    pub fn next_tick(&self) -> Option<Time> {
        self.axes
            .iter()
            .filter_map(|axis| axis.pulses.next_tick)
            .min()
            .filter(|_| self.fault.is_none())
    }

    /// The signals that it reads from outside or from controllers of other kinds.
    pub fn inputs(&self) -> impl Iterator<Item = SignalId> {
        let reads = self.cores.iter().flat_map(|core| &core.reads);
        reads.map(|read| read.signal).filter(|&signal| signal < self.first_coil)
    }

    /// Comes before a scan of the same time.
    pub fn tick(&mut self, time: Time) {
        for Axis { pulses, signals, .. } in
            self.axes.iter_mut().filter(|axis| axis.pulses.next_tick == Some(time))
        {
            pulses.tick(time);
            for (&signal, value) in
                signals.iter().zip([pulses.position, pulses.step.into(), pulses.is_forward.into()])
            {
                self.image[signal] = value;
            }
        }
    }

    /// Makes the next scan, on an image whose inputs have been set.
    pub fn scan(&mut self) {
        let Some(time) = self.next_scan() else { return };
        for axis in self.axes.iter_mut().filter(|_| self.scans > 0) {
            axis.pulses.order(time, (self.image[axis.run] == 1).then_some(self.image[axis.target]));
        }
        self.scans += 1;
        self.unseen.scan();
        for core in &mut self.cores {
            let station = core.station;
            let trouble = |before: &str, help: &str, problem: Problem| {
                let message = format!("{before}at {time}, {}", problem.message);
                Trouble { station, problem: Problem::new(problem.span, message).help(help) }
            };
            if let Err(problem) = core.scan(time, &self.image) {
                self.fault.get_or_insert(trouble(
                    "",
                    "the ladders stop, with every output off",
                    problem,
                ));
            }
            if let Some(problem) = core.follow_chart() {
                self.disagreement.get_or_insert(trouble(
                    "mismatch: ",
                    "this is a defect of rulefab",
                    problem,
                ));
            }
        }
        let Timing { period, duration } = self.timing;
        if duration > period {
            let message =
                format!("scan overrun: a scan takes {duration}, and the period is {period}");
            let problem = Problem::new(Span::default(), message)
                .help("give it a longer period, or more `--cores`");
            self.fault = Some(Trouble { station: self.cores[0].station, problem });
        }
        if self.fault.is_some() {
            return self.image[self.first_coil..].fill(0);
        }
        for core in &self.cores {
            core.publish(&mut self.image);
        }
        // The monitor works between scans, so its signal comes with the outputs of the next.
        if let Some(signal) = self.monitor_signal {
            self.image[signal] =
                self.monitors.iter().any(|monitor| monitor.finding.is_some()).into();
        }
        for monitor in &mut self.monitors {
            monitor.see(time, &self.image);
        }
    }
}
