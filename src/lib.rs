//! The command line. A verb reads its `options`, leaves the work to the library crates, and gives one
//! of the `results`.

mod interrupt;
mod options;
mod procedure;
mod results;
mod usage;
mod verbs;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

pub use procedure::Procedure;
use verbs::Verb;

/// What a program that adds its own procedure needs. docs/procedures.md shows how.
pub mod extension {
    pub use rulefab_hdl::core::*;
    pub use rulefab_hdl::parts::{
        Bus, ClockIn, Delay, Register, Word, bits_for, constant, several,
    };
    pub use rulefab_hdl::rules::controller::{ProcedureBlock, ProcedurePorts};
    pub use rulefab_lang::rules::{Row, Value};
}

/// Turns control logic into FPGA hardware.
#[derive(Parser)]
#[command(
    name = "rulefab",
    version,
    after_help = "Begin with:\n  rulefab new tank\n  rulefab sim tank/tank.rules"
)]
struct Cli {
    #[command(subcommand)]
    verb: Verb,
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    json: bool,
}

/// Runs the `rulefab` command on the arguments of this process, with these procedures added.
pub fn main(procedures: &[Procedure]) -> ExitCode {
    let cli = Cli::parse();
    interrupt::watch();
    let outcome = cli.verb.run(procedures, cli.json, Cli::command);
    // After an error, a thread may still hold a draft.
    rulefab_files::abandon();
    results::present(outcome, cli.json)
}
