//! `rulefab verilog`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_files as files;
use serde_json::json;

use crate::Procedure;
use crate::options::design as board_design;
use crate::results::outcome::Outcome;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    design: board_design::Arguments,
    /// Write to this file, rather than print
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(Arguments { design, output }: &Arguments, procedures: &[Procedure]) -> Result<Outcome> {
    let design = design.design(procedures)?;
    let verilog = design.target.verilog(&design.blueprint, &design.lines)?;
    let Some(path) = output else {
        return Ok(Outcome::done(verilog.clone(), json!({ "verilog": verilog })));
    };
    files::write(path, &verilog)?;
    Ok(Outcome::done(
        format!("wrote {}, {}\n", path.display(), design.basis),
        json!({ "path": path.to_string_lossy() }),
    ))
}
