//! `rulefab diagnose`

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use rulefab_files as files;
use rulefab_lang::Source;
use rulefab_lang::diagnosis::Reference;
use rulefab_lang::project::Monitoring;
use rulefab_model::diagnosis::judge;
use rulefab_model::project::{IdealRun, Scenario, run_ideally};
use serde_json::json;

use crate::Procedure;
use crate::options::input::Input;
use crate::options::stimulus::Stimulus;
use crate::results::campaign;
use crate::results::findings;
use crate::results::outcome::{BadUsage, Outcome};
use crate::results::project_run::ProjectLog;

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
        (Some(path), _) => (findings::read(&Source::read(path)?, &project, &reference)?, None),
        (_, Some(path)) => {
            let needed: Vec<_> = reference
                .groups
                .iter()
                .flat_map(|it| it.outputs.iter().chain(&it.inputs))
                .copied()
                .collect();
            let period = input.ladder_timing(&project)?.period;
            let recording = stimulus.reader.read_recording(&project, path, &needed, period)?;
            (judge(&reference, &recording, period), Some(recording))
        }
        _ => {
            let (inputs, timing) =
                (stimulus.read_for(input, &mut project)?, input.ladder_timing(&project)?);
            if let (true, Some(until)) = (arguments.campaign, stimulus.until) {
                return campaign::run(&project, timing, (&inputs.rows).into(), until);
            }
            let IdealRun { history, decisions } = run_ideally(
                &project,
                Some(timing),
                Scenario { records_inputs: true, ..inputs.scenario() },
            );
            if history.has_fault() {
                return Ok(ProjectLog::of_model(&project, history, decisions).into_outcome());
            }
            (history.findings, Some(history.outputs))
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
    Ok(Outcome::done(
        findings::to_text(&project, &found),
        json!({ "findings": findings::to_json(&project, &found) }),
    ))
}
