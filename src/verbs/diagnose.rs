//! `rulefab diagnose`

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use clap::Args;
use rulefab_files as files;
use rulefab_lang::Source;
use rulefab_lang::diagnosis::Reference;
use rulefab_lang::project::Monitoring;
use rulefab_model::campaign::campaign;
use rulefab_model::diagnosis::judge;
use rulefab_model::project::{Scenario, run_ideally};

use crate::Procedure;
use crate::options::{Input, Stimulus};
use crate::results::campaign::Campaign;
use crate::results::findings::{self, Findings};
use crate::results::{Outcome, project_run};
use crate::usage::BadUsage;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// What `learn` wrote [default: the project's `monitor`]
    #[arg(long, value_name = "FILE.toml")]
    reference: Option<PathBuf>,
    #[command(flatten)]
    stimulus: Stimulus,
    /// Judge this `.csv` or `.vcd`, rather than a simulated run
    #[arg(long, value_name = "FILE", conflicts_with_all = Stimulus::OF_A_RUN, conflicts_with = "kept")]
    recording: Option<PathBuf>,
    /// Explain what the hardware kept: the output of `sim --json` or `watch --json`
    #[arg(long, value_name = "FILE.json", conflicts_with_all = Stimulus::OF_A_RUN, conflicts_with = "time_unit")]
    kept: Option<PathBuf>,
    /// Break each sensor and actuator in turn, and count how often it is found
    #[arg(long, requires = "until", conflicts_with_all = ["recording", "kept", "faults", "report"])]
    campaign: bool,
    /// Write a page that draws what was expected against what was observed
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, procedures: &[Procedure]) -> Result<Outcome> {
    let Arguments { input, stimulus, .. } = arguments;
    let monitoring =
        if arguments.reference.is_some() { Monitoring::Blind } else { Monitoring::AsTheFileSays };
    let mut project = input.load_ladders(procedures, monitoring)?;
    if let Some(path) = &arguments.reference {
        project.watch(Reference::parse(&Source::read(path)?, &project)?);
    }
    let reference = project
        .reference
        .clone()
        .context(BadUsage("give --reference, or a project with a `monitor`".into()))?;
    let (found, recording) = match (&arguments.kept, &arguments.recording) {
        (Some(path), _) => (Findings::read(&Source::read(path)?, &project, &reference)?, None),
        (_, Some(path)) => {
            let needed =
                reference.groups.iter().flat_map(|group| group.outputs.iter().chain(&group.inputs));
            let period = input.ladder_timing(&project)?.period;
            let recording = stimulus.reader.read_recording(&project, path, needed, period)?;
            (judge(&reference, &recording, period), Some(recording))
        }
        _ => {
            let stimuli = stimulus.read(input, &mut project)?;
            let timing = input.ladder_timing(&project)?;
            let scenario = Scenario { records_inputs: true, ..stimuli.scenario() };
            if let (true, Some(until)) = (arguments.campaign, scenario.until) {
                let trials = campaign(&project, timing, scenario.inputs, until)
                    .map_err(|time| anyhow!("the healthy machine raises an alarm at {time}"))?;
                return Ok(Outcome::new(Campaign::new(&project, &trials)));
            }
            let run = run_ideally(&project, Some(timing), scenario);
            if run.history.has_fault() {
                return Ok(project_run::of_model(&project, run));
            }
            (run.history.findings, Some(run.history.outputs))
        }
    };
    if let Some(path) = &arguments.report {
        let summary = format!(
            "The monitor has found a fault in {} of {} groups.",
            found.len(),
            reference.groups.len()
        );
        let sections = findings::sections(&project, &found, recording.as_ref());
        files::write(path, rulefab_view::page(&project.source.name, &summary, None, &sections))?;
    }
    Ok(Outcome::new(Findings::new(&project, &found)))
}
