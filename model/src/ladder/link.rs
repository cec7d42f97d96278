//! The ladders of a project, which scan together. Each sees what the others wrote in the last scan.

use std::ops::ControlFlow;

use rulefab_lang::ladder::VariableId;
use rulefab_lang::project::{Driver, Project, SignalId};
use rulefab_lang::trace::Trace;
use rulefab_lang::{Problem, Span, Time};

use super::Machine;
use crate::project::{History, Trouble};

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
    /// Every signal from this one on is a coil.
    pub first_coil: SignalId,
    pub scans: u64,
    pub fault: Option<Trouble>,
    cores: Vec<Core<'a>>,
}

#[derive(Clone)]
struct Core<'a> {
    station: usize,
    machine: Machine<'a>,
    reads: Vec<(VariableId, SignalId)>,
    writes: Vec<(VariableId, SignalId)>,
}

impl<'a> Link<'a> {
    pub fn new(project: &'a Project, timing: Timing) -> Self {
        let cores = project.ladders().map(|(station, linked)| Core {
            station,
            machine: Machine::new(&linked.ladder),
            reads: project.reads_of(station),
            writes: project.writes_of(station),
        });
        let image = project.signals.iter().map(|it| it.line.initial).collect();
        let first_coil =
            project.signals.partition_point(|it| !matches!(it.driver, Driver::Coil { .. }));
        Self { timing, image, first_coil, scans: 0, fault: None, cores: cores.collect() }
    }

    /// None follows a fault.
    pub fn next_scan(&self) -> Option<Time> {
        self.fault.is_none().then_some(Time(self.scans * self.timing.period.0))
    }

    /// The signals that it reads from outside or from controllers of other kinds.
    pub fn inputs(&self) -> impl Iterator<Item = SignalId> {
        let all = self.cores.iter().flat_map(|core| &core.reads);
        all.map(|it| it.1).filter(|&signal| signal < self.first_coil)
    }

    /// Makes the next scan, on an image whose inputs have been set.
    pub fn scan(&mut self) {
        let Some(time) = self.next_scan() else { return };
        self.scans += 1;
        for core in &mut self.cores {
            core.reads
                .iter()
                .for_each(|&(variable, signal)| core.machine.values[variable] = self.image[signal]);
            if let (Err(problem), None) = (core.machine.scan(time.0 / 1_000_000), &self.fault) {
                let problem =
                    Problem { message: format!("at {time}, {}", problem.message), ..problem };
                self.fault = Some(Trouble {
                    station: core.station,
                    problem: problem.help("the ladders stop, with every output off"),
                });
            }
        }
        let Timing { period, duration } = self.timing;
        if duration > period {
            let problem = Problem::new(
                Span::default(),
                format!("scan overrun: a scan takes {duration}, and the period is {period}"),
            );
            let problem = problem.help("give it a longer period, or more `--cores`");
            self.fault = Some(Trouble { station: self.cores[0].station, problem });
        }
        for core in &self.cores {
            for &(variable, signal) in &core.writes {
                self.image[signal] =
                    if self.fault.is_some() { 0 } else { core.machine.values[variable] };
            }
        }
    }
}

/// Runs a project without a flag bus, scan by scan, and shows each to `watch`. Without `until`, the
/// last scan is the first that sees the last row.
pub fn run<E>(
    project: &Project,
    timing: Timing,
    inputs: &Trace,
    until: Option<Time>,
    mut watch: impl FnMut(&Link) -> Result<ControlFlow<()>, E>,
) -> Result<History, E> {
    let last_row = inputs.rows.last().map_or(0, |row| row.time.0);
    let end = until.unwrap_or(Time(last_row.next_multiple_of(timing.period.0)));
    let (mut link, mut history) = (Link::new(project, timing), History::empty(project));
    let mut rows = inputs.rows.iter().peekable();
    while let Some(time) = link.next_scan().filter(|time| *time <= end) {
        while let Some(row) = rows.next_if(|row| row.time <= time) {
            link.image[..row.values.len()].copy_from_slice(&row.values);
        }
        link.scan();
        history.record_scan(time, &link);
        if watch(&link)?.is_break() {
            break;
        }
    }
    Ok(history)
}
