//! Lock-step co-simulation of a project that has a flag bus: the hardware and the model are
//! compared in every cycle.
//!
//! The model does not say how long a decision takes. It takes the time of each from the hardware,
//! and the commands are compared apart.

use std::ops::ControlFlow;

use anyhow::Result;
use rulefab_compile::project::CompiledProject;
use rulefab_compile::rules::CompiledController;
use rulefab_hdl::project::{Source, signal_port};
use rulefab_lang::project::{Driver, Program, Project};
use rulefab_lang::rules::Controller;
use rulefab_lang::{FlagWrite, Span};
use rulefab_model::Trouble;
use rulefab_model::project::{Companion, StationTrigger, System};

use super::checks::{Check, bus_checks, sequencer_checks};
use super::run::ControllerRun;
use crate::bench::SignalPort;
use crate::ladder::Expected;
use crate::rules::controller::Observer;
use crate::rules::mismatch;
use crate::{Bench, CLOCK_MHZ, PortId, Setup, ladder};

pub struct Hardware<'a> {
    pub bench: Bench,
    skipped: PortId,
    /// Those that are on wires.
    signals: Vec<SignalPort>,
    /// Those of them that a fault turns off.
    output_pins: Vec<PortId>,
    pub link: Option<ladder::Observer<'a>>,
    rules: Vec<Rules<'a>>,
    /// What has become of `rules` when the run is over.
    pub controllers: Vec<ControllerRun>,
    checks: Vec<Check>,
    pub mismatch: Option<Trouble>,
}

impl<'a> Hardware<'a> {
    pub fn new(
        mut bench: Bench,
        link: Option<ladder::Observer<'a>>,
        project: &'a Project,
        compiled: &'a CompiledProject,
        setup: &Setup,
    ) -> Self {
        let wired = (0..project.signals.len())
            .filter(|&signal| !matches!(compiled.blueprint.signals[signal], Source::Image));
        let signals: Vec<_> = wired
            .map(|signal| SignalPort { signal, port: bench.port(&signal_port(signal)) })
            .collect();
        let mut checks = bus_checks(&bench);
        for &SignalPort { signal: id, port } in &signals {
            let signal = &project.signals[id];
            if let (
                Driver::Output(station, _)
                | Driver::Flag(station, _)
                | Driver::Coil { station, .. },
                None,
            ) = (signal.driver, signal.declared.width)
            {
                checks.push(Check {
                    port,
                    name: signal.declared.name.clone(),
                    station,
                    expected: Box::new(move |system| system.signals[id] as u32),
                });
            }
        }
        let mut rules = Vec::new();
        for (id, station) in project.stations.iter().enumerate() {
            bench.within(&compiled.blueprint.machines[id].prefix(), |bench| {
                match (&station.program, &compiled.controllers[id]) {
                    (Program::Rules(controller), Some(compiled)) => {
                        rules.push(Rules::new(bench, id, controller, compiled, setup))
                    }
                    (Program::Ladder(_), _) => {}
                    _ => checks.extend(sequencer_checks(bench, id)),
                }
            });
        }
        let pinned = project.pinned_outputs();
        let output_pins = signals.iter().filter(|wired| pinned.contains(&wired.signal));
        Self {
            skipped: bench.port("skipped"),
            output_pins: output_pins.map(|wired| wired.port).collect(),
            bench,
            signals,
            link,
            rules,
            controllers: Vec::new(),
            checks,
            mismatch: None,
        }
    }

    pub fn judge_rules(&mut self) {
        for Rules { station, compiled, observer, .. } in self.rules.drain(..) {
            self.controllers
                .push(ControllerRun { station, run: observer.judge(&self.bench, compiled) });
        }
    }

    fn edge(&mut self) -> Result<()> {
        match &mut self.link {
            Some(link) => link.cycle(&mut self.bench)?,
            None => self.bench.cycle()?,
        }
        self.bench.set(self.skipped, 0_u32);
        Ok(())
    }

    pub fn compare(&mut self, system: &System) {
        let differs = self
            .checks
            .iter()
            .find(|Check { port, expected, .. }| self.bench.get(*port) != expected(system));
        if let (None, Some(Check { port, name, station, expected })) = (&self.mismatch, differs) {
            let (time, found) = (system.time(), self.bench.get(*port));
            let step = system
                .running()
                .find(|&(id, ..)| id == *station)
                .map(|(_, sequence, sequencer)| sequence.steps[sequencer.step].span);
            let what = format!(
                "at {time}, cycle {}, {name} is {found} in the hardware and {} in the model",
                system.now,
                expected(system)
            );
            self.mismatch = Some(Trouble {
                station: *station,
                problem: mismatch(step.unwrap_or(Span::default()), &what),
            });
        }
    }
}

