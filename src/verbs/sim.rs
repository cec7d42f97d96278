//! `rulefab sim`

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use rulefab_compile::project::compile_project;
use rulefab_compile::rules::{Options, compile};
use rulefab_files as files;
use rulefab_lang::Loaded;
use rulefab_lang::project::Project;
use rulefab_lang::rules::Program;
use rulefab_sim::{CLOCK_MHZ, Chip, Engine, Pace, Setup, project, rules};
use rulefab_view as view;

use crate::Procedure;
use crate::options::{Hardware, Run};
use crate::results::Outcome;
use crate::results::facts::OutputFacts;
use crate::results::simulation::{Measured, Simulation};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Run,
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

pub fn run(arguments: &Arguments, procedures: &[Procedure]) -> Result<Outcome> {
    let options = arguments.hardware.options(&arguments.common.input, procedures);
    let mut loaded = arguments.common.load(procedures)?;
    let simulation = match &mut loaded {
        Loaded::Datalog(program) => arguments.datalog(program, &options)?,
        Loaded::Project(project) => arguments.project(project, &options)?,
    };
    if let Some(path) = &arguments.report {
        files::write(path, simulation.page(&loaded.source().name))?;
    }
    Ok(simulation.into_outcome())
}

impl Arguments {
    fn datalog(&self, program: &Program, options: &Options) -> Result<Simulation> {
        let inputs = self.common.input.facts(program, options)?;
        let compiled = compile(program, Some(&inputs), options)?;
        let setup =
            self.setup(|| compiled.expected_cycles, || Chip::of_datalog(program, &compiled))?;
        let rules::Run { cycles, verdict, profile } =
            rules::simulate(program, &compiled, &inputs, &setup)?;
        let measured = Measured::of_decision(setup.engine_name(), cycles, verdict.matches_model());
        let profile = profile.map(|profile| view::rules::profile(&program.source, &profile, ""));
        let mut sections = Vec::from_iter(profile);
        let run = match verdict.into_results() {
            Ok(results) => {
                let are_in_files = self.common.destination.write_facts(program, &results)?;
                let facts = OutputFacts::new(program, results, are_in_files);
                if self.report.is_some() {
                    sections.push(facts.to_table().into());
                }
                Outcome::new(facts)
            }
            Err(fault) => Outcome::of_fault(&program.source, fault),
        };
        Ok(Simulation { run, measured, sections })
    }

    fn project(&self, project: &mut Project, options: &Options) -> Result<Simulation> {
        let Run { input, stimulus, destination } = &self.common;
        let stimuli = stimulus.read(input, project)?;
        let compiled = compile_project(project, options, CLOCK_MHZ)?;
        let setup = self.setup(
            || project::expected_cycles(project, &compiled, stimuli.scenario()),
            || Chip::of_project(project, options),
        )?;
        let mut scenario = stimuli.scenario();
        let listener = destination.listen(project, &mut scenario)?;
        if self.report.is_some() {
            // A report draws the whole run, so the history must keep it.
            scenario.listener = None;
        }
        let run = project::simulate(project, &compiled, scenario, Pace::SkipWaits, &setup)?;
        listener.finish(&run.history.outputs.rows)?;
        Ok(Simulation::of_project(project, &compiled, run, setup.engine_name(), setup.profile))
    }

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
}
