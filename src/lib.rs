//! The command line. Each verb has a file, and leaves the work to the library crates.

mod interrupt;
mod options;
mod results;
mod verbs;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use rulefab_hdl::rules::controller::MakeProcedure;
use rulefab_lang::rules::CustomProcedure;

use crate::verbs::Verb;

/// What a program that adds its own procedure needs. docs/procedures.md shows how.
pub mod extension {
    pub use rulefab_hdl::core::*;
    pub use rulefab_hdl::parts::{
        Bus, ClockIn, Delay, Register, Word, bits_for, constant, several,
    };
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
    results::outcome::present(outcome, cli.json)
}
