//! `rulefab sim`

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::{Args, ValueEnum};
use rulefab_compile::rules::{Options, compile, compile_controller};
use rulefab_files as files;
use rulefab_lang::project::Project;
use rulefab_lang::rules::{Controller, Program};
use rulefab_sim::rules::{Run, Verdict, controller, simulate};
use rulefab_sim::{CLOCK_MHZ, Chip, Engine, Pace, Setup, microseconds, project};
use rulefab_synth::Board;
use rulefab_view::{self as view, Section};
use serde_json::json;

use crate::Procedure;
use crate::options::design::BoardDesign;
use crate::options::input::Hardware;
use crate::options::loaded::{Loaded, lone_controller};
use crate::options::target::Line;
use crate::results::decisions::Log;
use crate::results::facts as results;
use crate::results::findings;
use crate::results::outcome::Outcome;
use crate::results::project_run::ProjectLog;
use crate::verbs::run;
use rulefab_export::Listener;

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
    /// Write a page with timelines of decisions, steps, flags and bus transfers
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Choice {
    /// Native for a short run; Verilator for a long one, if it is installed
    Auto,
    /// The Rust-HDL modules; needs no tools
    Native,
    /// The emitted Verilog, compiled once and cached
    Verilator,
    /// The emitted Verilog, with unknown values
    Icarus,
    /// The placed design, read back from its bitstream
    Bitstream,
}

/// What every kind of program has to show.
struct Simulated {
    engine: Engine,
    cycles: u64,
    /// Such as "decided in".
    took: &'static str,
    matches_model: bool,
    outcome: Outcome,
    sections: Vec<Section>,
}

pub fn run(arguments: &Arguments, procedures: &[Procedure]) -> Result<Outcome> {
    let options = arguments.hardware.options(procedures);
    match arguments.common.load(procedures)? {
        Loaded::Datalog(it) => {
            arguments.conclude(&it.source.name, arguments.datalog(&it, &options)?)
        }
        Loaded::Controller(it) => {
            arguments.conclude(&it.program.source.name, arguments.control(&it, &options)?)
        }
        Loaded::Project(mut it) => {
            let inputs = arguments.common.stimulus.read_for(&arguments.common.input, &mut it)?;
            let simulated = arguments.project(&it, inputs.scenario(), &options)?;
            arguments.conclude(&it.source.name, simulated)
        }
    }
}

impl Arguments {
    fn setup(
        &self,
        expected_cycles: impl FnOnce() -> u64,
        chip: impl FnOnce() -> Result<Chip>,
    ) -> Result<Setup> {
        let engine = match self.engine {
            Choice::Auto => Engine::fastest_for(expected_cycles()),
            Choice::Native => Engine::Native,
            Choice::Verilator | Choice::Bitstream => Engine::Verilator,
            Choice::Icarus => Engine::Icarus,
        };
        let chip = (self.engine == Choice::Bitstream).then(chip).transpose()?;
        Ok(Setup {
            engine,
            chip,
            vcd: self.vcd.clone(),
            progress: true,
            profile: self.report.is_some(),
        })
    }

    /// As `build` makes it for an Alchitry Cu, at the clock that simulation counts in.
    fn chip(&self, project: &Project, options: &Options) -> Result<Chip> {
        let mut design = BoardDesign::of_project(
            &self.common.input,
            project,
            options,
            Board::ALCHITRY_CU.into(),
            Some(Line::USUAL),
        )?;
        let is_elsewhere =
            project.mounting.board.as_ref().is_some_and(|it| it.0 != Board::ALCHITRY_CU.name);
        design.lines.iter_mut().filter(|_| is_elsewhere).for_each(|it| it.pins.clear());
        let pinless = project
            .pins
            .iter()
            .find(|it| it.1.is_empty())
            .map(|it| &project.signals[it.0].declared.name);
        pinless.map_or(Ok(()), |name| {
            Err(anyhow!("a bitstream is driven at its pins, and `{name}` has none"))
        })?;
        let has_timers = project.rule_controllers().count() < project.stations.len();
        Chip::new(&design.blueprint, &design.lines, &design.target, has_timers)
    }

    fn datalog(&self, program: &Program, options: &Options) -> Result<Simulated> {
        let inputs = self.common.input.facts(program, options)?;
        let compiled = compile(program, Some(&inputs), options)?;
        let setup = self.setup(
            || compiled.expected_cycles,
            || {
                let design =
                    BoardDesign::of_datalog(program, &compiled, Board::ALCHITRY_CU.into(), None)?;
                Chip::new(&design.blueprint, &design.lines, &design.target, false)
            },
        )?;
        let Run { cycles, verdict, profile } = simulate(program, &compiled, &inputs, &setup)?;
        let mut sections =
            Vec::from_iter(profile.map(|it| view::rules::profile(&program.source, &it, "")));
        let matches_model = matches!(verdict, Verdict::Matches(_) | Verdict::SameFault(_));
        let outcome = match verdict {
            Verdict::Matches(results) => {
                sections.push(results::to_table(program, &results).into());
                let json = json!({ "outputs": results::to_json(program, &results) });
                Outcome::done(self.common.destination.deliver(program, &results)?, json)
            }
            Verdict::SameFault(problem) | Verdict::Fault(problem) | Verdict::Mismatch(problem) => {
                Outcome::done(String::new(), json!({})).with_faults(&program.source, vec![problem])
            }
        };
        Ok(Simulated {
            engine: setup.engine,
            cycles,
            took: "decided in",
            matches_model,
            outcome,
            sections,
        })
    }

