//! The design that `verilog` and `build` put on a board.

use anyhow::Result;
use clap::Args;
use rulefab_compile::board::{Hosted, byte_ports, pinned_ports};
use rulefab_compile::rules::{Compiled, Options};
use rulefab_hdl::board::{BoardBlueprint, Payload, PinnedPort};
use rulefab_hdl::modbus::ModbusServer;
use rulefab_hdl::rules::RulePins;
use rulefab_lang::project::Project;
use rulefab_lang::rules::Program;
use rulefab_synth::{Sources, Target};
use serde_json::{Value, json};

use crate::Procedure;
use crate::options::input::{Hardware, Input};
use crate::options::loaded::OnBoard;
use crate::options::target::{Chip, Line, Wiring};

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    chip: Chip,
    #[command(flatten)]
    wiring: Wiring,
    #[command(flatten)]
    line: Line,
}

pub struct BoardDesign {
    pub target: Target,
    pub blueprint: BoardBlueprint,
    pub lines: Vec<PinnedPort>,
    /// What its sizes were chosen for.
    pub basis: String,
    pub ports: Value,
}

/// Sizes are chosen for the block RAM that the board has left. A controller counts the server's itself.
pub fn options_for(target: &Target, options: &Options, is_datalog_with_modbus: bool) -> Options {
    let taken = if is_datalog_with_modbus { ModbusServer::BLOCK_RAMS } else { 0 };
    Options { block_rams: target.board.block_rams - taken, ..options.clone() }
}

impl Arguments {
    pub fn design(&self, procedures: &[Procedure]) -> Result<BoardDesign> {
        let (options, loaded) =
            (self.hardware.options(procedures), self.input.load(procedures)?.on_board()?);
        let target = self.chip.target(&self.wiring, &loaded.mounting())?;
        let line = self.chip.has_modbus(matches!(loaded, OnBoard::Datalog(_))).then_some(self.line);
        match &loaded {
            OnBoard::Project(project) => {
                BoardDesign::of_project(&self.input, project, &options, target, line)
            }
            OnBoard::Datalog(program) => {
                let (compiled, basis) =
                    self.input.compile(program, &options_for(&target, &options, line.is_some()))?;
                Ok(BoardDesign {
                    basis,
                    ..BoardDesign::of_datalog(program, &compiled, target, line)?
                })
            }
        }
    }
}

fn blueprint(
    payload: Payload,
    target: &Target,
    line: Option<Line>,
    hosted: impl FnOnce() -> Result<Hosted>,
) -> Result<BoardBlueprint> {
    match line {
        Some(Line { station, baud, parity }) => {
            Ok(hosted()?.blueprint(target.serial(rulefab_synth::ModbusSettings {
                unit_address: station,
                baud,
                parity,
            })?))
        }
        None => Ok(BoardBlueprint { payload, modbus: None }),
    }
}

impl BoardDesign {
    pub fn of_project(
        input: &Input,
        project: &Project,
        options: &Options,
        target: Target,
        line: Option<Line>,
    ) -> Result<Self> {
        let compiled = input.compile_project(
            project,
            &options_for(&target, options, false),
            target.clock_mhz,
        )?;
        compiled.refuse_overrun(project)?;
        let lines = pinned_ports(project);
        Ok(Self {
            blueprint: blueprint(compiled.payload(project), &target, line, || {
                Hosted::project(project, &compiled, target.clock_mhz)
            })?,
            ports: json!({ "lines": Value::from_iter(lines.iter().map(|it| (&*it.name, &*it.port))) }),
            basis: "sized for its programs".into(),
            target,
            lines,
        })
    }

    pub fn of_datalog(
        program: &Program,
        compiled: &Compiled,
        target: Target,
        line: Option<Line>,
    ) -> Result<Self> {
        Ok(Self {
            blueprint: blueprint(compiled.payload(), &target, line, || {
                Hosted::datalog(compiled, target.clock_mhz)
            })?,
            lines: if line.is_some() { Vec::new() } else { byte_ports() },
            ports: port_numbers(program, compiled),
            basis: String::new(),
            target,
        })
    }

    pub fn sources(&self) -> Result<Sources> {
        self.target.sources(&self.blueprint, &self.lines)
    }
}

/// What a host needs to know to give facts and read results.
fn port_numbers(program: &Program, compiled: &Compiled) -> Value {
    let name = |relation: usize| program.relations[relation].name.clone();
    json!({
        "field_bytes": RulePins::field_bytes(&compiled.sizes),
        "arity": compiled.sizes.arity,
        "value_bits": compiled.sizes.value_bits,
        "inputs": Value::from_iter(compiled.inputs.iter().map(|&(id, number)| (name(id), number))),
        "outputs": Value::from_iter(compiled.outputs.iter().enumerate().map(|(number, &id)| (name(id), number))),
        "symbols": Value::from_iter(compiled.encoding.symbols.iter().map(|symbol| &**symbol)),
    })
}
