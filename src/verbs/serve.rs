//! `rulefab serve`

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::Args;
use rulefab_compile::board::Hosted;
use rulefab_compile::rules::Options;
use rulefab_files as files;
use rulefab_host::Terminal;
use rulefab_lang::project::Project;
use rulefab_sim::{Engine, Setup, VirtualBoard};
use rulefab_synth::Board;
use serde_json::json;

use crate::Procedure;
use crate::options::design as board_design;
use crate::options::input::{CONTROLLER, Hardware, Input, only_for};
use crate::options::loaded::OnBoard;
use crate::options::stimulus::{Stimuli, TraceReader};
use crate::options::target::Line;
use crate::results::outcome::{self, BadUsage, Outcome};

/// The slowest that runs the program is taken, as it comes nearest to real time.
const CLOCKS_MHZ: [u32; 4] = [4, 10, 25, 100];
const WORTH_A_SLEEP: Duration = Duration::from_millis(1);

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    line: Line,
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

/// Runs until it is interrupted.
pub fn run(arguments: &Arguments, procedures: &[Procedure], as_json: bool) -> Result<Outcome> {
    let Arguments { input, line: Line { station, baud, parity }, .. } = arguments;
    let (options, mut loaded) =
        (arguments.hardware.options(procedures), input.load(procedures)?.on_board()?);
    let (hosted, clock_mhz, inputs) = match &mut loaded {
        OnBoard::Project(project) => {
            let (hosted, clock_mhz) = arguments.slowest(project, &options)?;
            (hosted, clock_mhz, arguments.stimulus(project)?)
        }
        OnBoard::Datalog(program) => {
            only_for(
                CONTROLLER,
                "--inputs and --fault",
                arguments.inputs.is_some() || !arguments.faults.is_empty(),
            )?;
            arguments.reader.refuse()?;
            let options = board_design::options_for(&Board::ALCHITRY_CU.into(), &options, true);
            (
                Hosted::datalog(&input.compile(program, &options)?.0, CLOCKS_MHZ[0])?,
                CLOCKS_MHZ[0],
                Stimuli::default(),
            )
        }
    };
    arguments
        .registers
        .iter()
        .try_for_each(|path| files::write(path, rulefab_synth::registers_csv(&hosted.map)))?;
    let engine = match &*arguments.engine {
        "native" => Engine::Native,
        "verilator" => Engine::Verilator,
        _ => Engine::fastest_for(u64::MAX),
    };
    let serial =
        rulefab_synth::ModbusSettings { unit_address: *station, baud: *baud, parity: *parity };
    let outside = if let OnBoard::Project(project) = &loaded {
        Some((&**project, inputs.scenario()))
    } else {
        None
    };
    let board = VirtualBoard::new(
        rulefab_sim::Clocked { hosted, clock_mhz },
        serial,
        outside,
        &Setup { engine, ..Setup::default() },
    )?;

    let terminal = Terminal::open(*baud)?;
    let (port, engine) = (&terminal.path, engine.name());
    let text = format!(
        "{port}\nstation {station} at {baud} baud, on the {engine} engine with a clock of {clock_mhz} MHz; Ctrl-C ends it\n"
    );
    outcome::print(
        &Outcome::done(text, json!({ "port": port, "engine": engine, "clock_mhz": clock_mhz })),
        as_json,
    )?;
    relay(board, terminal)
}

impl Arguments {
    fn slowest(&self, project: &Project, options: &Options) -> Result<(Hosted, u32)> {
        let at = |clock_mhz| {
            let compiled = self.input.compile_project(project, options, clock_mhz)?;
            compiled.refuse_overrun(project)?;
            Ok((Hosted::project(project, &compiled, clock_mhz)?, clock_mhz))
        };
        CLOCKS_MHZ[1..].iter().fold(at(CLOCKS_MHZ[0]), |found, &clock_mhz| {
            found.or_else(|_: anyhow::Error| at(clock_mhz))
        })
    }

    fn stimulus(&self, project: &mut Project) -> Result<Stimuli> {
        let failures =
            rulefab_model::plant::Failure::parse_all(&self.faults, project).map_err(BadUsage)?;
        let rows = self.reader.read_for(project, self.inputs.as_deref(), None)?;
        let (lines, pinned) = (project.input_signals(), project.pinned_signals());
        for input in rulefab_lang::trace::Rows::from(&rows)
            .changing(&lines, |input| !pinned.contains(&input))
        {
            files::tell(format!("note: `{}` has no pin to play its column to", lines[input].name));
        }
        Ok(Stimuli { rows, failures, until: None })
    }
}

/// Each burst goes onto the line as one frame. The board runs no faster than real time while the line is idle.
fn relay(mut board: VirtualBoard, mut terminal: Terminal) -> Result<Outcome> {
    let (baud, mut start) = (board.port.serial.baud, Instant::now());
    loop {
        board.advance()?;
        if board.port.has_paused(2) && !board.port.received.is_empty() {
            terminal.write(&std::mem::take(&mut board.port.received))?;
        }
        if !board.port.is_free() {
            continue;
        }
        if let Some(burst) = terminal.next_burst()? {
            board.port.pace = f64::from(burst.baud.max(1)) / f64::from(baud);
            board.port.queue(&burst.bytes);
        }
        match (start + Duration::from_nanos(board.time().0)).checked_duration_since(Instant::now())
        {
            Some(ahead) if ahead > WORTH_A_SLEEP => std::thread::sleep(WORTH_A_SLEEP),
            Some(_) => {}
            // Time that is lost is not made up for.
            None => start = Instant::now() - Duration::from_nanos(board.time().0),
        }
    }
}
