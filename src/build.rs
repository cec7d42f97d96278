//! `rulefab build`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_synth::{Board, Report, Sources, build};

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
    #[arg(long, default_value = Board::ALCHITRY_CU.name)]
    board: Board,
    /// The folder for the Verilog, the pin file, the bitstream and the reports
    #[arg(short, long, value_name = "DIR", default_value = "build")]
    output: PathBuf,
}

pub fn run(
    Arguments { input, hardware, board, output }: &Arguments,
    procedures: &[Procedure],
) -> Result<Outcome> {
    let BoardDesign { top, block_rams, basis, wishes, ports } =
        BoardDesign::new(input, hardware, procedures, *board)?;
    board.check_block_rams(block_rams)?;
    let report =
        build(&Sources::of(&*top, &wishes, *board)?, *board, output, &|step| eprintln!("{step}"))?;
    let json = serde_json::to_value(&report)?;
    results::write(&output.join("report.json"), &format!("{json:#}\n"))?;
    results::write(&output.join("ports.json"), &format!("{ports:#}\n"))?;

    let Report { fmax_mhz, clock_mhz, logic_cells, block_rams, bitstream } = report;
    let text = format!(
        "{}, {basis}\n  logic cells  {logic_cells} of {}\n  block RAMs   {block_rams} of {}\n  fmax         {fmax_mhz} MHz, for a clock of {clock_mhz} MHz\n",
        bitstream.display(),
        board.logic_cells,
        board.block_rams
    );
    Ok(Outcome::done(text, json))
}
