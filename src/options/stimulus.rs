//! The options that say what happens to a controller, and for how long.

use std::path::PathBuf;

use anyhow::{Error, Result, ensure};
use clap::Args;
use rulefab_files::Spool;
use rulefab_lang::Time;
use rulefab_lang::project::Project;
use rulefab_lang::trace::Moment;
use rulefab_model::plant::Failure;
use rulefab_model::project::Scenario;

use super::{Input, TraceReader};
use crate::usage::{BadUsage, CONTROLLER, only_for};

#[derive(Args)]
#[group(skip)]
pub struct Stimulus {
    /// A trace of a controller's inputs [default: `inputs.csv` beside it]
    #[arg(long, value_name = "CSV")]
    inputs: Option<PathBuf>,
    #[command(flatten)]
    pub reader: TraceReader,
    /// End at this time, such as `10s` or `250ms`
    #[arg(long, value_name = "TIME")]
    pub until: Option<Time>,
    /// Break something: SENSOR=on, SENSOR=off, ACTUATOR=slow or ACTUATOR=stop, from a time such as `@3s`
    #[arg(long = "fault", value_name = "NAME=HOW@TIME")]
    faults: Vec<String>,
    /// The seed of the plant's jitter [default: what the project says]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

/// What those options ask for, read and checked.
#[derive(Default)]
pub struct Stimuli {
    pub rows: Spool<Moment>,
    pub failures: Vec<Failure>,
    pub until: Option<Time>,
}

impl Stimuli {
    pub fn scenario(&self) -> Scenario<'_> {
        Scenario { failures: &self.failures, ..Scenario::new(&self.rows, self.until) }
    }
}

impl Stimulus {
    /// Its options that only a simulated run can use.
    pub const OF_A_RUN: [&str; 4] = ["inputs", "until", "faults", "seed"];

    /// For a `.dl` program.
    pub fn refuse(&self) -> Result<()> {
        only_for(
            CONTROLLER,
            "--inputs and --until",
            self.inputs.is_some() || self.until.is_some(),
        )?;
        self.reader.refuse()?;
        self.refuse_plant()
    }

    fn refuse_plant(&self) -> Result<()> {
        only_for("a project", "--fault and --seed", !self.faults.is_empty() || self.seed.is_some())
    }

    /// Gives the plant its seed. A preset that the trace changes becomes an input of the project.
    pub fn read(&self, input: &Input, project: &mut Project) -> Result<Stimuli> {
        if project.rules_alone().is_some() {
            self.refuse_plant()?;
        }
        let failures = Failure::parse_all(&self.faults, project).map_err(BadUsage)?;
        match &mut project.plant {
            Some(plant) => plant.seed = self.seed.unwrap_or(plant.seed),
            None => only_for("a project with a plant", "--seed", self.seed.is_some())?,
        }
        let rows = self.reader.read(project, self.path(input)?.as_deref(), self.until)?;
        project.follow(&rows);
        let stimuli = Stimuli { rows, failures, until: self.until };
        stimuli.scenario().check_length(project, input.timing(project)?).map_err(Error::msg)?;
        Ok(stimuli)
    }

    fn path(&self, input: &Input) -> Result<Option<PathBuf>> {
        let beside = || Some(input.beside("inputs.csv")).filter(|beside| beside.is_file());
        let path = self.inputs.clone().or_else(beside);
        ensure!(
            path.is_some() || self.until.is_some(),
            BadUsage("give a trace of the inputs with --inputs, or a time with --until".into())
        );
        Ok(path)
    }
}
