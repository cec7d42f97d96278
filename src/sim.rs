//! `rulefab sim`

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use rulefab_compile::rules::compile;
use rulefab_sim::rules::{Run, Verdict, simulate};
use rulefab_sim::{CLOCK_MHZ, Engine, Setup};
use serde_json::json;

use crate::arguments::{Hardware, Input};
use crate::outcome::Outcome;
use crate::results::{self, Destination};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    hardware: Hardware,
    #[arg(long, value_enum, default_value = "auto")]
    engine: Choice,
    /// Write a waveform, and a GTKWave save file beside it
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Choice {
    /// Native for a short run; Verilator for a long one, if it is installed
    Auto,
    /// The Rust-HDL modules; needs no tools
    Native,
    /// The emitted Verilog, compiled once and cached
    Verilator,
    /// The emitted Verilog, with unknown values
    Icarus,
}

pub fn run(arguments: &Arguments) -> Result<Outcome> {
    let (program, options) = (arguments.input.program()?, arguments.hardware.options());
    let facts = arguments.input.facts(&program, &options)?;
    let compiled = compile(&program, Some(&facts), &options)?;
    let engine = match arguments.engine {
        Choice::Auto => Engine::fastest_for(compiled.expected_cycles),
        Choice::Native => Engine::Native,
        Choice::Verilator => Engine::Verilator,
        Choice::Icarus => Engine::Icarus,
    };
    let setup = Setup { engine, vcd: arguments.vcd.clone(), progress: true };
    let Run { cycles, verdict } = simulate(&program, &compiled, &facts, &setup)?;

    let mut json = json!({
        "cycles": cycles,
        "clock_mhz": CLOCK_MHZ,
        "engine": engine.name(),
        "matches_model": matches!(verdict, Verdict::Matches(_)),
    });
    let results = match verdict {
        Verdict::Matches(results) => results,
        Verdict::Fault(problem) | Verdict::Mismatch(problem) => {
            return Ok(Outcome::fault(&program.source, problem, json));
        }
    };
    json["outputs"] = results::to_json(&program, &results);
    let mut text = arguments.destination.deliver(&program, &results)?;
    let microseconds = cycles as f64 / f64::from(CLOCK_MHZ);
    text += &format!(
        "decided in {cycles} cycles, {microseconds:.2} µs at {CLOCK_MHZ} MHz; the {} engine matches the model\n",
        engine.name()
    );
    Ok(Outcome::done(text, json))
}
