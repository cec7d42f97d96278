//! `rulefab learn`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_files::tell;
use rulefab_lang::diagnosis::Reference;
use rulefab_lang::ladder::VariableId;
use rulefab_lang::project::{Driver, Monitoring, Project, SignalId};
use rulefab_model::diagnosis::{Learning, Watched, learn};
use rulefab_model::project::{IdealRun, Scenario, run_ideally};
use serde_json::json;

use crate::Procedure;
use crate::options::input::Input;
use crate::options::stimulus::Stimulus;
use crate::results::outcome::Outcome;
use crate::results::project_run::ProjectLog;
use crate::verbs::group::Grouping;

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

pub fn run(arguments: &Arguments, procedures: &[Procedure]) -> Result<Outcome> {
    let Arguments { input, stimulus, output, .. } = arguments;
    let mut project = input.load_ladders(procedures, Monitoring::Blind)?;

    let inputs = arguments
        .recording
        .is_none()
        .then(|| stimulus.read_for(input, &mut project))
        .transpose()?;
    let (timing, watched) = (input.ladder_timing(&project)?, arguments.watched(&project)?);
    let recording = match &arguments.recording {
        Some(path) => {
            let needed: Vec<_> = watched
                .iter()
                .flat_map(|it| it.outputs.iter().chain(&it.inputs))
                .copied()
                .collect();
            stimulus.reader.read_recording(&project, path, &needed, timing.period)?
        }
        None => {
            let IdealRun { mut history, decisions } = run_ideally(
                &project,
                Some(timing),
                Scenario { records_inputs: true, ..inputs.unwrap_or_default().scenario() },
            );
            if history.has_fault() {
                return Ok(ProjectLog::of_model(&project, history, decisions).into_outcome());
            }
            history.outputs.extend_to(history.end);
            history.outputs
        }
    };

    let how = Learning {
        period: timing.period,
        margin: f64::from(arguments.margin) / 100.0,
        patience: arguments.patience.map(f64::from),
    };
    let (groups, warnings): (Vec<_>, Vec<_>) =
        watched.into_iter().map(|it| learn(it, &recording, &how)).unzip();
    warnings.iter().flatten().for_each(|warning| tell(format!("warning: {warning}")));
    let reference = Reference { groups };
    let mut outcome =
        Outcome::of_writing(output, &rulefab_export::reference::write(&reference, &project))?;
    let groups = reference.groups.iter().zip(warnings).map(|(group, warning)| {
        outcome.text += &format!(
            "  {}: {} outputs, {} states\n",
            group.name,
            group.outputs.len(),
            group.states.len()
        );
        json!({ "name": group.name, "states": group.states.len(), "trusted": warning.is_none() })
    });
    outcome.json["groups"] = groups.collect();
    Ok(outcome)
}

impl Arguments {
    fn watched(&self, project: &Project) -> Result<Vec<Watched>> {
        let mut all = Vec::<Watched>::new();
        for own in self.grouping.apply(project)? {
            let (reads, writes) = (project.reads_of(own.station), project.writes_of(own.station));
            let signal = |among: &[(VariableId, SignalId)], variable| {
                among.iter().find(|it| it.0 == variable).map(|it| it.1)
            };
            let is_input = |it: &SignalId| {
                let signal = &project.signals[*it];
                signal.declared.width.is_none()
                    && !matches!(signal.driver, Driver::Coil { .. } | Driver::Monitor)
            };
            for group in &own.groups {
                let coils: Vec<_> = group.iter().map(|&it| own.outputs[it]).collect();
                if !self.one_group || all.is_empty() {
                    all.push(Watched {
                        name: format!("group {}", all.len() + 1),
                        outputs: Vec::new(),
                        inputs: Vec::new(),
                    });
                }
                let watched = all.last_mut().expect("one has been added");
                watched.outputs.extend(coils.iter().filter_map(|&it| signal(&writes, it)));
                watched.inputs.extend(
                    own.contacts
                        .sources(&coils)
                        .into_iter()
                        .filter_map(|it| signal(&reads, it))
                        .filter(is_input),
                );
                watched.inputs.sort();
                watched.inputs.dedup();
            }
        }
        Ok(all)
    }
}
