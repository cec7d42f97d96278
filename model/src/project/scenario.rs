//! What happens to a project in one run, and what is kept of it.

use std::sync::mpsc::SyncSender;

use rulefab_lang::Time;
use rulefab_lang::limits::{LONGEST_RUN, MOST_TICKS};
use rulefab_lang::project::{Project, SignalId};
use rulefab_lang::trace::{Moment, Rows};

use crate::ladder::Timing;
use crate::plant::{self, Failure, World};

#[derive(Clone)]
pub struct Scenario<'a> {
    pub inputs: Rows<'a>,
    /// Without it, the run ends when the last input has had its effects.
    pub until: Option<Time>,
    /// In the order of time.
    pub failures: &'a [Failure],
    /// The trace has the inputs too, as it has anyway with a plant or a failure.
    pub records_inputs: bool,
    /// Gets each row of the trace but the last. The history then keeps only the beginning.
    pub listener: Option<SyncSender<Moment>>,
}

impl<'a> Scenario<'a> {
    pub fn new(inputs: impl Into<Rows<'a>>, until: Option<Time>) -> Self {
        Self { inputs: inputs.into(), until, failures: &[], records_inputs: false, listener: None }
    }

    /// The signals of the run's trace.
    pub fn columns(&self, project: &Project) -> Vec<String> {
        if let Some(controller) = project.rules_alone() {
            return controller.output_signals();
        }
        let recorded = &project.signals[self.first_recorded(project)..];
        recorded.iter().map(|signal| signal.declared.name.clone()).collect()
    }

    /// For each of those columns, the decimals of its signal.
    pub fn decimals(&self, project: &Project) -> Vec<u32> {
        if let Some(controller) = project.rules_alone() {
            return vec![0; controller.output_signals().len()];
        }
        let recorded = &project.signals[self.first_recorded(project)..];
        recorded.iter().map(|signal| signal.declared.decimals).collect()
    }

    /// Refuses a run that has too many scans, or moves of the plant: neither can be skipped.
    pub fn check_length(&self, project: &Project, timing: Option<Timing>) -> Result<(), String> {
        // A rule controller by itself does nothing after its last input.
        let until = self.until.filter(|_| project.rules_alone().is_none());
        let end = until.unwrap_or(self.inputs.end());
        if end > LONGEST_RUN {
            return Err("the run is longer than a year: end it sooner with --until".into());
        }
        let scans = timing.map(|timing| ("scans", timing.period));
        let moves = project.plant.as_ref().map(|_| ("moves of the plant", Time(plant::TICK)));
        for (what, period) in scans.into_iter().chain(moves) {
            let (count, longest) = (end.0 / period.0, Time(period.0.saturating_mul(MOST_TICKS)));
            if count > MOST_TICKS {
                return Err(format!(
                    "the run has {count} {what}, and the most is {MOST_TICKS}: end it by {longest} with --until"
                ));
            }
        }
        Ok(())
    }

    pub(super) fn first_recorded(&self, project: &Project) -> SignalId {
        let has_inputs =
            self.records_inputs || project.plant.is_some() || !self.failures.is_empty();
        if has_inputs { 0 } else { project.input_signals().len() }
    }

    pub fn world(&self, project: &'a Project) -> World<'a> {
        World::new(project, self.inputs.clone(), self.failures)
    }
}
