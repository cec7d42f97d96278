//! Simulates a project in lock-step with its model, and compares the two in every cycle.
//!
//! The model does not say how long a decision takes. It takes the time of each from the hardware,
//! and the commands are compared apart.

mod estimate;

use std::ops::ControlFlow;

use anyhow::Result;
use rulefab_compile::project::{CompiledProject, port_names};
use rulefab_compile::rules::CompiledController;
use rulefab_hdl::project::{Source, signal_port};
use rulefab_lang::project::{Driver, Program, Project, SignalId};
use rulefab_lang::rules::Controller;
use rulefab_lang::{FlagWrite, Problem, Span};
use rulefab_model::Trouble;
use rulefab_model::project::{self as model, Companion, History, Pace, Scenario, System};
use rulefab_model::rules::Trigger;
use rulefab_model::steps::Outcome;

pub use estimate::expected_cycles;

use crate::engine::RESET_CYCLES;
use crate::ladder;
use crate::rules::controller::{self, Observer};
use crate::rules::mismatch;
use crate::{Bench, CLOCK_MHZ, PortId, Setup};

pub struct Run {
    /// As both the hardware and the model have it, up to a mismatch.
    pub history: History,
    /// Each station that runs rules, and its decisions.
    pub controllers: Vec<ControllerRun>,
    /// Between the hardware and the model. One between a chart and its ladder is in the history.
    pub mismatch: Option<Trouble>,
}

/// What the rule controller at one station did.
pub struct ControllerRun {
    pub station: usize,
    pub run: controller::Run,
}

/// Time 0 is the first cycle after reset, and for a rule controller by itself the first in which
/// it is ready.
pub fn simulate(
    project: &Project,
    compiled: &CompiledProject,
    scenario: Scenario,
    pace: Pace,
    setup: &Setup,
) -> Result<Run> {
    if let (Some(controller), [Some(compiled)]) = (project.rules_alone(), &compiled.controllers[..])
    {
        let run = controller::simulate(controller, compiled, scenario.inputs.clone(), pace, setup)?;
        let mut history = History::of_rules_alone(project, &scenario, run.outputs.iter());
        history.held_off_from = run.held_off_from();
        return Ok(Run {
            history,
            controllers: vec![ControllerRun { station: 0, run }],
            mismatch: None,
        });
    }
    if project.has_flag_bus {
        controller::check_spacing(scenario.inputs.clone())?;
    }
    let mut bench =
        Bench::with_signal_names(compiled.blueprint.for_simulation(), &port_names(project), setup)?;
    let reset = bench.port("reset");
    bench.set(reset, true);
    (0..RESET_CYCLES).try_for_each(|_| bench.cycle())?;
    bench.set(reset, false);
    let mut link =
        compiled.link.as_ref().map(|link| ladder::Observer::new(&mut bench, project, link));
    if let Some(link) = &mut link {
        link.start_up(&mut bench)?;
    }
    bench.cycle()?;

    let timing = compiled.link.as_ref().map(ladder::timing);
    if let (Some(observer), Some(timing), false) = (&mut link, timing, project.has_flag_bus) {
        let mut mismatch = None;
        let history = model::run_ladders(project, timing, scenario, |stretch| {
            anyhow::Ok(
                observer.follow(&mut bench, stretch)?.map_break(|trouble| mismatch = Some(trouble)),
            )
        })?;
        return Run::finish(bench, link, history, Vec::new(), mismatch);
    }
    let mut hardware = Hardware::new(bench, link, project, compiled, setup);
    hardware.compare(&System::new(project, timing));
    let history = model::run(project, timing, scenario, pace, &mut hardware)?;
    hardware.judge_rules();
    let Hardware { bench, link, controllers, mismatch, .. } = hardware;
    Run::finish(bench, link, history, controllers, mismatch)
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

/// A port that is compared with the model in every cycle.
struct Check {
    port: PortId,
    /// What a message calls it.
    name: String,
    station: usize,
    /// Its value in the model.
    expected: Box<dyn Fn(&System) -> u32>,
}

struct Hardware<'a> {
    bench: Bench,
    skipped: PortId,
    /// Those that are on wires.
    signals: Vec<(SignalId, PortId)>,
    /// Those of them that a fault turns off.
    output_pins: Vec<PortId>,
    link: Option<ladder::Observer<'a>>,
    rules: Vec<Rules<'a>>,
    /// What has become of `rules` when the run is over.
    controllers: Vec<ControllerRun>,
    checks: Vec<Check>,
    mismatch: Option<Trouble>,
}

