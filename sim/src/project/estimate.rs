//! How long a simulation would be, for choosing its engine.

use std::ops::ControlFlow;

use anyhow::Result;
use rulefab_compile::project::CompiledProject;
use rulefab_lang::project::Project;
use rulefab_model::ladder::Timing;
use rulefab_model::project::{self as model, Companion, Pace, Scenario, StationTrigger, System};

use crate::rules::controller;
use crate::{CLOCK_MHZ, Engine, ladder};

/// One that comes between two scans.
const CYCLES_OF_A_ROW: u64 = 3;

/// Counts the cycles that [`super::simulate`] would run, roughly, and stops counting once they
/// are worth compiling for.
pub fn expected_cycles(project: &Project, compiled: &CompiledProject, scenario: Scenario) -> u64 {
    let timing = compiled.link.as_ref().map(ladder::timing);
    if let Some(controller) = project.rules_alone() {
        return controller::expected_cycles(controller, scenario.inputs);
    }
    if let (Some(Timing { period, duration }), false) = (timing, project.has_flag_bus) {
        let scans = scenario.until.unwrap_or(scenario.inputs.end()).0 / period.0;
        let of_rows = CYCLES_OF_A_ROW * scenario.inputs.len() as u64;
        return scans.saturating_mul(duration.0 / crate::CYCLE_NANOSECONDS).saturating_add(of_rows);
    }
    let mut counter = CycleCounter { rules: model::IdealRules::new(project), cycles: 0 };
    let Ok(_) = model::run(project, timing, scenario, Pace::SkipWaits, &mut counter);
    counter.cycles
}

/// Runs ideal rule controllers, and counts the cycles that the hardware would take.
struct CycleCounter<'a> {
    rules: model::IdealRules<'a>,
    cycles: u64,
}

impl Companion for CycleCounter<'_> {
    type Error = std::convert::Infallible;

    fn cycle(
        &mut self,
        system: &mut System,
        triggers: Vec<StationTrigger>,
    ) -> Result<ControlFlow<()>, Self::Error> {
        self.cycles += 1 + controller::CYCLES_OF_A_TYPICAL_DECISION * triggers.len() as u64;
        if self.cycles > Engine::CYCLES_WORTH_COMPILING {
            Ok(ControlFlow::Break(()))
        } else {
            self.rules.cycle(system, triggers)
        }
    }

    fn is_idle(&self, station: usize) -> bool {
        self.rules.is_idle(station)
    }

    fn skip(&mut self, system: &System, microseconds: u32) -> Result<(), Self::Error> {
        self.cycles +=
            system.scan_ends.map_or(0, |_| u64::from(microseconds) * u64::from(CLOCK_MHZ));
        Ok(())
    }
}
