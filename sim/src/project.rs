//! Simulates a project in lock-step with its model, and compares the two in every cycle.
//!
//! The model does not say how long a decision takes. It takes the time of each from the hardware,
//! and the commands are compared apart.

use std::ops::ControlFlow;

use anyhow::Result;
use rulefab_compile::project::{CompiledProject, port_names};
use rulefab_compile::rules::CompiledController;
use rulefab_hdl::project::signal_port;
use rulefab_lang::project::{Driver, Program, Project};
use rulefab_lang::rules::Controller;
use rulefab_lang::trace::Trace;
use rulefab_lang::{FlagWrite, Problem, Span, Time};
use rulefab_model::project::{self as model, Companion, History, Pace, System, Trouble};
use rulefab_model::rules::Trigger;
use rulefab_model::steps::Outcome;

use crate::rules::controller::{self, Observer, RESET_CYCLES};
use crate::rules::mismatch;
use crate::{Bench, CLOCK_MHZ, PortId, Setup};

pub struct Run {
    /// As both the hardware and the model have it, up to a mismatch.
    pub history: History,
    /// Each station that runs rules, and its decisions.
    pub controllers: Vec<(usize, controller::Run)>,
    pub mismatch: Option<Trouble>,
    pub simulated_cycles: u64,
}

/// Time 0 is the first cycle after reset.
pub fn simulate(
    project: &Project,
    compiled: &CompiledProject,
    inputs: &Trace,
    until: Option<Time>,
    pace: Pace,
    setup: &Setup,
) -> Result<Run> {
    controller::check_spacing(inputs)?;
    let mut bench =
        Bench::with_line_names(compiled.blueprint.for_simulation(), &port_names(project), setup)?;
    let reset = bench.port("reset");
    bench.set(reset, true);
    (0..RESET_CYCLES).try_for_each(|_| bench.cycle())?;
    bench.set(reset, false);
    bench.cycle()?;

    let mut hardware = Hardware::new(bench, project, compiled, setup);
    hardware.compare(&System::new(project));
    let history = model::run(project, inputs, until, pace, &mut hardware)?;
    let Hardware { bench, rules, mismatch, .. } = hardware;
    let controllers =
        rules.into_iter().map(|it| (it.station, it.observer.judge(&bench, it.compiled))).collect();
    let simulated_cycles = bench.cycles();
    bench.finish()?;
    Ok(Run { history, controllers, mismatch, simulated_cycles })
}

struct Rules<'a> {
    station: usize,
    compiled: &'a CompiledController,
    observer: Observer<'a>,
    flag_lines: Vec<(PortId, FlagWrite)>,
}

/// A port, what it is called in a message, its station, and what the model says of it.
type Check = (PortId, String, usize, Box<dyn Fn(&System) -> u32>);

struct Hardware<'a> {
    bench: Bench,
    skipped: PortId,
    signals: Vec<PortId>,
    rules: Vec<Rules<'a>>,
    checks: Vec<Check>,
    mismatch: Option<Trouble>,
}

impl<'a> Hardware<'a> {
    fn new(
        mut bench: Bench,
        project: &'a Project,
        compiled: &'a CompiledProject,
        setup: &Setup,
    ) -> Self {
        let signals: Vec<_> =
            (0..project.signals.len()).map(|signal| bench.port(&signal_port(signal))).collect();
        let mut checks = bus_checks(&bench);
        for (id, (signal, &port)) in project
            .signals
            .iter()
            .zip(&signals)
            .enumerate()
            .filter(|(_, it)| it.0.line.width.is_none())
        {
            if let Driver::Output(station, _) | Driver::Flag(station, _) = signal.driver {
                checks.push((
                    port,
                    signal.line.name.clone(),
                    station,
                    Box::new(move |system| system.signals[id] as u32),
                ));
            }
        }
        let mut rules = Vec::new();
        for (id, station) in project.stations.iter().enumerate() {
            bench.within(&compiled.blueprint.machines[id].prefix(), |bench| {
                match (&station.program, &compiled.controllers[id]) {
                    (Program::Rules(controller), Some(compiled)) => {
                        rules.push(Rules::new(bench, id, controller, compiled, setup))
                    }
                    _ => checks.extend(sequencer_checks(bench, id)),
                }
            });
        }
        Self { skipped: bench.port("skipped"), bench, signals, rules, checks, mismatch: None }
    }

