//! `rulefab verilog`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_synth::Board;
use serde_json::json;

use crate::arguments::{Hardware, Input};
use crate::board_design::BoardDesign;
use crate::outcome::Outcome;
use crate::{Procedure, results};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    hardware: Hardware,
    /// Write to this file, rather than print
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(
    Arguments { input, hardware, output }: &Arguments,
    procedures: &[Procedure],
) -> Result<Outcome> {
    let design = BoardDesign::new(input, hardware, procedures, Board::ALCHITRY_CU)?;
    let verilog = rulefab_hdl::verilog(&*design.top);
    let Some(path) = output else {
        return Ok(Outcome::done(verilog.clone(), json!({ "verilog": verilog })));
    };
    results::write(path, &verilog)?;
    Ok(Outcome::done(
        format!("wrote {}, {}\n", path.display(), design.basis),
        json!({ "path": path.to_string_lossy() }),
    ))
}