impl<'a> Hardware<'a> {
    fn new(
        mut bench: Bench,
        link: Option<ladder::Observer<'a>>,
        project: &'a Project,
        compiled: &'a CompiledProject,
        setup: &Setup,
    ) -> Self {
        let wired = (0..project.signals.len())
            .filter(|&signal| !matches!(compiled.blueprint.signals[signal], Source::Image));
        let signals: Vec<_> =
            wired.map(|signal| (signal, bench.port(&signal_port(signal)))).collect();
        let mut checks = bus_checks(&bench);
        for &(id, port) in &signals {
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
        let output_pins = signals.iter().filter(|(id, _)| pinned.contains(id));
        Self {
            skipped: bench.port("skipped"),
            output_pins: output_pins.map(|&(_, port)| port).collect(),
            bench,
            signals,
            link,
            rules,
            controllers: Vec::new(),
            checks,
            mismatch: None,
        }
    }

    fn judge_rules(&mut self) {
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

    fn compare(&mut self, system: &System) {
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

fn sequencer_checks(bench: &Bench, station: usize) -> [Check; 3] {
    let check = |name: &str, read: fn(&rulefab_model::steps::Sequencer) -> u32| Check {
        port: bench.port(name),
        name: format!("`{name}`"),
        station,
        expected: Box::new(move |system| system.sequencers[station].as_ref().map_or(0, read)),
    };
    [
        check("step", |sequencer| sequencer.step as u32),
        check("completed", |sequencer| sequencer.after_end.into()),
        check("halted", |sequencer| sequencer.halted.into()),
    ]
}

fn bus_checks(bench: &Bench) -> Vec<Check> {
    let wire = |name: &str, read: fn(FlagWrite, Option<Outcome>) -> u32| {
        let expected = move |system: &System| {
            system
                .bus
                .transfer
                .map_or(0, |transfer| read(transfer.write, system.bus.outcomes[transfer.sender]))
        };
        Check {
            port: bench.port(&format!("bus_{name}")),
            name: format!("the bus's `{name}`"),
            station: 0,
            expected: Box::new(expected),
        }
    };
    let owners = bench.ports("bus_owners").into_iter().enumerate().map(|(station, port)| {
        let owns = move |system: &System| {
            system.bus.transfer.is_some_and(|transfer| transfer.sender == station).into()
        };
        Check { port, name: "owning the bus".into(), station, expected: Box::new(owns) }
    });
    let wires = [
        wire("busy", |_, _| 1),
        wire("machine", |write, _| write.machine.unwrap_or(0).into()),
        wire("flag", |write, _| write.flag.index() as u32),
        wire("level", |write, _| write.on.into()),
        wire("answer", |_, outcome| (outcome == Some(Outcome::Written)).into()),
        wire("timed_out", |_, outcome| (outcome == Some(Outcome::TimedOut)).into()),
    ];
    owners.chain(wires).collect()
}

impl Companion for Hardware<'_> {
    type Error = anyhow::Error;

    fn cycle(
        &mut self,
        system: &mut System,
        triggers: Vec<(usize, Trigger)>,
    ) -> Result<ControlFlow<()>> {
        let signals = &system.project.signals;
        for &(id, port) in
            self.signals.iter().take_while(|&&(id, _)| signals[id].driver == Driver::Outside)
        {
            self.bench.set_signal(port, &signals[id].declared, system.signals[id]);
        }
        for rules in &mut self.rules {
            let due = triggers.iter().filter(|(station, _)| *station == rules.station);
            rules.observer.expect(due.map(|(_, trigger)| trigger.clone()));
            rules.observer.before_edge(&self.bench);
        }
        if system.outputs_off_from == Some(system.now + 1) {
            self.bench.hold_off(&self.output_pins);
        }
        self.edge()?;
        let ends_a_scan = system.scan_ends == Some(system.now + 1);
        system.advance();
        if let (Some(observer), Some(link)) = (&self.link, &system.link) {
            let of_scan = ends_a_scan.then(|| observer.difference(&self.bench, link)).flatten();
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
        for &(id, port) in &self.signals {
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
        self.mismatch =
            self.link.as_ref().and_then(|observer| observer.different_fault(&self.bench, link));
        Ok(())
    }
}

impl Run {
    fn finish(
        mut bench: Bench,
        link: Option<ladder::Observer>,
        mut history: History,
        controllers: Vec<ControllerRun>,
        mut mismatch: Option<Trouble>,
    ) -> Result<Self> {
        if let (Some(mut link), None) = (link, &mismatch) {
            mismatch = link.take_findings(&mut bench, &mut history)?;
        }

        bench.finish()?;
        Ok(Run { history, controllers, mismatch })
    }

    /// Also when the hardware has a fault, if the model has the same.
    pub fn matches_model(&self) -> bool {
        self.mismatch.is_none()
            && self.history.disagreement.is_none()
            && self.controllers.iter().all(|controller| controller.run.matches_model())
    }

    /// Skipped ones too.
    pub fn cycles(&self) -> u64 {
        self.history.end.0 / crate::CYCLE_NANOSECONDS
    }

    /// Each with the station whose program it points into.
    pub fn mismatches(&self) -> impl Iterator<Item = (usize, &Problem)> {
        let of_rules = self
            .controllers
            .iter()
            .filter_map(|ControllerRun { station, run }| Some((*station, run.mismatch.as_ref()?)));
        self.mismatch.iter().map(|trouble| (trouble.station, &trouble.problem)).chain(of_rules)
    }
}