    fn compare(&mut self, system: &System) {
        let differs = self
            .checks
            .iter()
            .find(|(port, .., expected)| self.bench.get(*port) != expected(system));
        if let (None, Some((port, name, station, expected))) = (&self.mismatch, differs) {
            let (time, found) = (system.time(), self.bench.get(*port));
            let step = system
                .running()
                .find(|it| it.0 == *station)
                .map(|(_, sequence, it)| sequence.steps[it.step].span);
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
        let lines = bench.ports("on_off").into_iter().zip(&compiled.on_off);
        let flag_lines = lines
            .filter_map(|(port, &output)| Some((port, controller.outputs[output].flag?)))
            .collect();
        Self {
            station,
            compiled,
            observer: Observer::new(bench, controller, compiled, setup),
            flag_lines,
        }
    }
}

fn sequencer_checks(bench: &Bench, station: usize) -> [Check; 3] {
    let check = |name: &str, read: fn(&rulefab_model::steps::Sequencer) -> u32| -> Check {
        (
            bench.port(name),
            format!("`{name}`"),
            station,
            Box::new(move |system| system.sequencers[station].as_ref().map_or(0, read)),
        )
    };
    [
        check("step", |it| it.step as u32),
        check("completed", |it| it.after_end.into()),
        check("halted", |it| it.halted.into()),
    ]
}

fn bus_checks(bench: &Bench) -> Vec<Check> {
    let line = |name: &str, read: fn(FlagWrite, Option<Outcome>) -> u32| -> Check {
        let expected = move |system: &System| {
            system.bus.transfer.map_or(0, |it| read(it.write, system.bus.outcomes[it.sender]))
        };
        (bench.port(&format!("bus_{name}")), format!("the bus's `{name}`"), 0, Box::new(expected))
    };
    let owners =
        bench.ports("bus_owners").into_iter().enumerate().map(|(station, port)| -> Check {
            let owns = move |system: &System| {
                system.bus.transfer.is_some_and(|it| it.sender == station).into()
            };
            (port, "owning the bus".into(), station, Box::new(owns))
        });
    let lines = [
        line("busy", |_, _| 1),
        line("machine", |write, _| write.machine.unwrap_or(0).into()),
        line("flag", |write, _| write.flag.index() as u32),
        line("level", |write, _| write.on.into()),
        line("answer", |_, outcome| (outcome == Some(Outcome::Written)).into()),
        line("timed_out", |_, outcome| (outcome == Some(Outcome::TimedOut)).into()),
    ];
    owners.chain(lines).collect()
}

impl Companion for Hardware<'_> {
    type Error = anyhow::Error;

    fn cycle(
        &mut self,
        system: &mut System,
        triggers: Vec<(usize, Trigger)>,
    ) -> Result<ControlFlow<()>> {
        let signals = || system.project.signals.iter().zip(&self.signals).enumerate();
        for (id, (signal, &port)) in
            signals().take_while(|(_, (signal, _))| signal.driver == Driver::Outside)
        {
            self.bench.set_line(port, &signal.line, system.signals[id]);
        }
        for rules in &mut self.rules {
            rules
                .observer
                .expect(triggers.iter().filter(|it| it.0 == rules.station).map(|it| it.1.clone()));
            rules.observer.before_edge(&self.bench);
        }
        self.bench.cycle()?;
        self.bench.set(self.skipped, 0_u32);
        system.advance();

        for rules in &mut self.rules {
            rules.observer.after_edge(&self.bench)?;
            if rules.observer.has_just_committed() {
                system.send(
                    rules.station,
                    rules.flag_lines.iter().filter(|it| self.bench.is_high(it.0)).map(|it| it.1),
                );
            }
        }
        for (id, (signal, &port)) in system.project.signals.iter().zip(&self.signals).enumerate() {
            if let Driver::Output(station, _) | Driver::Strobe(station, _) = signal.driver
                && system.sequencers[station].is_none()
            {
                system.set(id, self.bench.line(port, &signal.line));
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

    fn skip(&mut self, microseconds: u32) {
        let cycles = u64::from(microseconds) * u64::from(CLOCK_MHZ);
        self.bench.set(self.skipped, microseconds);
        self.bench.skip(cycles);
        self.rules.iter_mut().for_each(|rules| rules.observer.now += cycles);
    }
}

/// Counts the cycles that [`simulate`] would run, roughly, and stops counting at `enough`.
pub fn expected_cycles(project: &Project, inputs: &Trace, until: Option<Time>, enough: u64) -> u64 {
    struct Counter<'a>(model::IdealRules<'a>, u64, u64);
    impl Companion for Counter<'_> {
        type Error = std::convert::Infallible;

        fn cycle(
            &mut self,
            system: &mut System,
            triggers: Vec<(usize, Trigger)>,
        ) -> Result<ControlFlow<()>, Self::Error> {
            self.1 += 1 + controller::CYCLES_OF_A_TYPICAL_DECISION * triggers.len() as u64;
            if self.1 > self.2 {
                Ok(ControlFlow::Break(()))
            } else {
                self.0.cycle(system, triggers)
            }
        }

        fn is_idle(&self, station: usize) -> bool {
            self.0.is_idle(station)
        }

        fn skip(&mut self, _: u32) {}
    }
    let mut counter = Counter(model::IdealRules::new(project), 0, enough);
    let Ok(_) = model::run(project, inputs, until, Pace::SkipWaits, &mut counter);
    counter.1
}

impl Run {
    /// Skipped ones too.
    pub fn cycles(&self) -> u64 {
        self.history.end.0 / crate::CYCLE_NANOSECONDS
    }

    /// Each with the station whose program it points into.
    pub fn mismatches(&self) -> impl Iterator<Item = (usize, &Problem)> {
        let of_rules = self
            .controllers
            .iter()
            .filter_map(|(station, run)| Some((*station, run.mismatch.as_ref()?)));
        self.mismatch.iter().map(|it| (it.station, &it.problem)).chain(of_rules)
    }
}
