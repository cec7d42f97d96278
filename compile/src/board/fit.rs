//! Fits a program into the design that is on a board.

use anyhow::{Context, Result, ensure};
use rulefab_lang::project::Project;
use rulefab_lang::rules::{Facts, Program};

use super::{Hosted, Room, wiring};
use crate::project::{self, CompiledProject};
use crate::rules::{self, CompiledDatalog, Options, Size};

const DOES_NOT_FIT: &str = "the program does not fit the design on the board, so build it again";

impl Room {
    pub fn fit_project(&self, project: &Project, options: &Options) -> Result<CompiledProject> {
        let fit = || {
            ensure!(self.datalog.is_none(), "the design is for a .dl program");
            ensure!(wiring::signals(project) == self.wiring[0], wiring::ASPECTS[0]);
            let cores = self
                .link
                .as_ref()
                .map(|link| link.cores.len())
                .filter(|_| project.ladders().count() == 1);
            let compiled = project::compile_within(
                project,
                &Options { cores, revision: self.revision, ..options.clone() },
                self.clock_mhz,
                Some(self),
            )?;
            for ((checksum, fixed), aspect) in wiring::checksums(project, &compiled)
                .into_iter()
                .zip(self.wiring)
                .zip(wiring::ASPECTS)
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
