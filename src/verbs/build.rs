//! `rulefab build`

use std::fmt::{self, Display};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_files::tell;
use rulefab_synth::{self as synth, Board};
use serde::Serialize;

use crate::Procedure;
use crate::options::{Design, Designed};
use crate::results::{Outcome, Report};

pub const USUAL_FOLDER: &str = "build";

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    design: Design,
    /// The folder for the Verilog, the pin file, the register map, the bitstream and the reports
    #[arg(short, long, value_name = "DIR", default_value = USUAL_FOLDER)]
    output: PathBuf,
}

#[derive(Serialize)]
struct Built {
    #[serde(flatten)]
    report: synth::Report,
    #[serde(skip)]
    board: Board,
    #[serde(skip)]
    basis: String,
}

pub fn run(Arguments { design, output }: &Arguments, procedures: &[Procedure]) -> Result<Outcome> {
    let Designed { design, basis } = design.compile(procedures)?;
    let board = design.target.board;
    let report = design.build(output, &|progress| tell(progress))?;
    Ok(Outcome::new(Built { report, board, basis }))
}

impl Report for Built {}

impl Display for Built {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let synth::Report { fmax_mhz, clock_mhz, logic_cells, block_rams, bitstream } =
            &self.report;
        writeln!(f, "{}, {}", bitstream.display(), self.basis)?;
        writeln!(f, "  logic cells  {logic_cells} of {}", self.board.logic_cells)?;
        writeln!(f, "  block RAMs   {block_rams} of {}", self.board.block_rams)?;
        writeln!(f, "  fmax         {fmax_mhz} MHz, for a clock of {clock_mhz} MHz")
    }
}
