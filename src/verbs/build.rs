//! `rulefab build`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_files::{self as files, tell};
use rulefab_synth::{Report, build};

use crate::Procedure;
use crate::options::design as board_design;
use crate::results::outcome::Outcome;

pub const USUAL_FOLDER: &str = "build";

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    design: board_design::Arguments,
    /// The folder for the Verilog, the pin file, the register map, the bitstream and the reports
    #[arg(short, long, value_name = "DIR", default_value = USUAL_FOLDER)]
    output: PathBuf,
}

pub fn run(Arguments { design, output }: &Arguments, procedures: &[Procedure]) -> Result<Outcome> {
    let design = design.design(procedures)?;
    let board = design.target.board;
    board.check_block_rams(design.blueprint.block_rams())?;
    let report = build(&design.sources()?, &design.target, output, &|step| tell(step))?;
    let json = serde_json::to_value(&report)?;
    files::write(&output.join("report.json"), format!("{json:#}\n"))?;
    files::write(&output.join("ports.json"), format!("{:#}\n", design.ports))?;
    let map = design.blueprint.modbus.map(|it| it.map).unwrap_or_default();
    files::write(&output.join("registers.csv"), rulefab_synth::registers_csv(&map))?;

    let Report { fmax_mhz, clock_mhz, logic_cells, block_rams, bitstream } = report;
    let text = format!(
        "{}, {}\n  logic cells  {logic_cells} of {}\n  block RAMs   {block_rams} of {}\n  fmax         {fmax_mhz} MHz, for a clock of {clock_mhz} MHz\n",
        bitstream.display(),
        design.basis,
        board.logic_cells,
        board.block_rams
    );
    Ok(Outcome::done(text, json))
}
