//! `rulefab learn`

use std::fmt::{self, Display};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_export::reference;
use rulefab_files::tell;
use rulefab_lang::diagnosis::Reference;
use rulefab_lang::project::Monitoring;
use rulefab_model::diagnosis::{Learning, learn};
use rulefab_model::project::{Scenario, run_ideally};
use serde::Serialize;

use crate::Procedure;
use crate::options::{Grouping, Input, Stimuli, Stimulus};
use crate::results::{Outcome, Report, Written, project_run};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    stimulus: Stimulus,
    /// Learn from this `.csv` or `.vcd`, rather than from a simulated run
    #[arg(long, value_name = "FILE", conflicts_with_all = Stimulus::OF_A_RUN)]
    recording: Option<PathBuf>,
    #[command(flatten)]
    grouping: Grouping,
    /// Watch all outputs as one group
    #[arg(long, conflicts_with = "limit")]
    one_group: bool,
    /// By how many percent limits lie outside the times that were seen
    #[arg(long, value_name = "PERCENT", default_value_t = 20, value_parser = clap::value_parser!(u8).range(..=100))]
    margin: u8,
    /// Let a wait last only so many times the longest that was seen [default: for ever]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    patience: Option<u16>,
    /// The reference to write
    #[arg(short, long, value_name = "FILE.toml")]
    output: PathBuf,
}

#[derive(Serialize)]
struct Learned {
    #[serde(flatten)]
    file: Written,
    groups: Vec<LearnedGroup>,
}

#[derive(Serialize)]
struct LearnedGroup {
    name: String,
    #[serde(skip)]
    outputs: usize,
    states: usize,
    /// It was seen at work often enough.
    trusted: bool,
}

pub fn run(arguments: &Arguments, procedures: &[Procedure]) -> Result<Outcome> {
    let Arguments { input, stimulus, output, .. } = arguments;
    let mut project = input.load_ladders(procedures, Monitoring::Blind)?;
    let stimuli = match arguments.recording {
        Some(_) => Stimuli::default(),
        None => stimulus.read(input, &mut project)?,
    };
    let timing = input.ladder_timing(&project)?;
    let watched = arguments.grouping.apply(&project)?.watched(arguments.one_group);
    let recording = match &arguments.recording {
        Some(path) => {
            let needed = watched.iter().flat_map(|group| group.outputs.iter().chain(&group.inputs));
            stimulus.reader.read_recording(&project, path, needed, timing.period)?
        }
        None => {
            let scenario = Scenario { records_inputs: true, ..stimuli.scenario() };
            let mut run = run_ideally(&project, Some(timing), scenario);
            if run.history.has_fault() {
                return Ok(project_run::of_model(&project, run));
            }
            run.history.outputs.extend_to(run.history.end);
            run.history.outputs
        }
    };

    let how = Learning {
        period: timing.period,
        margin: f64::from(arguments.margin) / 100.0,
        patience: arguments.patience.map(f64::from),
    };
    let (mut learned, mut groups) = (Reference::default(), Vec::new());
    for watched in watched {
        let (group, warning) = learn(watched, &recording, &how);
        if let Some(warning) = &warning {
            tell(format!("warning: {warning}"));
        }
        groups.push(LearnedGroup {
            name: group.name.clone(),
            outputs: group.outputs.len(),
            states: group.states.len(),
            trusted: warning.is_none(),
        });
        learned.groups.push(group);
    }
    let file = Written::write(output, &reference::write(&learned, &project))?;
    Ok(Outcome::new(Learned { file, groups }))
}

impl Report for Learned {}

impl Display for Learned {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.file.fmt(f)?;
        for LearnedGroup { name, outputs, states, .. } in &self.groups {
            writeln!(f, "  {name}: {outputs} outputs, {states} states")?;
        }
        Ok(())
    }
}
