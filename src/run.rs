//! `rulefab run`

use anyhow::Result;
use clap::Args;
use rulefab_model::rules::evaluate;
use serde_json::json;

use crate::arguments::Input;
use crate::outcome::Outcome;
use crate::results::{self, Destination};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    destination: Destination,
}

pub fn run(arguments: &Arguments) -> Result<Outcome> {
    let program = arguments.input.program()?;
    let facts = arguments.input.facts(&program, &Default::default())?;
    Ok(match evaluate(&program, &facts) {
        Ok(results) => Outcome::done(
            arguments.destination.deliver(&program, &results)?,
            json!({ "outputs": results::to_json(&program, &results) }),
        ),
        Err(fault) => Outcome::fault(&program.source, fault.problem(), json!({})),
    })
}
