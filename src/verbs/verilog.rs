//! `rulefab verilog`

use std::fmt::{self, Display};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_synth::ModuleName;
use serde::Serialize;

use crate::Procedure;
use crate::options::{Design, Designed};
use crate::results::{Outcome, Report, Written};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    design: Design,
    /// The name of the top module, with which all others begin [default: `top`]
    #[arg(long, value_name = "NAME")]
    module: Option<ModuleName>,
    /// Write to this file, rather than print
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Serialize)]
struct Verilog {
    verilog: String,
}

pub fn run(
    Arguments { design, module, output }: &Arguments,
    procedures: &[Procedure],
) -> Result<Outcome> {
    let Designed { design, basis } = design.compile(procedures)?;
    let verilog = design.verilog(module.as_ref())?;
    let Some(path) = output else { return Ok(Outcome::new(Verilog { verilog })) };
    let mut written = Written::write(path, &verilog)?;
    written.remark = Some(basis);
    Ok(Outcome::new(written))
}

impl Report for Verilog {}

impl Display for Verilog {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.verilog)
    }
}
