//! The result of simulating a project.

use anyhow::Result;
use rulefab_lang::Problem;
use rulefab_model::Trouble;
use rulefab_model::project::History;

use crate::rules::controller;
use crate::{Bench, ladder};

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

impl Run {
    pub(super) fn finish(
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
