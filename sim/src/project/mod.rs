//! Simulates a project, and compares it with its model: a lone rule controller decision by
//! decision, ladders without a flag bus scan by scan, and any other project in lock-step.

mod checks;
mod estimate;
mod lock_step;
mod run;

use anyhow::Result;
use rulefab_compile::project::{CompiledProject, port_names};
use rulefab_lang::project::Project;
use rulefab_model::project::{self as model, History, Pace, Scenario, System};

pub use estimate::expected_cycles;
use lock_step::Hardware;
pub use run::{ControllerRun, Run};

use crate::engine::RESET_CYCLES;
use crate::rules::controller;
use crate::{Bench, Setup, ladder};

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
