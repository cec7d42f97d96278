//! `rulefab serve`

use std::fmt::{self, Display};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_files::{self as files, tell};
use rulefab_host::{Terminal, relay};
use rulefab_lang::Loaded;
use rulefab_lang::project::Project;
use rulefab_lang::trace::Rows;
use rulefab_model::plant::Failure;
use rulefab_sim::{Clocked, Engine, Setup, VirtualBoard};
use rulefab_synth::{Board, ModbusSettings, registers_csv};
use serde::Serialize;

use crate::Procedure;
use crate::options::{Hardware, Input, Modbus, Stimuli, TraceReader};
use crate::results::{Outcome, Report, print};
use crate::usage::{BadUsage, CONTROLLER, only_for};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    modbus: Modbus,
    /// A trace that is played to the input pins [default: they stay off]
    #[arg(long, value_name = "CSV")]
    inputs: Option<PathBuf>,
    #[command(flatten)]
    reader: TraceReader,
    /// Break something in the plant, as for `sim`
    #[arg(long = "fault", value_name = "NAME=HOW@TIME")]
    faults: Vec<String>,
    /// Write the register map
    #[arg(long, value_name = "FILE.csv")]
    registers: Option<PathBuf>,
    /// `auto` is Verilator if it is installed
    #[arg(long, default_value = "auto", value_parser = ["auto", "native", "verilator"])]
    engine: String,
}

#[derive(Serialize)]
struct Serving {
    port: String,
    engine: &'static str,
    clock_mhz: u32,
    #[serde(skip)]
    modbus: ModbusSettings,
}

/// Runs until it is interrupted.
pub fn run(arguments: &Arguments, procedures: &[Procedure], as_json: bool) -> Result<Outcome> {
    let Arguments { input, inputs, faults, reader, .. } = arguments;
    let options = arguments.hardware.options(input, procedures);
    let mut loaded = input.load_for_board(procedures)?;
    let stimuli;
    let (design, outside) = match &mut loaded {
        Loaded::Datalog(program) => {
            only_for(CONTROLLER, "--inputs and --fault", inputs.is_some() || !faults.is_empty())?;
            reader.refuse()?;
            let options = Board::ALCHITRY_CU.options_for_datalog(&options, true);
            (Clocked::datalog(&input.compile(program, &options)?.compiled)?, None)
        }
        Loaded::Project(project) => {
            let design = Clocked::project(project, &options)?;
            stimuli = arguments.stimuli(project)?;
            (design, Some((&**project, stimuli.scenario())))
        }
    };
    if let Some(path) = &arguments.registers {
        files::write(path, registers_csv(&design.hosted.map))?;
    }
    let engine = match &*arguments.engine {
        "native" => Engine::Native,
        "verilator" => Engine::Verilator,
        _ => Engine::fastest_for(u64::MAX),
    };
    let (modbus, clock_mhz) = (arguments.modbus.settings(), design.clock_mhz);
    let board = VirtualBoard::new(design, modbus, outside, &Setup { engine, ..Setup::default() })?;
    let terminal = Terminal::open(modbus.baud)?;
    print(
        &Serving { port: terminal.path.clone(), engine: engine.name(), clock_mhz, modbus },
        as_json,
    )?;
    match relay(board, terminal)? {}
}

impl Arguments {
    fn stimuli(&self, project: &mut Project) -> Result<Stimuli> {
        let failures = Failure::parse_all(&self.faults, project).map_err(BadUsage)?;
        let rows = self.reader.read(project, self.inputs.as_deref(), None)?;
        let (inputs, pinned) = (project.input_signals(), project.pinned_signals());
        for input in Rows::from(&rows).changing(&inputs, |input| !pinned.contains(&input)) {
            tell(format!("note: `{}` has no pin to play its column to", inputs[input].name));
        }
        Ok(Stimuli { rows, failures, until: None })
    }
}

impl Report for Serving {}

impl Display for Serving {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { port, engine, clock_mhz, modbus: ModbusSettings { unit_address, baud, .. } } =
            self;
        writeln!(f, "{port}")?;
        writeln!(
            f,
            "station {unit_address} at {baud} baud, on the {engine} engine with a clock of {clock_mhz} MHz; Ctrl-C ends it"
        )
    }
}
