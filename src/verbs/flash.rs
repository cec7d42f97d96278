//! `rulefab flash`

use std::fmt::{self, Display};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use super::build::USUAL_FOLDER;
use crate::results::{Outcome, Report};

#[derive(Args)]
pub struct Arguments {
    /// A bitstream, or the folder that `build` has written
    #[arg(default_value = USUAL_FOLDER)]
    path: PathBuf,
}

#[derive(Serialize)]
struct Flashed {
    bitstream: String,
}

pub fn run(Arguments { path }: &Arguments) -> Result<Outcome> {
    let bitstream = if path.is_dir() { path.join("top.bin") } else { path.clone() };
    rulefab_synth::flash(&bitstream)?;
    Ok(Outcome::new(Flashed { bitstream: bitstream.display().to_string() }))
}

impl Report for Flashed {}

impl Display for Flashed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "flashed {}", self.bitstream)
    }
}
