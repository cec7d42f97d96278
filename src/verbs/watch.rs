//! `rulefab watch`

use std::fmt::{self, Display};
use std::io::{self, IsTerminal};
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use rulefab_compile::board::Hosted;
use rulefab_files::tell;
use rulefab_host::{Device, Order, Port, Reading};
use rulefab_lang::Loaded;
use rulefab_lang::project::Project;
use rulefab_lang::rules::Program;
use rulefab_sim::rules::judge;
use serde::Serialize;

use crate::Procedure;
use crate::options::{Connection, Input, usual_options};
use crate::results::facts::OutputFacts;
use crate::results::live::Live;
use crate::results::{Nothing, Outcome, Report, print_text};
use crate::usage::{BadUsage, CONTROLLER, only_for};

const PAUSE: Duration = Duration::from_millis(200);
const CLEAR_SCREEN: &str = "\x1b[H\x1b[2J";

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    connection: Connection,
    /// Put a value in the place of an input's pin and of what other hosts write, until it is released
    #[arg(long, value_name = "NAME=VALUE")]
    force: Vec<String>,
    /// Give an input back to its pin, or to the other hosts
    #[arg(long, value_name = "NAME")]
    release: Vec<String>,
    /// Give a trigger line one rising edge, after the forces
    #[arg(long, value_name = "NAME")]
    trigger: Vec<String>,
    /// Show the values once, as `--json` does
    #[arg(long)]
    once: bool,
}

/// A decision of a `.dl` program on the board.
#[derive(Serialize)]
struct Decided {
    #[serde(flatten)]
    facts: OutputFacts,
    cycles: u64,
}

pub fn run(arguments: &Arguments, procedures: &[Procedure], as_json: bool) -> Result<Outcome> {
    let loaded = arguments.input.load_for_board(procedures)?;
    let mut device = arguments.connection.open()?;
    let project = match &loaded {
        Loaded::Datalog(program) => return arguments.decide(&mut device, program),
        Loaded::Project(project) => project,
    };
    let compiled = &device.room.fit_project(project, &usual_options(procedures))?;
    let hosted = device.room.host(project, compiled)?;
    let orders = arguments.orders(project, &hosted).map_err(|error| BadUsage(error.to_string()))?;
    device.require_program(&hosted)?;
    if let Some(warning) = device.force_warning(&orders) {
        tell(warning);
    }
    for order in &orders {
        device.give(&hosted, order)?;
    }
    let mut shown = String::new();
    loop {
        let snapshot = device.snapshot(&hosted)?;
        device.require_program(&hosted)?;
        let live =
            Live::new(&Reading { project, compiled, snapshot, clock_mhz: device.room.clock_mhz });
        if arguments.once || as_json {
            return Ok(Outcome::new(live));
        }
        let text = live.to_string();
        let parting = if io::stdout().is_terminal() { CLEAR_SCREEN } else { "\n" };
        if text != shown && !print_text(format_args!("{parting}{text}"))? {
            return Ok(Outcome::new(Nothing {}));
        }
        shown = text;
        std::thread::sleep(PAUSE);
    }
}

impl Arguments {
    /// All are checked before any is given.
    fn orders(&self, project: &Project, hosted: &Hosted) -> Result<Vec<Order>> {
        let forces = self.force.iter().map(|text| Order::force(text, project, hosted));
        let releases = self.release.iter().map(|name| Order::release(name, project, hosted));
        let triggers = self.trigger.iter().map(|name| Order::trigger(name, project, hosted));
        forces.chain(releases).chain(triggers).collect()
    }

    fn decide(&self, device: &mut Device<Port>, program: &Program) -> Result<Outcome> {
        let has_orders = self.force.len() + self.release.len() + self.trigger.len() > 0;
        only_for(CONTROLLER, "--force, --release and --trigger", has_orders)?;
        let facts = self.input.facts_for_board(program)?;
        let facts = facts.context("there are no facts to send: name their folder with -F")?;
        let compiled = device.room.fit_datalog(program, Some(&facts))?;
        let hosted = Hosted::datalog(&compiled, device.room.clock_mhz)?;
        device.require_program(&hosted)?;
        let decision = device.decide(&hosted, &compiled, &compiled.encode(&facts)?)?;
        Ok(match judge(program, &compiled, &facts, &decision).into_results() {
            Ok(results) => Outcome::new(Decided {
                facts: OutputFacts::new(program, results, false),
                cycles: decision.cycles,
            }),
            Err(fault) => Outcome::of_fault(&program.source, fault),
        })
    }
}

impl Report for Decided {}

impl Display for Decided {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { facts, cycles } = self;
        writeln!(
            f,
            "{facts}the board took {cycles} cycles after the last fact, and matches the model"
        )
    }
}
