//! Drives the link of a project, and compares each of its scans with the model's.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use anyhow::{Result, ensure};
use rulefab_compile::ladder::{CoilCell, CompiledLink};
use rulefab_hdl::ladder::LinkFault;
use rulefab_hdl::project::signal_port;
use rulefab_lang::project::{Driver, Project, ProjectSignal, SignalId};
use rulefab_lang::{Span, Time};
use rulefab_model::Trouble;
use rulefab_model::ladder::{Link, Timing};
use rulefab_model::project::{History, Stretch};

use crate::bench::SignalPort;
use crate::monitor::Kept;
use crate::rules::mismatch;
use crate::{Bench, CYCLE_NANOSECONDS, PortId, cycle_of};

/// They are never skipped.
const CYCLES_BEFORE_AN_EVENT: u64 = 2;

pub fn timing(link: &CompiledLink) -> Timing {
    let time = |cycles: usize| Time(cycles as u64 * CYCLE_NANOSECONDS);
    Timing { period: time(link.blueprint.period), duration: time(link.blueprint.scan_cycles()) }
}

/// A core's image, as its write port has shown it.
struct Image {
    writes: PortId,
    cell: PortId,
    written: PortId,
    cells: Vec<u32>,
}

/// What the model says of a scan that the hardware has yet to end.
pub(crate) struct Expected {
    /// Counted from 0.
    scan: u64,
    time: Time,
    image: Vec<i32>,
    fault: LinkFault,
}

impl Expected {
    /// Of the model's last scan.
    pub fn of(link: &Link) -> Self {
        let fault = match (&link.fault, link.timing.duration > link.timing.period) {
            (None, _) => LinkFault::NoFault,
            (_, true) => LinkFault::Overrun,
            (_, false) => LinkFault::OutOfRange,
        };
        let scan = link.scans - 1;
        Self { scan, time: Time(scan * link.timing.period.0), image: link.image.clone(), fault }
    }

    fn trouble(&self, station: usize, span: Span, what: &str) -> Trouble {
        let Self { scan, time, .. } = self;
        Trouble { station, problem: mismatch(span, &format!("in scan {scan}, at {time}, {what}")) }
    }
}

pub(crate) struct Observer<'a> {
    project: &'a Project,
    compiled: &'a CompiledLink,
    images: Vec<Image>,
    monitors: Vec<Kept<'a>>,
    inputs: Vec<SignalPort>,
    terminals: Vec<SignalPort>,
    axis_signals: Vec<SignalPort>,
    /// The cycle that [`Observer::follow`] has reached.
    now: u64,
    /// Logic may begin a scan before the last has shown its outputs.
    under_way: VecDeque<Expected>,
    scans_begun: u64,
    latency: u64,
    skipped: PortId,
    drives: PortId,
    fault: PortId,
    is_skipping: bool,
    /// The terminals have taken a scan's outputs at the last edge.
    has_driven: bool,
    scans_ended: u64,
}

impl<'a> Observer<'a> {
    pub fn new(bench: &mut Bench, project: &'a Project, compiled: &'a CompiledLink) -> Self {
        let images = compiled.blueprint.cores.iter().map(|core| {
            bench.within(&core.prefix(), |bench| Image {
                writes: bench.port("writes"),
                cell: bench.port("written_cell"),
                written: bench.port("written"),
                cells: vec![0; core.sizes.cells],
            })
        });
        let images = images.collect();
        let monitors = compiled
            .monitors
            .iter()
            .enumerate()
            .map(|(group, monitor)| Kept::new(bench, group, monitor))
            .collect();
        let ports = |is_wanted: &dyn Fn(SignalId) -> bool| {
            let wanted = (0..project.signals.len()).filter(|&signal| is_wanted(signal));
            wanted
                .map(|signal| SignalPort { signal, port: bench.port(&signal_port(signal)) })
                .collect()
        };
        let signals = &project.signals;
        Self {
            project,
            compiled,
            images,
            monitors,
            inputs: ports(&|id| {
                signals[id].driver == Driver::Outside && !signals[id].declared.is_preset
            }),
            terminals: ports(&|id| signals[id].driver.is_on_a_terminal()),
            axis_signals: ports(&|id| matches!(signals[id].driver, Driver::Axis { .. })),
            now: 0,
            under_way: VecDeque::new(),
            scans_begun: 0,
            latency: compiled.blueprint.latency() as u64,
            skipped: bench.port("link_skipped"),
            drives: bench.port("link_drives"),
            fault: bench.port("link_fault"),
            is_skipping: false,
            has_driven: false,
            scans_ended: 0,
        }
    }

