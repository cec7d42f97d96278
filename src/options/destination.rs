//! The options that say where the results of `run` and `sim` go.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use rulefab_export::Listener;
use rulefab_files as files;
use rulefab_lang::Loaded;
use rulefab_lang::project::Project;
use rulefab_lang::rules::{Facts, Program, facts};
use rulefab_model::project::Scenario;

use crate::usage::{CONTROLLER, DATALOG, only_for};

#[derive(Args)]
pub struct Destination {
    /// Write each output relation of a `.dl` program to its file in this folder, rather than print it
    #[arg(short = 'D', long = "output-dir", value_name = "DIR")]
    folder: Option<PathBuf>,
    /// Write a trace of a controller's outputs
    #[arg(long, value_name = "CSV")]
    trace: Option<PathBuf>,
}

impl Destination {
    pub fn check(&self, loaded: &Loaded) -> Result<()> {
        match loaded {
            Loaded::Datalog(_) => only_for(CONTROLLER, "--trace", self.trace.is_some()),
            Loaded::Project(_) => only_for(DATALOG, "-D", self.folder.is_some()),
        }
    }

    /// Has the trace of that scenario written while it runs.
    pub fn listen(&self, project: &Project, scenario: &mut Scenario) -> Result<Listener> {
        let (listener, sender) = Listener::start(
            self.trace.as_deref(),
            &scenario.columns(project),
            &scenario.decimals(project),
        )?;
        scenario.listener = Some(sender);
        Ok(listener)
    }

    /// Writes the output relations to their files if there is a folder for them, and says whether.
    pub fn write_facts(&self, program: &Program, results: &Facts) -> Result<bool> {
        let Some(folder) = self.folder.as_deref().filter(|folder| *folder != Path::new("-")) else {
            return Ok(false);
        };
        for (relation, rows) in program.relations.iter().zip(results) {
            for file in &relation.outputs {
                files::write(&folder.join(&file.name), facts::format(rows, &file.delimiter))?;
            }
        }
        Ok(true)
    }
}
