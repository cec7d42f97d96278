//! The command line. Each verb has a file, and leaves the work to the library crates.

mod arguments;
mod board_design;
mod build;
mod campaign;
mod check;
mod columns;
mod completions;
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
mod loaded;
mod log;
mod long_result;
mod new;
mod outcome;
mod project_log;
mod registers;
mod results;
mod run;
#[cfg(unix)]
mod serve;
mod signals;
mod sim;
mod stimulus;
mod target;
mod verilog;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use rulefab_hdl::rules::controller::MakeProcedure;
use rulefab_lang::rules::CustomProcedure;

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

#[derive(Subcommand)]
enum Verb {
    /// Start a project from an example
    #[command(after_help = "Example:\n  rulefab new cell --example drilling")]
    New(new::Arguments),
    /// Report a program's errors, the sizes of its hardware and its worst-case time
    #[command(after_help = "Example:\n  rulefab check tank/tank.rules")]
    Check(check::Arguments),
    /// Run the reference model
    #[command(after_help = "Example:\n  rulefab run tank/tank.rules --trace outputs.csv")]
    Run(run::Arguments),
    /// Run the hardware cycle by cycle, and compare it with the model
    #[command(
        after_help = "Example:\n  rulefab sim tank/tank.rules --vcd tank.vcd --report tank.html"
    )]
    Sim(sim::Arguments),
    /// Say why a fact or a command holds, or why it does not
    #[command(
        after_help = "Example:\n  rulefab explain tank/tank.rules \"the tank is low\" --at 1s"
    )]
    Explain(explain::Arguments),
    /// Draw a ladder, a time chart, which rule feeds which, how steps follow, or how a project is joined
    #[command(after_help = "Example:\n  rulefab draw cell/drilling.lad -o ladder.svg")]
    Draw(draw::Arguments),
    /// Write a ladder or a chart as mnemonics or as PLCopen XML
    #[command(after_help = "Example:\n  rulefab convert cell/drilling.lad -o drilling.xml")]
    Convert(convert::Arguments),
    /// Split a ladder's outputs into groups that can be watched apart
    #[command(after_help = "Example:\n  rulefab group cell/drilling.lad --limit 6")]
    Group(group::Arguments),
    /// Learn what a healthy machine does, from a simulated run or a recording
    #[command(
        after_help = "Example:\n  rulefab learn cell/project.toml --until 600s -o cell/reference.toml"
    )]
    Learn(learn::Arguments),
    /// Say which output of a machine went wrong, and which inputs to check
    #[command(
        after_help = "Example:\n  rulefab diagnose cell/project.toml --until 20s --fault load_rear=off"
    )]
    Diagnose(diagnose::Arguments),
    /// Write the Verilog
    #[command(after_help = "Example:\n  rulefab verilog tank/tank.rules -o tank.v")]
    Verilog(verilog::Arguments),
    /// Build a bitstream, and report its area and timing
    #[command(
        after_help = "Example:\n  rulefab build tank/tank.rules --board alchitry-cu --shield io"
    )]
    Build(build::Arguments),
    /// Write a bitstream to a board, with iceprog
    #[command(after_help = "Example:\n  rulefab flash build")]
    Flash(flash::Arguments),
    /// Replace the program on a running board, without synthesis
    #[command(after_help = "Example:\n  rulefab load tank/tank.rules --port /dev/ttyUSB1")]
    Load(load::Arguments),
    /// Show a board's live values, and force its inputs
    #[command(
        after_help = "Example:\n  rulefab watch tank/tank.rules --port /dev/ttyUSB1 --force level=3 --trigger tick"
    )]
    Watch(watch::Arguments),
    /// Simulate a board behind a pseudo-terminal, for `load`, `watch` and any Modbus client
    #[cfg(unix)]
    #[command(after_help = "Example:\n  rulefab serve tank/tank.rules --registers map.csv")]
    Serve(serve::Arguments),
    /// Print a script that completes verbs and flags in a shell
    #[command(after_help = "Example:\n  rulefab completions bash")]
    Completions(completions::Arguments),
}

/// Runs the `rulefab` command on the arguments of this process, with these procedures added.
pub fn main(procedures: &[Procedure]) -> ExitCode {
    let cli = Cli::parse();
    signals::watch();
    let outcome = match cli.verb {
        Verb::New(arguments) => new::run(&arguments),
        Verb::Completions(arguments) => completions::run(&arguments, Cli::command()),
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
    // After an error, a thread may still hold a draft.
    rulefab_files::abandon();
    outcome::present(outcome, cli.json)
}