    /// After reset, up to the cycle before the first scan.
    pub fn start_up(&mut self, bench: &mut Bench) -> Result<()> {
        let starting = bench.port("link_starting");
        while bench.is_high(starting) {
            ensure!(
                !bench.is_high(self.fault),
                "the link does not start: a machine did not answer the roll call"
            );
            self.cycle(bench)?;
        }
        self.scans_ended = 0;
        Ok(())
    }

    #[inline]
    pub fn cycle(&mut self, bench: &mut Bench) -> Result<()> {
        self.has_driven = bench.is_high(self.drives);
        self.scans_ended += u64::from(self.has_driven);
        bench.cycle()?;
        if std::mem::take(&mut self.is_skipping) {
            bench.set(self.skipped, 0_u32);
        }
        for image in self.images.iter_mut().filter(|image| bench.is_high(image.writes)) {
            image.cells[bench.get(image.cell) as usize] = bench.get(image.written);
        }
        Ok(())
    }

    /// They pass with the next cycle.
    pub fn skip(&mut self, bench: &mut Bench, cycles: u64) {
        bench.set(self.skipped, cycles as u32);
        self.is_skipping = true;
    }

    /// Runs to the end of the stretch. The last one lasts until the scan under way has ended.
    pub fn follow(
        &mut self,
        bench: &mut Bench,
        Stretch { link, inputs, until }: Stretch,
    ) -> Result<ControlFlow<Trouble>> {
        for &SignalPort { signal, port } in &self.inputs {
            bench.set_signal(port, &self.project.signals[signal].declared, inputs[signal]);
        }
        if std::mem::replace(&mut self.scans_begun, link.scans) < link.scans {
            self.under_way.push_back(Expected::of(link));
        }
        let (period, latency) = (self.compiled.blueprint.period as u64, self.latency);
        let end_of = |scan: u64| scan * period + latency;
        let scan_ends = end_of(link.scans - 1);
        let (first, end) = (self.now, until.map_or(scan_ends.max(self.now + 1), cycle_of));
        while self.now < end {
            // A pulse that is late shows in the first cycle, and one that is early in the last.
            if (self.now == first || self.now + 1 == end)
                && let Some(trouble) = self.different_axis(bench, link).filter(|_| until.is_some())
            {
                return Ok(ControlFlow::Break(trouble));
            }
            // The first cycle brings the inputs to the pins, so no time passes before it.
            if let Some(idle @ 1..) = (end - self.now)
                .checked_sub(CYCLES_BEFORE_AN_EVENT)
                .filter(|_| self.now > first && self.now >= scan_ends && !self.is_watching(bench))
            {
                self.skip(bench, idle);
                bench.skip(idle)?;
                self.now += idle;
            }
            self.cycle(bench)?;
            self.now += 1;
            if let Some(expected) =
                self.under_way.pop_front_if(|next| end_of(next.scan) == self.now)
                && let Some(trouble) = self.difference(bench, &expected)
            {
                return Ok(ControlFlow::Break(trouble));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Whether a monitor is still at work on the last scan.
    pub fn is_watching(&self, bench: &Bench) -> bool {
        self.monitors.iter().any(|monitor| bench.is_high(monitor.busy))
    }

    /// Lets the monitors finish, and puts what they have kept in the place of the model's findings,
    /// which must be the same for the scans that the hardware has ended.
    pub fn take_findings(
        &mut self,
        bench: &mut Bench,
        history: &mut History,
    ) -> Result<Option<Trouble>> {
        let (period, ended) = (timing(self.compiled).period, self.scans_ended);
        while self.is_watching(bench) && self.scans_ended == ended {
            self.cycle(bench)?;
        }
        let mut kept: Vec<_> =
            self.monitors.iter().filter_map(|monitor| monitor.finding(bench, period)).collect();
        kept.sort_by_key(|finding| finding.time);
        let due = history.findings.iter().filter(|finding| finding.time.0 < ended * period.0);
        let expected: Vec<_> = due
            .map(|finding| self.monitors[finding.group].as_it_would_keep(finding, period))
            .collect();
        let what = format!("the monitor has kept {kept:?}, and the model {expected:?}");
        history.findings = kept;
        let problem = (history.findings != expected).then(|| mismatch(Span::default(), &what));
        Ok(problem.map(|problem| Trouble { station: self.first_station(), problem }))
    }

    pub fn different_axis(&self, bench: &Bench, link: &Link) -> Option<Trouble> {
        let mut signals = self.axis_signals.iter().filter(|_| link.fault.is_none());
        signals.find_map(|&SignalPort { signal, port }| {
            let ProjectSignal { declared, driver: Driver::Axis { station, .. } } =
                &self.project.signals[signal]
            else {
                return None;
            };
            let (found, expected) = (bench.signal(port, declared), link.image[signal]);
            let what = || {
                format!(
                    "after scan {}, {} is {found} in the hardware and {expected} in the model",
                    link.scans, declared.name
                )
            };
            (found != expected)
                .then(|| Trouble { station: *station, problem: mismatch(declared.span, &what()) })
        })
    }

    /// For the cycle in which the outputs of that scan are to appear.
    pub fn difference(&self, bench: &Bench, expected: &Expected) -> Option<Trouble> {
        self.different_fault(bench, expected).or_else(|| {
            let (station, span, what) = self.different_coil(bench, expected)?;
            Some(expected.trouble(station, span, &what))
        })
    }

    /// The part of that which does not look at the outputs.
    pub fn different_fault(&self, bench: &Bench, expected: &Expected) -> Option<Trouble> {
        let found = bench.get(self.fault);
        if found != expected.fault as u32 {
            let (station, span) = self.failed_check(bench);
            let what = format!(
                "the link's fault is {found} in the hardware and {} in the model",
                expected.fault as u32
            );
            return Some(expected.trouble(station, span, &what));
        }
        (!self.has_driven && expected.fault != LinkFault::Overrun).then(|| {
            let what = "the hardware's scan does not end when it should";
            expected.trouble(self.first_station(), Span::default(), what)
        })
    }

    /// It is blamed for what no one ladder has done.
    fn first_station(&self) -> usize {
        self.project.ladders().next().map_or(0, |(station, _)| station)
    }

    fn failed_check(&self, bench: &Bench) -> (usize, Span) {
        let mut cores = self.compiled.cores.iter().zip(&self.compiled.blueprint.cores);
        let failed = cores.find_map(|(core, blueprint)| {
            let value = |name| bench.get(bench.port(&(blueprint.prefix() + name))) as usize;
            Some((
                core.station,
                *core.checks.get(value("failed_check")).filter(|_| value("failed") == 1)?,
            ))
        });
        failed.unwrap_or((self.first_station(), Span::default()))
    }

    fn different_coil(&self, bench: &Bench, expected: &Expected) -> Option<(usize, Span, String)> {
        let signals = &self.project.signals;
        let in_images =
            self.compiled.coils.iter().filter(|_| expected.fault == LinkFault::NoFault).map(
                |(&signal, &CoilCell { core, cell })| {
                    let word = self.images[core].cells[cell] as i32;
                    (signal, if signals[signal].declared.width.is_none() { word & 1 } else { word })
                },
            );
        let on_terminals = self.terminals.iter().map(|&SignalPort { signal, port }| {
            (signal, bench.signal(port, &signals[signal].declared))
        });
        let (signal, found) = in_images
            .chain(on_terminals)
            .find(|&(signal, found)| found != expected.image[signal])?;
        let what = format!(
            "{} is {found} in the hardware and {} in the model",
            signals[signal].declared.name, expected.image[signal]
        );
        let Driver::Coil { station, variable, .. } = signals[signal].driver else {
            return Some((self.first_station(), Span::default(), what));
        };
        let (_, linked) = self.project.ladders().find(|&(id, _)| id == station)?;
        Some((station, linked.ladder.writers()[variable].unwrap_or_default(), what))
    }
}