impl Companion for Hardware<'_> {
    type Error = anyhow::Error;

    fn cycle(
        &mut self,
        system: &mut System,
        triggers: Vec<StationTrigger>,
    ) -> Result<ControlFlow<()>> {
        let signals = &system.project.signals;
        for &SignalPort { signal: id, port } in
            self.signals.iter().take_while(|wired| signals[wired.signal].driver == Driver::Outside)
        {
            self.bench.set_signal(port, &signals[id].declared, system.signals[id]);
        }
        for rules in &mut self.rules {
            let due = triggers.iter().filter(|risen| risen.station == rules.station);
            rules.observer.expect(due.map(|risen| risen.trigger.clone()));
            rules.observer.before_edge(&self.bench);
        }
        if system.outputs_off_from == Some(system.now + 1) {
            self.bench.hold_off(&self.output_pins);
        }
        self.edge()?;
        let ends_a_scan = system.scan_ends == Some(system.now + 1);
        system.advance();
        if let (Some(observer), Some(link)) = (&self.link, &system.link) {
            let of_scan = ends_a_scan
                .then(|| observer.difference(&self.bench, &Expected::of(link)))
                .flatten();
            self.mismatch = self
                .mismatch
                .take()
                .or(of_scan)
                .or_else(|| observer.different_axis(&self.bench, link));
        }

        for rules in &mut self.rules {
            rules.observer.after_edge(&self.bench)?;
            if rules.observer.has_just_faulted() {
                system.fault();
            }
            if rules.observer.has_just_committed() {
                let commanded =
                    rules.flag_outputs.iter().filter(|output| self.bench.is_high(output.port));
                system.send(rules.station, commanded.map(|output| output.write));
            }
        }
        for &SignalPort { signal: id, port } in &self.signals {
            if let Driver::Output(station, _) | Driver::Strobe(station, _) = signals[id].driver
                && system.sequencers[station].is_none()
            {
                system.set(id, self.bench.signal(port, &signals[id].declared));
            }
        }
        self.compare(system);
        Ok(if self.mismatch.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    fn is_idle(&self, station: usize) -> bool {
        self.rules
            .iter()
            .all(|rules| rules.station != station || rules.observer.is_idle(&self.bench))
    }

    fn skip(&mut self, system: &System, mut microseconds: u32) -> Result<()> {
        let cycles_of = |microseconds| u64::from(microseconds) * u64::from(CLOCK_MHZ);
        for rules in &mut self.rules {
            rules.observer.now += cycles_of(microseconds);
        }
        while microseconds > 0
            && (system.scan_ends.is_some()
                || self.link.as_ref().is_some_and(|link| link.is_watching(&self.bench)))
        {
            (0..CLOCK_MHZ).try_for_each(|_| self.edge())?;
            microseconds -= 1;
        }
        let cycles = cycles_of(microseconds);
        if let Some(link) = &mut self.link {
            link.skip(&mut self.bench, cycles);
        }
        self.bench.set(self.skipped, microseconds);
        self.bench.skip(cycles)
    }

    /// Ends the scan under way, as only then does a fault in it show.
    fn finish(&mut self, system: &System) -> Result<()> {
        self.judge_rules();
        let (Some(link), Some(scan_ends)) = (&system.link, system.scan_ends) else { return Ok(()) };
        (system.now..scan_ends).try_for_each(|_| self.edge())?;
        self.mismatch = self
            .link
            .as_ref()
            .and_then(|observer| observer.different_fault(&self.bench, &Expected::of(link)));
        Ok(())
    }
}

struct Rules<'a> {
    station: usize,
    compiled: &'a CompiledController,
    observer: Observer<'a>,
    flag_outputs: Vec<FlagOutput>,
}

/// An on/off output of a rule controller that commands a flag write.
struct FlagOutput {
    port: PortId,
    write: FlagWrite,
}

impl<'a> Rules<'a> {
    fn new(
        bench: &Bench,
        station: usize,
        controller: &'a Controller,
        compiled: &'a CompiledController,
        setup: &Setup,
    ) -> Self {
        let on_off = bench.ports("on_off").into_iter().zip(&compiled.on_off);
        let flag_outputs = on_off
            .filter_map(|(port, &output)| {
                Some(FlagOutput { port, write: controller.outputs[output].flag? })
            })
            .collect();
        Self {
            station,
            compiled,
            observer: Observer::new(bench, controller, compiled, setup),
            flag_outputs,
        }
    }
}
