//! `rulefab explain`

use anyhow::{Context, Result};
use clap::Args;
use rulefab_lang::rules::{Atom, Controller, datalog, sentences};
use rulefab_lang::{Source, Time};
use rulefab_model::project::{IdealRun, run_ideally};
use rulefab_model::rules::{
    Answer, Explanation, Fault, Trigger, explain_decision, explain_program, triggers,
};
use serde_json::{Value, json};

use crate::Procedure;
use crate::options::input::{CONTROLLER, Input, only_for};
use crate::options::loaded::Loaded;
use crate::options::stimulus::Stimulus;
use crate::results::outcome::Outcome;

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
            let answer =
                explain_program(&program, &input.facts(&program, &Default::default())?, &pattern);
            Ok(answered(Outcome::done(String::new(), json!({})), &program.source, answer))
        }
        Loaded::Controller(controller) => {
            let readings = sentences::parse_question(&controller.program, &question)?;
            let inputs = stimulus.read(input, &controller.input_signals())?;
            decision(&controller, &Vec::from_iter(triggers(&controller, &inputs)), &readings, *at)
        }
        Loaded::Project(mut project) => {
            // The first controller that knows the sentence, or else the last one's complaint.
            let asked = project.rule_controllers().map(|(id, it)| {
                sentences::parse_question(&it.program, &question).map(|readings| (id, it, readings))
            });
            let asked = asked.reduce(Result::or).context(
                "only rules have facts to explain, and there are none here: \
                `sim --report` shows steps and coils",
            )?;
            let (station, controller, readings) =
                asked.map(|(id, it, readings)| (id, it.clone(), readings))?;
            let inputs = stimulus.read_for(input, &mut project)?;
            let IdealRun { decisions, .. } =
                run_ideally(&project, input.timing(&project)?, inputs.scenario());
            let triggers: Vec<_> = decisions
                .into_iter()
                .filter(|it| it.station == station)
                .map(|it| it.trigger)
                .collect();
            decision(&controller, &triggers, &readings, *at)
        }
    }
}

fn decision(
    controller: &Controller,
    triggers: &[Trigger],
    readings: &[Atom],
    at: Option<Time>,
) -> Result<Outcome> {
    let found = explain_decision(controller, triggers, readings, at);
    let (trigger, answer) = found.context("the inputs trigger no decision by then")?;
    let (time, group) = (trigger.time, &controller.groups[trigger.group].name);
    let heading = Outcome::done(
        format!("at {time}, in group {group}:\n"),
        json!({ "time_ms": time.as_milliseconds(), "group": group }),
    );
    Ok(answered(heading, &controller.program.source, answer))
}

fn answered(mut outcome: Outcome, source: &Source, answer: Result<Answer, Fault>) -> Outcome {
    match answer {
        Ok(Answer { holds, explanations }) => {
            outcome.json["holds"] = holds.into();
            outcome.json["explanations"] = explanations.iter().map(to_json).collect();
            outcome.text.extend(explanations.iter().map(ToString::to_string));
            outcome
        }
        Err(fault) => outcome.with_faults(source, vec![fault.problem()]),
    }
}

fn to_json(Explanation { text, because }: &Explanation) -> Value {
    json!({ "text": text, "because": Value::from_iter(because.iter().map(to_json)) })
}
