//! `rulefab verilog`

use std::fmt::{self, Display};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_synth::ModuleName;
use rulefab_synth::core::{CoreDesign, CorePort, Header, Legend};
use serde::Serialize;

use crate::Procedure;
use crate::options::{BOARD_OPTIONS, Design, Designed};
use crate::results::{Outcome, Report, Written};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    design: Design,
    /// Write a module without a board, whose ports have the program's names. It takes any --clock from 10 to 400
    #[arg(long, conflicts_with_all = BOARD_OPTIONS)]
    core: bool,
    /// The name of the top module, with which all others begin [default: `top`, or for a core the file's]
    #[arg(long, value_name = "NAME")]
    module: Option<ModuleName>,
    /// Write to this file, rather than print
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Serialize)]
struct Emitted {
    #[serde(flatten)]
    text: Text,
    #[serde(flatten)]
    core: Option<Interface>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Text {
    Printed { verilog: String },
    Written(Written),
}

/// What a script needs to use a core.
#[derive(Serialize)]
struct Interface {
    module: ModuleName,
    clock_mhz: u32,
    ports: Vec<CorePort>,
    #[serde(flatten)]
    legend: Option<Legend>,
}

pub fn run(
    Arguments { design, core, module, output }: &Arguments,
    procedures: &[Procedure],
) -> Result<Outcome> {
    let (verilog, basis, core) = if *core {
        let Designed { design, basis } = design.compile_core(module.clone(), procedures)?;
        (design.verilog(), basis, Some(Interface::of(design)))
    } else {
        let Designed { design, basis } = design.compile(procedures)?;
        (design.verilog(module.as_ref())?, basis, None)
    };
    let Some(path) = output else {
        return Ok(Outcome::new(Emitted { text: Text::Printed { verilog }, core }));
    };
    let mut written = Written::write(path, &verilog)?;
    written.remark = Some(basis);
    Ok(Outcome::new(Emitted { text: Text::Written(written), core }))
}

impl Interface {
    fn of(design: CoreDesign) -> Self {
        let Header { module, clock_mhz, ports, .. } = design.header;
        Self { module, clock_mhz, ports, legend: design.legend }
    }
}

impl Report for Emitted {}

impl Display for Emitted {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.text {
            Text::Printed { verilog } => f.write_str(verilog),
            Text::Written(written) => written.fmt(f),
        }
    }
}