    fn control(&self, controller: &Controller, options: &Options) -> Result<Simulated> {
        let inputs = self.common.stimulus.read(&self.common.input, &controller.input_signals())?;
        let compiled = compile_controller(controller, options)?;
        let setup = self.setup(
            || controller::expected_cycles(controller, (&inputs).into()),
            || self.chip(&lone_controller(controller.clone())?, options),
        )?;
        let run = controller::simulate(controller, &compiled, &inputs, Pace::SkipWaits, &setup)?;
        self.common
            .destination
            .trace_file(&controller.output_signals())?
            .finish(run.outputs.iter())?;

        let log = Log::alone(controller).of_hardware(&run, run.held_off_from());
        let sections = rule_sections(&log, &run, "");
        let mut outcome = log.into_outcome(run.mismatch.clone());
        outcome.json["overruns"] = run.overruns.len().into();
        Ok(Simulated {
            engine: setup.engine,
            cycles: run.decisions.iter().map(|decision| decision.cycles).max().unwrap_or(0),
            took: "the slowest decision took",
            matches_model: run.matches_model(),
            sections,
            outcome,
        })
    }

    fn project(
        &self,
        project: &Project,
        mut scenario: rulefab_sim::Scenario,
        options: &Options,
    ) -> Result<Simulated> {
        let compiled = self.common.input.compile_project(project, options, CLOCK_MHZ)?;
        let setup = self.setup(
            || project::expected_cycles(project, &compiled, scenario.clone()),
            || self.chip(project, options),
        )?;
        // A report draws the whole run.
        let destination = &self.common.destination;
        let listener = self
            .report
            .is_none()
            .then(|| {
                let signals = scenario.columns(project);
                let (listener, sender) = Listener::start(destination.trace_file(&signals)?);
                scenario.listener = Some(sender);
                anyhow::Ok(listener)
            })
            .transpose()?;
        let run = project::simulate(project, &compiled, scenario, Pace::SkipWaits, &setup)?;
        let history = &run.history;
        match listener {
            Some(listener) => listener.finish(history.outputs.rows.clone())?,
            None => destination.trace_file(&history.outputs.signals)?.finish(history.rows())?,
        }

        let (mut sections, mut logs) = (Vec::new(), BTreeMap::new());
        if setup.profile {
            sections = view::project::history(project, history);
            sections.extend(findings::sections(project, &history.findings, Some(&history.outputs)));
        }
        for ((station, controller), (_, run)) in project.rule_controllers().zip(&run.controllers) {
            let log = Log::in_project(project, station, controller)
                .of_hardware(run, history.held_off_from);
            let whose = format!(" of {}", project.stations[station].name);
            sections.extend(rule_sections(&log, run, &whose));
            logs.insert(station, log);
        }
        let mut outcome = ProjectLog::new(project, history.clone(), logs).into_outcome();
        for (station, problem) in run.mismatches() {
            outcome = outcome
                .with_faults(project.stations[station].program.source(), vec![problem.clone()]);
        }
        let scan_cycles = compiled.link.as_ref().map(|it| it.blueprint.scan_cycles() as u64);
        if let Some(cycles) = scan_cycles {
            outcome.json["scan_cycles"] = cycles.into();
        }
        let alone = scan_cycles.filter(|_| !project.has_flag_bus);
        Ok(Simulated {
            engine: setup.engine,
            cycles: alone.unwrap_or(run.cycles()),
            took: if alone.is_some() { "each scan took" } else { "ran for" },
            matches_model: run.matches_model(),
            outcome,
            sections,
        })
    }

    fn conclude(&self, title: &str, simulated: Simulated) -> Result<Outcome> {
        let Simulated { cycles, took, matches_model, mut outcome, .. } = simulated;
        let engine =
            if self.engine == Choice::Bitstream { "bitstream" } else { simulated.engine.name() };
        let verdict =
            if matches_model { "matches the model" } else { "did not give the model's results" };
        let time = match microseconds(cycles) {
            short @ ..1000.0 => format!("{short:.2} µs"),
            long => format!("{:.2} ms", long / 1000.0),
        };
        let summary = format!(
            "{took} {cycles} cycles, {time} at {CLOCK_MHZ} MHz; the {engine} engine {verdict}"
        );
        outcome.json["cycles"] = cycles.into();
        outcome.json["clock_mhz"] = CLOCK_MHZ.into();
        outcome.json["engine"] = engine.into();
        outcome.json["matches_model"] = matches_model.into();
        if matches_model {
            outcome.text += &format!("{summary}\n");
        }
        if let Some(path) = &self.report {
            files::write(
                path,
                view::page(title, &summary, outcome.faults.as_deref(), &simulated.sections),
            )?;
        }
        Ok(outcome)
    }
}

fn rule_sections(log: &Log, run: &controller::Run, whose: &str) -> Vec<Section> {
    let both = |profile| {
        [
            view::rules::profile(&log.controller.program.source, profile, whose),
            log.to_table(whose).into(),
        ]
    };
    run.profile.iter().flat_map(both).collect()
}
