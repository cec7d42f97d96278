//! The arguments that say what happens to a controller, and for how long.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use rulefab_lang::files::tell;
use rulefab_lang::limits::{LONGEST_RUN, MOST_TICKS};
use rulefab_lang::project::Project;
use rulefab_lang::trace::Trace;
use rulefab_lang::{Line, Source, Time};

use crate::outcome::BadUsage;

use crate::arguments::{CONTROLLER, Input, only_for};

#[derive(Args)]
pub struct Stimulus {
    /// A trace of a controller's inputs [default: `inputs.csv` beside it]
    #[arg(long, value_name = "CSV")]
    inputs: Option<PathBuf>,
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

impl Stimulus {
    pub fn refuse(&self) -> Result<()> {
        only_for(
            CONTROLLER,
            "--inputs and --until",
            self.inputs.is_some() || self.until.is_some(),
        )?;
        self.refuse_plant()
    }

    fn refuse_plant(&self) -> Result<()> {
        only_for("a project", "--fault and --seed", !self.faults.is_empty() || self.seed.is_some())
    }

    /// A preset that the trace changes becomes an input of the project.
    pub fn read_for(&self, input: &Input, project: &mut Project) -> Result<Trace> {
        self.faults.iter().try_for_each(|it| project.add_failure(it)).map_err(BadUsage)?;
        only_for(
            "a project with a plant",
            "--seed",
            self.seed.is_some() && project.plant.is_none(),
        )?;
        project.plant.iter_mut().for_each(|plant| plant.seed = self.seed.unwrap_or(plant.seed));
        let lines = lines_of(project);
        let trace = self.read_lines(input, &Vec::from_iter(&lines))?;
        let mut sensors = project.plant.iter().flat_map(|plant| plant.sensors());
        if sensors
            .any(|&sensor| trace.rows.iter().any(|row| row.values[sensor] != lines[sensor].initial))
        {
            tell("note: the plant drives its sensors, so their columns in the trace are not used");
        }
        project.follow(&trace);
        let ticks = input.timing(project)?.map(|it| ("scans", it.period)).into_iter();
        refuse_long_run(
            self.until,
            &trace,
            ticks.chain(project.plant.as_ref().map(|_| ("moves of the plant", Time(1_000_000)))),
        )?;
        Ok(trace)
    }

    pub fn read(&self, input: &Input, lines: &[&Line]) -> Result<Trace> {
        self.refuse_plant()?;
        let trace = self.read_lines(input, lines)?;
        refuse_long_run(None, &trace, [])?;
        Ok(trace)
    }

    fn read_lines(&self, input: &Input, lines: &[&Line]) -> Result<Trace> {
        let beside = || Some(input.beside("inputs.csv")).filter(|beside| beside.is_file());
        let Some(path) = self.inputs.clone().or_else(beside) else {
            ensure!(
                self.until.is_some(),
                BadUsage("give a trace of the inputs with --inputs, or a time with --until".into())
            );
            return Ok(Trace::default());
        };
        let (mut trace, warnings) = Trace::read(&Source::read(&path)?, lines)?;
        warnings.iter().for_each(tell);
        trace.rows.retain(|row| self.until.is_none_or(|until| row.time <= until));
        Ok(trace)
    }
}

/// The inputs, of which the plant's sensors need no column in a trace.
pub fn lines_of(project: &Project) -> Vec<Line> {
    let mut lines: Vec<_> = project.input_lines().into_iter().cloned().collect();
    project
        .plant
        .iter()
        .flat_map(|plant| plant.sensors())
        .for_each(|&sensor| lines[sensor].is_preset = true);
    lines
}

/// `ticks` are what cannot be skipped, each with its period.
fn refuse_long_run<'a>(
    until: Option<Time>,
    inputs: &Trace,
    ticks: impl IntoIterator<Item = (&'a str, Time)>,
) -> Result<()> {
    let end = until.or(inputs.rows.last().map(|it| it.time)).unwrap_or_default();
    ensure!(end <= LONGEST_RUN, "the run is longer than a year: end it sooner with --until");
    for (what, period) in ticks {
        let (count, longest) = (end.0 / period.0, Time(period.0.saturating_mul(MOST_TICKS)));
        ensure!(
            count <= MOST_TICKS,
            "the run has {count} {what}, and the most is {MOST_TICKS}: end it by {longest} with --until"
        );
    }
    Ok(())
}
