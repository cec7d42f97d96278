//! `rulefab completions`

use anyhow::Result;
use clap::{Args, Command};
use clap_complete::Shell;
use serde_json::json;

use crate::results::outcome::Outcome;

#[derive(Args)]
pub struct Arguments {
    shell: Shell,
}

pub fn run(Arguments { shell }: &Arguments, mut command: Command) -> Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(*shell, &mut command, "rulefab", &mut script);
    let script = String::from_utf8(script)?;
    Ok(Outcome::done(script.clone(), json!({ "script": script })))
}
