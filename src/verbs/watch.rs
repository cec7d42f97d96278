//! `rulefab watch`

use std::io::IsTerminal;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use rulefab_compile::board::Hosted;
use rulefab_files::tell;
use rulefab_hdl::board::register_map::Point;
use rulefab_host::{Device, Port};
use rulefab_lang::project::{Project, SignalId};
use rulefab_lang::rules::Program;
use rulefab_lang::trace::column_of;
use rulefab_sim::rules::{Decision, Verdict, judge};
use serde_json::json;

use crate::Procedure;
use crate::options::input::{CONTROLLER, Input, only_for, usual_options};
use crate::options::loaded::OnBoard;
use crate::options::target::Connection;
use crate::results::facts as results;
use crate::results::live::LiveView;
use crate::results::outcome::{self, BadUsage, Outcome};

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

pub fn run(arguments: &Arguments, procedures: &[Procedure], as_json: bool) -> Result<Outcome> {
    let loaded = arguments.input.load(procedures)?.on_board()?;
    let mut device = arguments.connection.open()?;
    let project = match &loaded {
        OnBoard::Project(project) => project,
        OnBoard::Datalog(program) => return arguments.decide(&mut device, program),
    };
    let compiled = device.room.fit_project(project, &usual_options(procedures))?;
    let (clock_mhz, mut shown) = (device.room.clock_mhz, String::new());
    let hosted = device.room.host(project, &compiled)?;
    let orders = arguments.orders(project, &hosted).map_err(|it| BadUsage(it.to_string()))?;
    device.require_program(&hosted)?;
    if !arguments.force.is_empty() && !device.guards_inputs() {
        tell(
            "warning: this design is from an earlier rulefab, so another host's write replaces a \
            force; build it again for forces that hold",
        );
    }
    for order in orders {
        match order {
            Order::Force(signal, value) => device.force(&hosted, signal, value)?,
            Order::Release(signal) => device.release(&hosted, signal)?,
            Order::Trigger(signal) => device.trigger(&hosted, signal)?,
        }
    }
    loop {
        let snapshot = device.snapshot(&hosted)?;
        device.require_program(&hosted)?;
        let mut view =
            LiveView { project, compiled: &compiled, snapshot: &snapshot, clock_mhz }.outcome();
        if arguments.once || as_json {
            return Ok(view);
        }
        if std::mem::replace(&mut shown, view.text.clone()) != view.text {
            view.text
                .insert_str(0, if std::io::stdout().is_terminal() { CLEAR_SCREEN } else { "\n" });
            if !outcome::print(&view, false)? {
                return Ok(Outcome::done(String::new(), json!({})));
            }
        }
        std::thread::sleep(PAUSE);
    }
}

enum Order {
    Force(SignalId, i32),
    Release(SignalId),
    Trigger(SignalId),
}

impl Arguments {
    /// All are checked before any is given.
    fn orders(&self, project: &Project, hosted: &Hosted) -> Result<Vec<Order>> {
        let names: Vec<_> = project.signals.iter().map(|it| &*it.declared.name).collect();
        let find = |name: &str, point: fn(SignalId) -> Point, kind: &str| {
            column_of(name, &names)
                .filter(|&it| hosted.map.find(point(it)).is_some())
                .with_context(|| format!("`{name}` is not {kind}"))
        };
        let mut orders = Vec::new();
        for force in &self.force {
            let (name, value) = force.split_once('=').context("write it as --force NAME=VALUE")?;
            let signal = find(name, Point::Value, "an input from outside")?;
            let range = project.signals[signal].declared.range();
            let value = ["off", "on"]
                .iter()
                .position(|it| *it == value)
                .map(|it| it as i32)
                .or(value.parse().ok())
                .filter(|it| range.contains(it));
            let value = value
                .with_context(|| format!("`{name}` can be {} to {}", range.start(), range.end()))?;
            orders.push(Order::Force(signal, value));
        }
        for name in &self.release {
            let signal = find(name, Point::WatchForced, "an input from outside")
                .or_else(|_| find(name, Point::Forced, "an input that can be released"))?;
            orders.push(Order::Release(signal));
        }
        for name in &self.trigger {
            let kind = "a line from outside that triggers a group";
            orders.push(Order::Trigger(find(name, Point::Trigger, kind)?));
        }
        Ok(orders)
    }

    fn decide(&self, device: &mut Device<Port>, program: &Program) -> Result<Outcome> {
        only_for(
            CONTROLLER,
            "--force, --release and --trigger",
            [&self.force, &self.release, &self.trigger].iter().any(|it| !it.is_empty()),
        )?;
        let facts = self.input.facts_for_board(program)?;
        let facts = facts.context("there are no facts to send: name their folder with -F")?;
        let compiled = device.room.fit_datalog(program, Some(&facts))?;
        let hosted = Hosted::datalog(&compiled, device.room.clock_mhz)?;
        device.require_program(&hosted)?;
        let Decision { results, fault, fault_instruction: fault_step, cycles } =
            device.decide(&hosted, &compiled, &compiled.encode(&facts)?)?;
        Ok(
            match judge(
                program,
                &compiled,
                &facts,
                &Decision { cycles, results, fault, fault_instruction: fault_step },
            ) {
                Verdict::Matches(found) => Outcome::done(
                    format!(
                        "{}the board took {cycles} cycles after the last fact, and matches the model\n",
                        results::to_text(program, &found)
                    ),
                    json!({ "outputs": results::to_json(program, &found), "cycles": cycles }),
                ),
                Verdict::SameFault(problem)
                | Verdict::Fault(problem)
                | Verdict::Mismatch(problem) => Outcome::done(String::new(), json!({}))
                    .with_faults(&program.source, vec![problem]),
            },
        )
    }
}
