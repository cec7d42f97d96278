//! Simulates a rule controller on a trace of its inputs.

mod observer;
mod verdict;

use anyhow::{Result, ensure};
use rulefab_compile::rules::CompiledController;
use rulefab_hdl::rules::controller::RuleController;
use rulefab_lang::rules::Controller;
use rulefab_lang::trace::Trace;
use rulefab_lang::{Problem, Time};
use rulefab_model::rules::{Command, Trigger, triggers};

use super::{Profile, Profiler};
use crate::{Bench, CYCLE_NANOSECONDS, Setup};
use observer::Observer;

const RESET_CYCLES: usize = 4;

#[derive(Clone, Debug)]
pub struct Run {
    pub decisions: Vec<Decision>,
    /// The triggers that found the queue full.
    pub overruns: Vec<Trigger>,
    pub outputs: Trace,
    /// The first difference from the model.
    pub mismatch: Option<Problem>,
    pub profile: Option<Profile>,
    pub simulated_cycles: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision {
    pub trigger: Trigger,
    /// Whether the controller had nothing else to do when the trigger came.
    pub found_it_ready: bool,
    /// Each with the cycles from the trigger until it was on its line.
    pub commands: Vec<(Command, u64)>,
    /// From the trigger to the end.
    pub cycles: u64,
    pub fault: Option<Problem>,
}

/// What to do while the controller only waits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Idle {
    Skip,
    Simulate,
}

/// A rough count of the cycles that [`simulate`] runs.
pub fn expected_cycles(
    controller: &Controller,
    compiled: &CompiledController,
    inputs: &Trace,
) -> u64 {
    const A_DECISION: usize = 500;
    (triggers(controller, inputs).len()
        * (compiled.blueprint.sizes.engine.clear_cycles() + A_DECISION)) as u64
}

/// Time 0 is when the controller is first ready. The run ends when it is idle after the last row.
pub fn simulate(
    controller: &Controller,
    compiled: &CompiledController,
    inputs: &Trace,
    idle: Idle,
    setup: &Setup,
) -> Result<Run> {
    for pair in inputs.rows.windows(2) {
        ensure!(
            cycle_of(pair[0].time) < cycle_of(pair[1].time),
            "the inputs at {} and {} fall in one clock cycle, so the hardware would miss the first: keep rows {CYCLE_NANOSECONDS} ns apart",
            pair[0].time,
            pair[1].time
        );
    }
    let design = RuleController::new(&compiled.blueprint);
    let mut bench = Bench::with_line_names(design, &compiled.port_names(controller), setup)?;
    let (reset, is_idle, lines) = (bench.port("reset"), bench.port("idle"), bench.ports("inputs"));
    bench.set(reset, true);
    (0..RESET_CYCLES).try_for_each(|_| bench.cycle())?;
    bench.set(reset, false);
    while !bench.is_high(is_idle) {
        bench.cycle()?;
    }

    let sizes = &compiled.blueprint.sizes;
    let profiler = setup.profile.then(|| {
        Profiler::new(&bench, &compiled.program, &compiled.origins, &sizes.engine)
            .with_controller(&bench, sizes)
    });
    let mut observer =
        Observer::new(&bench, controller, compiled, triggers(controller, inputs), profiler);
    for row in &inputs.rows {
        while observer.now < cycle_of(row.time) {
            if idle == Idle::Skip && bench.is_high(is_idle) {
                bench.skip(cycle_of(row.time) - observer.now);
                observer.now = cycle_of(row.time);
            } else {
                observer.cycle(&mut bench)?;
            }
        }
        for (&port, &input) in lines.iter().zip(&compiled.inputs) {
            let bits = controller.inputs[input].line.width.map_or(1, |width| width.bits);
            bench.set(port, row.values[input] as u32 & u32::MAX >> (32 - bits));
        }
        observer.cycle(&mut bench)?;
    }
    while !bench.is_high(is_idle) {
        observer.cycle(&mut bench)?;
    }
    let run = verdict::judge(controller, compiled, observer.finish(&bench), bench.cycles());
    bench.finish()?;
    Ok(run)
}

/// What to tell the user of one of [`Run::overruns`].
pub fn overrun(controller: &Controller, trigger: &Trigger) -> Problem {
    Problem::new(
        controller.groups[trigger.group].span,
        "overrun: the queue was full, so the trigger was counted and not served",
    )
    .help("raise `--size queue`, or keep triggers as far apart as `check` says")
}

/// The first cycle that sees an input of this time.
fn cycle_of(time: Time) -> u64 {
    time.0.div_ceil(CYCLE_NANOSECONDS)
}
