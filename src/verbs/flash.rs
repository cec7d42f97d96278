//! `rulefab flash`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde_json::json;

use crate::results::outcome::Outcome;
use crate::verbs::build::USUAL_FOLDER;

#[derive(Args)]
pub struct Arguments {
    /// A bitstream, or the folder that `build` has written
    #[arg(default_value = USUAL_FOLDER)]
    path: PathBuf,
}

pub fn run(Arguments { path }: &Arguments) -> Result<Outcome> {
    let bitstream = if path.is_dir() { path.join("top.bin") } else { path.clone() };
    rulefab_synth::flash(&bitstream)?;
    Ok(Outcome::done(
        format!("flashed {}\n", bitstream.display()),
        json!({ "bitstream": bitstream.to_string_lossy() }),
    ))
}
