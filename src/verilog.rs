//! `rulefab verilog`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_compile::rules::Compiled;
use rulefab_hdl::rules::RulePins;
use rulefab_synth::Board;
use serde_json::json;

use crate::arguments::{Hardware, Input};
use crate::outcome::Outcome;
use crate::results;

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

pub fn run(arguments: &Arguments) -> Result<Outcome> {
    let (_, compiled, basis) = arguments.input.compile(&arguments.hardware)?;
    let verilog = for_board(&compiled, Board::ALCHITRY_CU);
    let Some(path) = &arguments.output else {
        return Ok(Outcome::done(verilog.clone(), json!({ "verilog": verilog })));
    };
    results::write(path, &verilog)?;
    Ok(Outcome::done(
        format!("wrote {}, {basis}\n", path.display()),
        json!({ "path": path.to_string_lossy() }),
    ))
}

pub fn for_board(compiled: &Compiled, board: Board) -> String {
    rulefab_hdl::verilog(&RulePins::new(&compiled.sizes, &compiled.image, board.reset_cycles()))
}
