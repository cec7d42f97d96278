//! Drives the link of a project, and compares each of its scans with the model's.

use std::ops::ControlFlow;

use anyhow::{Result, ensure};
use rulefab_compile::ladder::CompiledLink;
use rulefab_hdl::ladder::LinkFault;
use rulefab_hdl::project::signal_port;
use rulefab_lang::project::{Driver, Project, Reach, SignalId};
use rulefab_lang::{Span, Time};
use rulefab_model::ladder::{Link, Timing};
use rulefab_model::project::Trouble;

use crate::rules::mismatch;
use crate::{Bench, CYCLE_NANOSECONDS, PortId};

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

pub(crate) struct Observer<'a> {
    project: &'a Project,
    compiled: &'a CompiledLink,
    images: Vec<Image>,
    inputs: Vec<(SignalId, PortId)>,
    terminals: Vec<(SignalId, PortId)>,
    skipped: PortId,
    drives: PortId,
    fault: PortId,
    is_skipping: bool,
    /// The terminals have taken a scan's outputs at the last edge.
    has_driven: bool,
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
        let ports = |is_wanted: &dyn Fn(SignalId) -> bool| {
            let wanted = (0..project.signals.len()).filter(|&it| is_wanted(it));
            wanted.map(|signal| (signal, bench.port(&signal_port(signal)))).collect()
        };
        let signals = &project.signals;
        Self {
            project,
            compiled,
            images,
            inputs: ports(&|it| {
                signals[it].driver == Driver::Outside && !signals[it].line.is_preset
            }),
            terminals: ports(
                &|it| matches!(signals[it].driver, Driver::Coil { reach, .. } if reach > Reach::Image),
            ),
            skipped: bench.port("link_skipped"),
            drives: bench.port("link_drives"),
            fault: bench.port("link_fault"),
            is_skipping: false,
            has_driven: false,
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
        Ok(())
    }

    #[inline]
    pub fn cycle(&mut self, bench: &mut Bench) -> Result<()> {
        self.has_driven = bench.is_high(self.drives);
        bench.cycle()?;
        if std::mem::take(&mut self.is_skipping) {
            bench.set(self.skipped, 0_u32);
        }
        for image in self.images.iter_mut().filter(|it| bench.is_high(it.writes)) {
            image.cells[bench.get(image.cell) as usize] = bench.get(image.written);
        }
        Ok(())
    }

    /// They pass with the next cycle.
    pub fn skip(&mut self, bench: &mut Bench, cycles: u64) {
        bench.set(self.skipped, cycles as u32);
        self.is_skipping = true;
    }

    /// Runs the scan that the model has just made, and waits for the next.
    pub fn follow(&mut self, bench: &mut Bench, link: &Link) -> Result<ControlFlow<Trouble>> {
        for &(signal, port) in &self.inputs {
            bench.set_line(port, &self.project.signals[signal].line, link.image[signal]);
        }
        let (period, duration) =
            (self.compiled.blueprint.period, self.compiled.blueprint.scan_cycles());
        (0..duration).try_for_each(|_| self.cycle(bench))?;
        if let Some(trouble) = self.difference(bench, link) {
            return Ok(ControlFlow::Break(trouble));
        }
        if let (Some(idle), None) = (period.checked_sub(duration + 1), &link.fault) {
            self.skip(bench, idle as u64);
            bench.skip(idle as u64);
            self.cycle(bench)?;
        }
        Ok(ControlFlow::Continue(()))
    }

    /// For the cycle in which the outputs of the model's last scan are to appear.
    pub fn difference(&self, bench: &Bench, link: &Link) -> Option<Trouble> {
        let fault = match (&link.fault, link.timing.duration > link.timing.period) {
            (None, _) => LinkFault::NoFault,
            (_, true) => LinkFault::Overrun,
            (_, false) => LinkFault::OutOfRange,
        };
        let (station, span, what) = if bench.get(self.fault) != fault as u32 {
            let (station, span) = self.failed_check(bench);
            (
                station,
                span,
                format!(
                    "the link's fault is {} in the hardware and {} in the model",
                    bench.get(self.fault),
                    fault as u32
                ),
            )
        } else if !self.has_driven && fault != LinkFault::Overrun {
            (
                self.compiled.cores[0].station,
                Span::default(),
                "the hardware's scan does not end when it should".into(),
            )
        } else {
            self.different_coil(bench, link)?
        };
        let time = Time((link.scans - 1) * link.timing.period.0);
        Some(Trouble {
            station,
            problem: mismatch(span, &format!("in scan {}, at {time}, {what}", link.scans - 1)),
        })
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
        failed.unwrap_or((self.compiled.cores[0].station, Span::default()))
    }

    fn different_coil(&self, bench: &Bench, link: &Link) -> Option<(usize, Span, String)> {
        let signals = &self.project.signals;
        let in_images = self.compiled.coils.iter().filter(|_| link.fault.is_none()).map(
            |(&signal, &(core, cell))| {
                let word = self.images[core].cells[cell] as i32;
                (signal, if signals[signal].line.width.is_none() { word & 1 } else { word })
            },
        );
        let on_terminals = self
            .terminals
            .iter()
            .map(|&(signal, port)| (signal, bench.line(port, &signals[signal].line)));
        let (signal, found) =
            in_images.chain(on_terminals).find(|&(signal, found)| found != link.image[signal])?;
        let Driver::Coil { station, variable, .. } = signals[signal].driver else {
            unreachable!("it is a coil")
        };
        let ladder = &self.project.ladders().find(|it| it.0 == station)?.1.ladder;
        let what = format!(
            "{} is {found} in the hardware and {} in the model",
            signals[signal].line.name, link.image[signal]
        );
        Some((station, ladder.writers()[variable].unwrap_or_default(), what))
    }
}
