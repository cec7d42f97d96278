//! The command line. Each verb has a file, and leaves the work to the library crates.

mod arguments;
mod board_design;
mod build;
mod campaign;
mod check;
mod convert;
mod diagnose;
mod draw;
mod explain;
mod findings;
mod flash;
mod group;
mod learn;
mod live_view;
mod load;
mod log;
mod outcome;
mod project_log;
mod results;
mod run;
#[cfg(unix)]
mod serve;
mod sim;
mod target;
mod verilog;
mod watch;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use rulefab_hdl::rules::controller::MakeProcedure;
use rulefab_lang::rules::CustomProcedure;

/// What a program that adds its own procedure needs. docs/procedures.md shows how.
pub mod extension {
    pub use rulefab_hdl::prelude::*;
    pub use rulefab_hdl::rules::controller::{ProcedureBlock, ProcedurePorts};
    pub use rulefab_lang::rules::{Row, Value};
}

/// A procedure for `KEEP BY name`.
#[derive(Clone, Copy)]
pub struct Procedure {
    pub name: &'static str,
    /// Whether the rows kept so far, the latest last, exclude a later row.
    pub model: fn(kept: &[extension::Row], row: &extension::Row) -> bool,
    /// The block that answers the same in hardware.
    pub hardware: MakeProcedure,
}

impl Procedure {
    fn for_parser(&self) -> CustomProcedure {
        CustomProcedure { name: self.name, excludes: self.model }
    }
}

/// Turns control logic into FPGA hardware.
#[derive(Parser)]
#[command(name = "rulefab", version)]
struct Cli {
    #[command(subcommand)]
    verb: Verb,
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Verb {
    /// Report a program's errors, the sizes of its hardware and its worst-case time
    Check(check::Arguments),
    /// Run the reference model
    Run(run::Arguments),
    /// Run the hardware cycle by cycle, and compare it with the model
    Sim(sim::Arguments),
    /// Say why a fact or a command holds, or why it does not
    Explain(explain::Arguments),
    /// Draw a ladder, a time chart, which rule feeds which, how steps follow, or how a project is joined
    Draw(draw::Arguments),
    /// Write a ladder or a chart as mnemonics or as PLCopen XML
    Convert(convert::Arguments),
    /// Split a ladder's outputs into groups that can be watched apart
    Group(group::Arguments),
    /// Learn what a healthy machine does, from a simulated run or a recording
    Learn(learn::Arguments),
    /// Say which output of a machine went wrong, and which inputs to check
    Diagnose(diagnose::Arguments),
    /// Write the Verilog
    Verilog(verilog::Arguments),
    /// Build a bitstream, and report its area and timing
    Build(build::Arguments),
    /// Write a bitstream to a board, with iceprog
    Flash(flash::Arguments),
    /// Replace the program on a running board, without synthesis
    Load(load::Arguments),
    /// Show a board's live values, and force its inputs
    Watch(watch::Arguments),
    /// Simulate a board behind a pseudo-terminal, for `load`, `watch` and any Modbus client
    #[cfg(unix)]
    Serve(serve::Arguments),
}

/// Runs the `rulefab` command on the arguments of this process, with these procedures added.
pub fn main(procedures: &[Procedure]) -> ExitCode {
    let cli = Cli::parse();
    let outcome = match cli.verb {
        Verb::Check(arguments) => check::run(&arguments, procedures),
        Verb::Run(arguments) => run::run(&arguments, procedures),
        Verb::Sim(arguments) => sim::run(&arguments, procedures),
        Verb::Explain(arguments) => explain::run(&arguments, procedures),
        Verb::Draw(arguments) => draw::run(&arguments, procedures),
        Verb::Convert(arguments) => convert::run(&arguments),
        Verb::Group(arguments) => group::run(&arguments, procedures),
        Verb::Learn(arguments) => learn::run(&arguments, procedures),
        Verb::Diagnose(arguments) => diagnose::run(&arguments, procedures),
        Verb::Verilog(arguments) => verilog::run(&arguments, procedures),
        Verb::Build(arguments) => build::run(&arguments, procedures),
        Verb::Flash(arguments) => flash::run(&arguments),
        Verb::Load(arguments) => load::run(&arguments, procedures),
        Verb::Watch(arguments) => watch::run(&arguments, procedures, cli.json),
        #[cfg(unix)]
        Verb::Serve(arguments) => serve::run(&arguments, procedures, cli.json),
    };
    outcome::present(outcome, cli.json)
}
