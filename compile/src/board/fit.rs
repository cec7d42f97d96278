//! Fits a program into the design that is on a board.

use anyhow::{Context, Result, ensure};
use rulefab_lang::project::{Backend, Project};
use rulefab_lang::rules::{Facts, Program};

use super::{Hosted, Room, wiring};
use crate::project::{self, CompiledProject};
use crate::rules::{self, CompiledDatalog, Options, Size};

const DOES_NOT_FIT: &str = "the program does not fit the design on the board, so build it again";
pub const LOGIC_NEEDS_A_BUILD: &str =
    "a ladder in logic is part of the bitstream, so it needs a new build";

/// Whether some ladder is logic on any board.
pub fn asks_for_logic(project: &Project) -> bool {
    project.ladders().any(|(station, linked)| {
        project.stations[station].backend == Some(Backend::Logic) || linked.ladder.is_fine()
    })
}

impl Room {
    pub fn fit_project(&self, project: &Project, options: &Options) -> Result<CompiledProject> {
        let fit = || {
            ensure!(self.datalog.is_none(), "the design is for a .dl program");
            ensure!(wiring::signals(project) == self.wiring[0], wiring::ASPECTS[0]);
            let cores = self.link.as_ref().map(|link| link.cores.len());
            let is_split = project.ladders().count() == 1 && !asks_for_logic(project);
            let cores = cores.filter(|&cores| cores > 0 && is_split);
            let compiled = project::compile_within(
                project,
                &Options { cores, revision: self.revision, ..options.clone() },
                self.clock_mhz,
                Some(self),
            )?;
            let checksums = wiring::checksums(project, &compiled);
            let has_logic = compiled.blueprint.has_logic();
            ensure!(!has_logic || checksums[2] == self.wiring[2], LOGIC_NEEDS_A_BUILD);
            for ((checksum, fixed), aspect) in
                checksums.into_iter().zip(self.wiring).zip(wiring::ASPECTS)
            {
                ensure!(checksum == fixed, aspect);
            }
            compiled.refuse_overrun(project)?;
            Ok(compiled)
        };
        fit().context(DOES_NOT_FIT)
    }

    /// For a project that has been fitted to it.
    pub fn host(&self, project: &Project, compiled: &CompiledProject) -> Result<Hosted> {
        Hosted::project_in_revision(project, compiled, self.clock_mhz, self.revision)
    }

    pub fn fit_datalog(
        &self,
        program: &Program,
        sample: Option<&Facts>,
    ) -> Result<CompiledDatalog> {
        let sizes = self
            .datalog
            .as_ref()
            .context("the design is not for a .dl program")
            .context(DOES_NOT_FIT)?;
        let options = Options {
            revision: self.revision,
            join_units: sizes.join_units,
            sizes: Size::of_engine(sizes).into_iter().collect(),
            ..Options::default()
        };
        rules::compile(program, sample, &options).context(DOES_NOT_FIT)
    }
}
