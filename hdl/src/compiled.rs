//! A compiled circuit as a Rust-HDL block. It simulates by the circuit's interpreter.

use std::sync::Arc;

use rulefab_circuit::{Circuit, Interpreter};

use crate::design::Design;
use crate::prelude::*;

/// It has the circuit's ports, each of up to 32 bits, and a step of the circuit is a clock cycle.
pub struct CircuitBlock {
    clock: ClockIn,
    inputs: Vec<Bus<In>>,
    outputs: Vec<Bus<Out>>,
    circuit: Arc<Circuit>,
    interpreter: Interpreter,
    /// The inputs that the interpreter has last evaluated.
    seen: Vec<u64>,
}

impl CircuitBlock {
    pub fn new(circuit: Arc<Circuit>) -> Self {
        let width = |port: &rulefab_circuit::Port| circuit.width(port.value) as usize;
        let mut block = Self {
            clock: Bus::default(),
            inputs: circuit.inputs().iter().map(|port| Bus::new(width(port))).collect(),
            outputs: circuit.outputs().iter().map(|port| Bus::new(width(port))).collect(),
            interpreter: Interpreter::new(circuit.clone()),
            seen: vec![0; circuit.inputs().len()],
            circuit,
        };
        block.evaluate();
        block
    }

    fn evaluate(&mut self) {
        self.interpreter.evaluate(&self.seen);
        for (index, output) in self.outputs.iter_mut().enumerate() {
            output.next = Word(self.interpreter.output(index) as u32);
        }
    }
}

impl Logic for CircuitBlock {
    fn update(&mut self) {
        let mut has_changed = false;
        for (seen, input) in self.seen.iter_mut().zip(&self.inputs) {
            let value = u64::from(input.val().0);
            has_changed |= std::mem::replace(seen, value) != value;
        }
        if has_changed {
            self.evaluate();
        }
        if self.clock.pos_edge() {
            self.interpreter.commit();
            self.evaluate();
        }
    }

    fn hdl(&self) -> Verilog {
        // rust-hdl puts a `$` in the module's name, which no name inside has.
        Verilog::Wrapper(Wrapper { code: self.circuit.verilog_body(""), cores: String::new() })
    }
}

impl Block for CircuitBlock {
    fn connect_all(&mut self) {
        for output in &mut self.outputs {
            output.connect();
        }
    }

    fn update_all(&mut self) {
        self.update();
        self.clock.update_all();
        for output in &mut self.outputs {
            output.update_all();
        }
    }

    fn has_changed(&self) -> bool {
        self.outputs.iter().any(Block::has_changed)
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_scope(name, self);
        self.clock.accept(rulefab_circuit::CLOCK, probe);
        for (input, port) in self.inputs.iter().zip(self.circuit.inputs()) {
            input.accept(&port.name, probe);
        }
        for (output, port) in self.outputs.iter().zip(self.circuit.outputs()) {
            output.accept(&port.name, probe);
        }
        probe.visit_end_scope(name, self);
    }
}

impl Design for CircuitBlock {
    fn clock(&mut self) -> &mut ClockIn {
        &mut self.clock
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Pin)) {
        crate::design::visit_ports!(self, visit: inputs, outputs);
    }
}
