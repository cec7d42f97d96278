//! `rulefab explain`

use anyhow::{Context, Result};
use clap::Args;
use rulefab_lang::rules::{datalog, sentences};
use rulefab_lang::{Source, Time};
use rulefab_model::rules::{Answer, Explanation, explain_decision, explain_program, triggers};
use serde_json::{Value, json};

use crate::Procedure;
use crate::arguments::{Input, Loaded, Stimulus, only_for};
use crate::outcome::Outcome;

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
    let (source, heading, mut json, answer) = match input.load(procedures)? {
        Loaded::Datalog(program) => {
            stimulus.refuse()?;
            only_for(".rules", "--at", at.is_some())?;
            let pattern = datalog::parse_question(&program, &question)?;
            let answer =
                explain_program(&program, &input.facts(&program, &Default::default())?, &pattern);
            (program.source, String::new(), json!({}), answer)
        }
        Loaded::Controller(controller) => {
            let readings = sentences::parse_question(&controller.program, &question)?;
            let triggers = triggers(&controller, &stimulus.read(input, &controller)?);
            let found = explain_decision(&controller, &triggers, &readings, *at);
            let (trigger, answer) = found.context("the inputs trigger no decision by then")?;
            let (time, group) = (trigger.time, &controller.groups[trigger.group].name);
            let json = json!({ "time_ms": time.as_milliseconds(), "group": group });
            (controller.program.source, format!("at {time}, in group {group}:\n"), json, answer)
        }
    };
    Ok(match answer {
        Ok(Answer { holds, explanations }) => {
            json["holds"] = holds.into();
            json["explanations"] = explanations.iter().map(to_json).collect();
            Outcome::done(
                heading + &explanations.iter().map(ToString::to_string).collect::<String>(),
                json,
            )
        }
        Err(fault) => Outcome::done(heading, json).with_faults(&source, vec![fault.problem()]),
    })
}

fn to_json(Explanation { text, because }: &Explanation) -> Value {
    json!({ "text": text, "because": Value::from_iter(because.iter().map(to_json)) })
}
