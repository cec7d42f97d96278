//! The design that `verilog` and `build` put on a board.

use anyhow::Result;
use rulefab_compile::project::port_names;
use rulefab_compile::rules::{Compiled, compile_controller};
use rulefab_hdl::core::Block;
use rulefab_hdl::project::signal_port;
use rulefab_hdl::rules::RulePins;
use rulefab_hdl::rules::controller::ControllerPins;
use rulefab_lang::rules::Program;
use rulefab_synth::{Board, Wishes};
use serde_json::{Value, json};

use crate::Procedure;
use crate::arguments::{Hardware, Input, Loaded};
use crate::check::refuse_overrun;

pub struct BoardDesign {
    pub top: Box<dyn Block>,
    pub block_rams: usize,
    /// What its sizes were chosen for.
    pub basis: String,
    pub wishes: Wishes,
    pub ports: Value,
}

impl BoardDesign {
    pub fn new(
        input: &Input,
        hardware: &Hardware,
        procedures: &[Procedure],
        board: Board,
    ) -> Result<Self> {
        let options = hardware.options(procedures);
        Ok(match input.load(procedures)? {
            Loaded::Datalog(program) => {
                let (compiled, basis) = input.compile(&program, &options)?;
                Self {
                    top: Box::new(RulePins::new(
                        &compiled.sizes,
                        &compiled.image,
                        board.reset_cycles(),
                    )),
                    block_rams: compiled.sizes.block_rams(),
                    basis,
                    wishes: Wishes::default(),
                    ports: port_numbers(&program, &compiled),
                }
            }
            Loaded::Controller(controller) => {
                let compiled = compile_controller(&controller, &options)?;
                let names = compiled.port_names(&controller);
                Self {
                    top: Box::new(ControllerPins::new(&compiled.blueprint, board.reset_cycles())),
                    block_rams: compiled.blueprint.sizes.block_rams(),
                    basis: "sized for its lines and memories".into(),
                    ports: line_ports(&names),
                    wishes: Wishes { names, ..Wishes::default() },
                }
            }
            Loaded::Project(project) => {
                let compiled = input.compile_project(&project, &options, board.clock_mhz)?;
                refuse_overrun(&project, &compiled)?;
                let pinned = project.pinned_signals();
                let names: Vec<_> = port_names(&project)
                    .into_iter()
                    .enumerate()
                    .filter(|it| pinned.contains(&it.0))
                    .map(|it| it.1)
                    .collect();
                let balls = project.pins.iter().map(|(signal, balls)| {
                    (signal_port(*signal), balls.iter().map(|it| it.0.clone()).collect())
                });
                Self {
                    top: Box::new(compiled.blueprint.for_board(&pinned, board.reset_cycles())),
                    block_rams: compiled.block_rams(),
                    basis: "sized for its programs".into(),
                    ports: line_ports(&names),
                    wishes: Wishes { names, balls: balls.collect() },
                }
            }
        })
    }
}

fn line_ports(names: &[(String, String)]) -> Value {
    json!({ "lines": Value::from_iter(names.iter().cloned().map(|(port, name)| (name, port))) })
}

/// What a host needs to know to use the byte ports.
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
