//! `rulefab explain`

use std::fmt::{self, Display};

use anyhow::{Context, Result};
use clap::Args;
use rulefab_compile::rules::Options;
use rulefab_lang::rules::{datalog, sentences};
use rulefab_lang::{Loaded, Source, Time};
use rulefab_model::project::triggers_of;
use rulefab_model::rules::{Answer, Fault, explain_decision, explain_program};
use serde::Serialize;

use crate::Procedure;
use crate::options::{Input, Stimulus};
use crate::results::{Outcome, Report};
use crate::usage::{CONTROLLER, only_for};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// A fact or a command with its values, such as "work <34> can go to station <_>" or "path(1, _)"
    fact: String,
    #[command(flatten)]
    stimulus: Stimulus,
    /// Ask about the last decision up to this time [default: the first in which it holds, else the
    /// last that could conclude it]
    #[arg(long, value_name = "TIME")]
    at: Option<Time>,
}

#[derive(Serialize)]
struct Explained {
    /// A `.dl` program has only one.
    #[serde(flatten)]
    decision: Option<Decision>,
    /// A decision with a fault has none.
    #[serde(flatten)]
    answer: Option<Answer>,
}

#[derive(Serialize)]
struct Decision {
    time_ms: f64,
    group: String,
    #[serde(skip)]
    time: Time,
}

pub fn run(
    Arguments { input, fact, stimulus, at }: &Arguments,
    procedures: &[Procedure],
) -> Result<Outcome> {
    let question = Source::new("FACT", fact);
    match input.load(procedures)? {
        Loaded::Datalog(program) => {
            stimulus.refuse()?;
            only_for(CONTROLLER, "--at", at.is_some())?;
            let pattern = datalog::parse_question(&program, &question)?;
            let facts = input.facts(&program, &Options::default())?;
            Ok(outcome(None, explain_program(&program, &facts, &pattern), &program.source))
        }
        Loaded::Project(mut project) => {
            // The first controller that knows the sentence, or else the last one's complaint.
            let asked = project.rule_controllers().map(|(station, controller)| {
                let readings = sentences::parse_question(&controller.program, &question);
                readings.map(|readings| (station, controller.clone(), readings))
            });
            let (station, controller, readings) = asked.reduce(Result::or).context(
                "only rules have facts to explain, and there are none here: \
                `sim --report` shows steps and coils",
            )??;
            let stimuli = stimulus.read(input, &mut project)?;
            let triggers =
                triggers_of(&project, station, input.timing(&project)?, stimuli.scenario());
            let (trigger, answer) = explain_decision(&controller, &triggers, &readings, *at)
                .context("the inputs trigger no decision by then")?;
            let decision = Decision {
                time_ms: trigger.time.as_milliseconds(),
                group: controller.groups[trigger.group].name.clone(),
                time: trigger.time,
            };
            Ok(outcome(Some(decision), answer, &controller.program.source))
        }
    }
}

fn outcome(decision: Option<Decision>, answer: Result<Answer, Fault>, source: &Source) -> Outcome {
    let fault = answer.as_ref().err().map(|fault| fault.problem());
    Outcome::new(Explained { decision, answer: answer.ok() }).with_faults(source, fault)
}

impl Report for Explained {}

impl Display for Explained {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(Decision { time, group, .. }) = &self.decision {
            writeln!(f, "at {time}, in group {group}:")?;
        }
        let mut explanations = self.answer.iter().flat_map(|answer| &answer.explanations);
        explanations.try_for_each(|explanation| explanation.fmt(f))
    }
}
