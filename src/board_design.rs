//! The design that `verilog` and `build` put on a board.

use anyhow::Result;
use rulefab_compile::rules::{Compiled, compile_controller};
use rulefab_hdl::core::Block;
use rulefab_hdl::rules::RulePins;
use rulefab_hdl::rules::controller::ControllerPins;
use rulefab_lang::rules::Program;
use rulefab_synth::Board;
use serde_json::{Value, json};

use crate::Procedure;
use crate::arguments::{Hardware, Input, Loaded};

pub struct BoardDesign {
    pub top: Box<dyn Block>,
    pub block_rams: usize,
    /// What its sizes were chosen for.
    pub basis: String,
    /// The user's name for each port that is a line.
    pub names: Vec<(String, String)>,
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
                    names: Vec::new(),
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
                    ports: json!({ "lines": Value::from_iter(names.iter().cloned().map(|(port, name)| (name, port))) }),
                    names,
                }
            }
        })
    }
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
