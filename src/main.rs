//! The command line. Each verb has a file, and leaves the work to the library crates.

mod arguments;
mod build;
mod check;
mod outcome;
mod results;
mod run;
mod sim;
mod verilog;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Turns control logic into FPGA hardware.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    verb: Verb,
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Verb {
    /// Report a program's errors and the sizes of its hardware
    Check(check::Arguments),
    /// Run the reference model
    Run(run::Arguments),
    /// Run the hardware cycle by cycle, and compare it with the model
    Sim(sim::Arguments),
    /// Write the Verilog
    Verilog(verilog::Arguments),
    /// Build a bitstream, and report its area and timing
    Build(build::Arguments),
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let outcome = match cli.verb {
        Verb::Check(arguments) => check::run(&arguments),
        Verb::Run(arguments) => run::run(&arguments),
        Verb::Sim(arguments) => sim::run(&arguments),
        Verb::Verilog(arguments) => verilog::run(&arguments),
        Verb::Build(arguments) => build::run(&arguments),
    };
    outcome::present(outcome, cli.json)
}
