//! `rulefab build`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_compile::rules::Compiled;
use rulefab_hdl::rules::RulePins;
use rulefab_lang::rules::Program;
use rulefab_synth::{Board, Report, build};
use serde_json::{Value, json};

use crate::arguments::{Hardware, Input};
use crate::outcome::Outcome;
use crate::{results, verilog};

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

pub fn run(Arguments { input, hardware, board, output }: &Arguments) -> Result<Outcome> {
    let (program, compiled, basis) = input.compile(hardware)?;
    board.check_block_rams(compiled.sizes.block_rams())?;
    let report =
        build(&verilog::for_board(&compiled, *board), *board, output, &|step| eprintln!("{step}"))?;
    let json = serde_json::to_value(&report)?;
    results::write(&output.join("report.json"), &format!("{json:#}\n"))?;
    results::write(
        &output.join("ports.json"),
        &format!("{:#}\n", port_numbers(&program, &compiled)),
    )?;

    let Report { fmax_mhz, clock_mhz, logic_cells, block_rams, bitstream } = report;
    let text = format!(
        "{}, {basis}\n  logic cells  {logic_cells} of {}\n  block RAMs   {block_rams} of {}\n  fmax         {fmax_mhz} MHz, for a clock of {clock_mhz} MHz\n",
        bitstream.display(),
        board.logic_cells,
        board.block_rams
    );
    Ok(Outcome::done(text, json))
}

/// What a host needs to know to use the byte ports.
fn port_numbers(program: &Program, compiled: &Compiled) -> Value {
    let name = |relation: usize| program.relations[relation].name.clone();
    json!({
        "field_bytes": RulePins::field_bytes(&compiled.sizes),
        "arity": compiled.sizes.arity,
        "value_bits": compiled.sizes.value_bits,
        "inputs": Value::from_iter(compiled.inputs.iter().map(|&(id, number)| (name(id), number))),
        "outputs": Value::from_iter(compiled.outputs.iter().enumerate().map(|(number, &id)| (name(id), number))),
        "symbols": Value::from_iter(compiled.encoding.symbols.iter().map(|symbol| &**symbol)),
    })
}
