//! Simulates a rule controller on a trace of its inputs.

mod observer;
mod referee;
mod seen;
mod verdict;

use anyhow::{Result, ensure};
use rulefab_compile::rules::CompiledController;
use rulefab_files::Spool;
use rulefab_hdl::rules::controller::RuleController;
use rulefab_lang::rules::Controller;
use rulefab_lang::trace::{Moment, Rows};
use rulefab_lang::{Problem, Time};
use rulefab_model::project::{CYCLES_TO_OUTPUTS_OFF, Pace};
use rulefab_model::rules::{Trigger, risen, triggers};
use serde::{Deserialize, Serialize};

use super::Profile;
use crate::engine::RESET_CYCLES;
use crate::{Bench, CYCLE_NANOSECONDS, Setup, cycle_of};
pub(crate) use observer::Observer;
pub use seen::TimedCommand;

/// With the emptying of the tables after it.
pub(crate) const CYCLES_OF_A_TYPICAL_DECISION: u64 = 750;

#[derive(Clone, Debug)]
pub struct Run {
    pub decisions: Vec<Decision>,
    /// The triggers that found the queue full.
    pub overruns: Spool<Trigger>,
    /// The trace of the output pins, which stay off after a fault.
    pub outputs: Spool<Moment>,
    /// The first difference from the model.
    pub mismatch: Option<Problem>,
    /// A decision had a fault that follows from the sizes, and that the model does not have.
    pub is_too_small: bool,
    pub profile: Option<Profile>,
    pub simulated_cycles: u64,
}

impl Run {
    /// Every decision gave the model's commands, or had the model's fault.
    pub fn matches_model(&self) -> bool {
        self.mismatch.is_none() && !self.is_too_small
    }

    /// In cycles.
    pub fn slowest_decision(&self) -> u64 {
        self.decisions.iter().map(|decision| decision.cycles).max().unwrap_or(0)
    }

    /// When its first fault turned the output pins off.
    pub fn held_off_from(&self) -> Option<Time> {
        let faulted = self.decisions.iter().find(|decision| decision.fault.is_some())?;
        let cycle = cycle_of(faulted.trigger.time) + faulted.cycles + CYCLES_TO_OUTPUTS_OFF;
        Some(Time(cycle * CYCLE_NANOSECONDS))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Decision {
    pub trigger: Trigger,
    /// Whether the controller had nothing else to do when the trigger came.
    pub found_it_ready: bool,
    pub commands: Vec<TimedCommand>,
    /// From the trigger to the end.
    pub cycles: u64,
    pub fault: Option<Problem>,
}

/// A rough count of the cycles that [`simulate`] runs.
pub fn expected_cycles(controller: &Controller, inputs: Rows) -> u64 {
    triggers(controller, inputs).count() as u64 * CYCLES_OF_A_TYPICAL_DECISION
}

/// Time 0 is when the controller is first ready. The run ends when it is idle after the last row.
pub fn simulate<'a>(
    controller: &Controller,
    compiled: &CompiledController,
    inputs: impl Into<Rows<'a>>,
    pace: Pace,
    setup: &Setup,
) -> Result<Run> {
    let inputs = inputs.into();
    check_spacing(inputs.clone())?;
    let design = RuleController::new(&compiled.blueprint);
    let mut bench = Bench::with_signal_names(design, &compiled.port_names(controller), setup)?;
    let (reset, is_idle) = (bench.port("reset"), bench.port("idle"));
    let input_ports = bench.ports("inputs");
    bench.set(reset, true);
    (0..RESET_CYCLES).try_for_each(|_| bench.cycle())?;
    bench.set(reset, false);
    while !bench.is_high(is_idle) {
        bench.cycle()?;
    }

    let mut observer = Observer::new(&bench, controller, compiled, setup);
    let mut before = vec![0; controller.inputs.len()];
    for row in inputs {
        while observer.now < cycle_of(row.time) {
            if pace == Pace::SkipWaits && observer.has_settled(&bench) {
                bench.skip(cycle_of(row.time) - observer.now)?;
                observer.now = cycle_of(row.time);
            } else {
                observer.cycle(&mut bench)?;
            }
        }
        for (&port, &input) in input_ports.iter().zip(&compiled.inputs) {
            bench.set_signal(port, &controller.inputs[input].signal, row.values[input]);
        }
        observer.expect(risen(controller, &before, &row.values, row.time));
        observer.cycle(&mut bench)?;
        before = row.values;
    }
    while !observer.has_settled(&bench) {
        observer.cycle(&mut bench)?;
    }
    let run = observer.judge(&bench, compiled);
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

pub(crate) fn check_spacing(inputs: Rows) -> Result<()> {
    let mut before = None;
    for Moment { time, .. } in inputs {
        if let Some(before) = before.replace(time) {
            ensure!(
                cycle_of(before) < cycle_of(time),
                "the inputs at {before} and {time} fall in one clock cycle, so the hardware would miss the first: keep rows {CYCLE_NANOSECONDS} ns apart"
            );
        }
    }
    Ok(())
}
