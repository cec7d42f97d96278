//! The meaning of a project: its controllers, wires and flag bus over time.

mod companion;
mod deadlock;
mod history;
mod ideal_rules;
mod idle_detection;
mod ladders_alone;
mod recorder;
mod rules_alone;
mod run;
mod scenario;
mod system;

use std::ops::ControlFlow;

use rulefab_lang::project::Project;

use crate::ladder::Timing;
use crate::rules::{Trigger, triggers};
pub use companion::{Companion, StationTrigger};
pub use history::{Decided, Halt, History, IdealRun, Sent, StepStart};
pub use ideal_rules::IdealRules;
pub use ladders_alone::{Stretch, run_ladders};
pub use run::{Pace, run};
pub use scenario::Scenario;
pub use system::{CYCLES_TO_OUTPUTS_OFF, System};

/// Runs the model alone. `timing` is that of the ladders, if there are any.
pub fn run_ideally(project: &Project, timing: Option<Timing>, scenario: Scenario) -> IdealRun {
    if let Some(controller) = project.rules_alone() {
        return rules_alone::run(project, controller, scenario);
    }
    let mut rules = IdealRules::new(project);
    let Ok(history) = match timing.filter(|_| !project.has_flag_bus) {
        Some(timing) => run_ladders(project, timing, scenario, |_| Ok(ControlFlow::Continue(()))),
        None => run(project, timing, scenario, Pace::SkipWaits, &mut rules),
    };
    IdealRun { history, decisions: rules.decisions }
}

/// Those that the rule controller at that station gets in a run of the model.
pub fn triggers_of(
    project: &Project,
    station: usize,
    timing: Option<Timing>,
    scenario: Scenario,
) -> Vec<Trigger> {
    if let Some(controller) = project.rules_alone() {
        // No decision can bring one about, so none need be made.
        return triggers(controller, scenario.inputs).collect();
    }
    let decisions = run_ideally(project, timing, scenario).decisions.into_iter();
    decisions.filter(|decided| decided.station == station).map(|decided| decided.trigger).collect()
}
