//! A file for each verb. A verb reads its options, calls the crate that does the work, and gives a result.

mod build;
mod check;
mod completions;
mod convert;
mod diagnose;
mod draw;
mod explain;
mod flash;
mod group;
mod learn;
mod load;
mod new;
mod run;
#[cfg(unix)]
mod serve;
mod sim;
mod verilog;
mod watch;

use anyhow::Result;
use clap::{Command, Subcommand};

use crate::Procedure;
use crate::results::Outcome;

#[derive(Subcommand)]
pub enum Verb {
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
    /// Write the Verilog of a board's design, or of a core for your own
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

impl Verb {
    /// `command` describes the whole command line, for completions.
    pub fn run(
        self,
        procedures: &[Procedure],
        as_json: bool,
        command: fn() -> Command,
    ) -> Result<Outcome> {
        match self {
            Verb::New(arguments) => new::run(&arguments),
            Verb::Completions(arguments) => completions::run(&arguments, command()),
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
            Verb::Watch(arguments) => watch::run(&arguments, procedures, as_json),
            #[cfg(unix)]
            Verb::Serve(arguments) => serve::run(&arguments, procedures, as_json),
        }
    }
}
