//! `rulefab sim`

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use rulefab_compile::rules::{Options, compile, compile_controller};
use rulefab_lang::rules::{Controller, Program, facts};
use rulefab_lang::{Problem, Source};
use rulefab_sim::rules::controller::{self, Idle};
use rulefab_sim::rules::{Profile, Run, Verdict, simulate};
use rulefab_sim::{CLOCK_MHZ, Engine, Setup, microseconds};
use rulefab_view::rules::{Report, Table};
use serde_json::{Value, json};

use crate::arguments::{Hardware, Loaded};
use crate::log::{Entry, Log};
use crate::outcome::Outcome;
use crate::{Procedure, results, run};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    common: run::Arguments,
    #[command(flatten)]
    hardware: Hardware,
    #[arg(long, value_enum, default_value = "auto")]
    engine: Choice,
    /// Write a waveform, and a GTKWave save file beside it
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Write a page with the pipeline's timeline, cycles per rule and the tables' fill
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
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

/// What both kinds of program have to show.
struct Simulated {
    engine: Engine,
    cycles: u64,
    matches_model: bool,
    faults: Vec<Problem>,
    profile: Option<Profile>,
    /// Such as "decided in".
    took: &'static str,
    text: String,
    json: Value,
    table: Table,
}

pub fn run(arguments: &Arguments, procedures: &[Procedure]) -> Result<Outcome> {
    let options = arguments.hardware.options(procedures);
    match arguments.common.load(procedures)? {
        Loaded::Datalog(program) => {
            arguments.conclude(&program.source, arguments.datalog(&program, &options)?)
        }
        Loaded::Controller(it) => {
            arguments.conclude(&it.program.source, arguments.control(&it, &options)?)
        }
    }
}

impl Arguments {
    fn setup(&self, expected_cycles: u64) -> Setup {
        let engine = match self.engine {
            Choice::Auto => Engine::fastest_for(expected_cycles),
            Choice::Native => Engine::Native,
            Choice::Verilator => Engine::Verilator,
            Choice::Icarus => Engine::Icarus,
        };
        Setup { engine, vcd: self.vcd.clone(), progress: true, profile: self.report.is_some() }
    }

    fn datalog(&self, program: &Program, options: &Options) -> Result<Simulated> {
        let inputs = self.common.input.facts(program, options)?;
        let compiled = compile(program, Some(&inputs), options)?;
        let setup = self.setup(compiled.expected_cycles);
        let Run { cycles, verdict, profile } = simulate(program, &compiled, &inputs, &setup)?;
        let (text, json, results, faults) = match verdict {
            Verdict::Matches(results) => {
                let json = json!({ "outputs": results::to_json(program, &results) });
                (self.common.destination.deliver(program, &results)?, json, results, Vec::new())
            }
            Verdict::Fault(problem) | Verdict::Mismatch(problem) => {
                (String::new(), json!({}), facts::none(program), vec![problem])
            }
        };
        let (matches_model, table) = (faults.is_empty(), results::to_table(program, &results));
        Ok(Simulated {
            engine: setup.engine,
            cycles,
            matches_model,
            faults,
            profile,
            took: "decided in",
            text,
            json,
            table,
        })
    }

    fn control(&self, controller: &Controller, options: &Options) -> Result<Simulated> {
        let inputs = self.common.stimulus.read(&self.common.input, controller)?;
        let compiled = compile_controller(controller, options)?;
        let setup = self.setup(controller::expected_cycles(controller, &compiled, &inputs));
        let run = controller::simulate(controller, &compiled, &inputs, Idle::Skip, &setup)?;
        self.common.destination.write_trace(&run.outputs)?;

        let made = run.decisions.iter().map(|decision| Entry {
            trigger: decision.trigger.clone(),
            commands: decision
                .commands
                .iter()
                .map(|(command, cycles)| (command.clone(), Some(*cycles)))
                .collect(),
            fault: decision.fault.clone(),
        });
        let lost = run.overruns.iter().map(|trigger| Entry {
            trigger: trigger.clone(),
            commands: Vec::new(),
            fault: Some(controller::overrun(controller, trigger)),
        });
        let mut log = Log { controller, entries: made.chain(lost).collect() };
        log.entries.sort_by_key(|entry| (entry.trigger.time, entry.trigger.group));
        Ok(Simulated {
            engine: setup.engine,
            cycles: run.decisions.iter().map(|decision| decision.cycles).max().unwrap_or(0),
            matches_model: run.mismatch.is_none()
                && run.decisions.iter().all(|it| it.fault.is_none()),
            faults: run.mismatch.into_iter().chain(log.faults()).collect(),
            profile: run.profile,
            took: "the slowest decision took",
            text: log.to_text(),
            json: json!({ "decisions": log.to_json(), "overruns": run.overruns.len() }),
            table: log.to_table(),
        })
    }

    fn conclude(&self, source: &Source, simulated: Simulated) -> Result<Outcome> {
        let Simulated { cycles, matches_model, mut json, .. } = simulated;
        let engine = simulated.engine.name();
        let verdict =
            if matches_model { "matches the model" } else { "did not give the model's results" };
        let summary = format!(
            "{} {cycles} cycles, {:.2} µs at {CLOCK_MHZ} MHz; the {engine} engine {verdict}",
            simulated.took,
            microseconds(cycles)
        );
        json["cycles"] = cycles.into();
        json["clock_mhz"] = CLOCK_MHZ.into();
        json["engine"] = engine.into();
        json["matches_model"] = matches_model.into();
        let text =
            if matches_model { format!("{}{summary}\n", simulated.text) } else { simulated.text };
        let outcome = Outcome::done(text, json).with_faults(source, simulated.faults);
        if let (Some(path), Some(profile)) = (&self.report, &simulated.profile) {
            let report = Report {
                source,
                summary: &summary,
                problems: outcome.faults.as_deref(),
                profile,
                results: simulated.table,
            };
            results::write(path, &report.to_html())?;
        }
        Ok(outcome)
    }
}
