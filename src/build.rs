//! `rulefab build`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_hdl::board::register_map::{Entry, RegisterMap};
use rulefab_lang::files::tell;
use rulefab_synth::{Report, build};

use crate::outcome::Outcome;
use crate::{Procedure, board_design, results};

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
    results::write(&output.join("report.json"), &format!("{json:#}\n"))?;
    results::write(&output.join("ports.json"), &format!("{:#}\n", design.ports))?;
    let map = design.blueprint.modbus.map(|it| it.map).unwrap_or_default();
    results::write(&output.join("registers.csv"), &registers_csv(&map))?;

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

/// Each half of a wide value has a row.
pub fn registers_csv(map: &RegisterMap) -> String {
    let rows = |entry: &Entry| {
        let access = if map.settings.contains(entry) { "read/write" } else { "read" };
        let kind = match (entry.bits, entry.signed) {
            (1, false) => "bit",
            (_, false) => "uint16",
            (_, true) => "int16",
        };
        let halves = if entry.registers() == 1 {
            vec![("", kind)]
        } else {
            vec![(":high", kind), (":low", "uint16")]
        };
        let each = halves.into_iter().enumerate();
        let row = |(at, (half, kind))| {
            format!(
                "{}{half},{},{access},{kind},{}\n",
                entry.name,
                entry.address + at * entry.stride(),
                entry.rows
            )
        };
        each.map(row).collect::<String>()
    };
    format!(
        "name,address,access,type,rows\n{}",
        String::from_iter(map.entries().filter(|it| !it.name.is_empty()).map(rows))
    )
}
