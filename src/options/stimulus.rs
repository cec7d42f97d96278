//! The arguments that say what happens to a controller, and for how long.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;
use rulefab_files::Spool;
use rulefab_files::tell;
use rulefab_lang::limits::LONGEST_RUN;
use rulefab_lang::project::read_recording;
use rulefab_lang::project::{Project, SignalId};
use rulefab_lang::trace::{self, Moment, Trace};
use rulefab_lang::{Signal, Source, Time, TimeUnit};
use rulefab_model::plant::Failure;
use rulefab_model::project::Scenario;

use crate::options::input::{CONTROLLER, Input, only_for};
use crate::results::outcome::BadUsage;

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

#[derive(Args)]
pub struct TraceReader {
    /// The unit of a trace's times, if their heading has none: `s`, `ms`, `us` or `ns`
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<TimeUnit>,
}

impl Stimulus {
    /// Its arguments that only a simulated run can use.
    pub const OF_A_RUN: [&str; 4] = ["inputs", "until", "faults", "seed"];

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

    /// A preset that the trace changes becomes an input of the project.
    pub fn read_for(&self, input: &Input, project: &mut Project) -> Result<Stimuli> {
        let failures = Failure::parse_all(&self.faults, project).map_err(BadUsage)?;
        only_for(
            "a project with a plant",
            "--seed",
            self.seed.is_some() && project.plant.is_none(),
        )?;
        project.plant.iter_mut().for_each(|plant| plant.seed = self.seed.unwrap_or(plant.seed));
        let rows = self.reader.read_for(project, self.path(input)?.as_deref(), self.until)?;
        project.follow(&rows);
        let stimuli = Stimuli { rows, failures, until: self.until };
        stimuli
            .scenario()
            .check_length(project, input.timing(project)?)
            .map_err(anyhow::Error::msg)?;
        Ok(stimuli)
    }

    pub fn read(&self, input: &Input, lines: &[&Signal]) -> Result<Spool<Moment>> {
        self.refuse_plant()?;
        let rows = self.reader.read(lines, self.path(input)?.as_deref(), self.until)?;
        ensure!(
            rulefab_lang::trace::Rows::from(&rows).end() <= LONGEST_RUN,
            "the run is longer than a year: end it sooner with --until"
        );
        Ok(rows)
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

impl TraceReader {
    /// For a run that reads no trace.
    pub fn refuse(&self) -> Result<()> {
        only_for("a run on a trace", "--time-unit", self.time_unit.is_some())
    }

    /// The whole file is checked before any row is used.
    fn read(
        &self,
        lines: &[&Signal],
        path: Option<&Path>,
        until: Option<Time>,
    ) -> Result<Spool<Moment>> {
        let mut rows = Spool::default();
        let Some(path) = path else { return self.refuse().map(|()| rows) };
        let warnings = trace::read_file(path, lines, self.time_unit, |row| {
            if until.is_none_or(|until| row.time <= until) {
                rows.push(row);
            }
        })?;
        warnings.iter().for_each(tell);
        Ok(rows)
    }

    /// The plant's sensors need no column.
    pub fn read_for(
        &self,
        project: &Project,
        path: Option<&Path>,
        until: Option<Time>,
    ) -> Result<Spool<Moment>> {
        let sensors = project.plant.as_ref().map(|plant| plant.sensors()).unwrap_or_default();
        let mut lines = Vec::from_iter(project.input_signals().into_iter().cloned());
        sensors.iter().for_each(|&&sensor| lines[sensor].is_preset = true);
        let lines = Vec::from_iter(&lines);
        let rows = self.read(&lines, path, until)?;
        if !rulefab_lang::trace::Rows::from(&rows)
            .changing(&lines, |input| sensors.contains(&&input))
            .is_empty()
        {
            tell("note: the plant drives its sensors, so their columns in the trace are not used");
        }
        Ok(rows)
    }

    /// A trace or a VCD of a machine at work, which has at least the `needed` signals.
    pub fn read_recording(
        &self,
        project: &Project,
        path: &Path,
        needed: &[SignalId],
        period: Time,
    ) -> Result<Trace> {
        let (recording, warnings) =
            read_recording(&Source::read(path)?, project, needed, period, self.time_unit)?;
        warnings.iter().for_each(tell);
        Ok(recording)
    }
}

/// What a scenario borrows.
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
