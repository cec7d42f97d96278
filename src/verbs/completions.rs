//! `rulefab completions`

use std::fmt::{self, Display};

use anyhow::Result;
use clap::{Args, Command};
use clap_complete::Shell;
use serde::Serialize;

use crate::results::{Outcome, Report};

#[derive(Args)]
pub struct Arguments {
    shell: Shell,
}

#[derive(Serialize)]
struct Completions {
    script: String,
}

pub fn run(Arguments { shell }: &Arguments, mut command: Command) -> Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(*shell, &mut command, "rulefab", &mut script);
    Ok(Outcome::new(Completions { script: String::from_utf8(script)? }))
}

impl Report for Completions {}

impl Display for Completions {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.script)
    }
}
