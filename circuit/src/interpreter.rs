//! Runs a circuit node by node. This is what a circuit means.

use std::sync::Arc;

use crate::graph::{Circuit, Value};
use crate::operation::{Operation, Word, ones};

#[derive(Clone)]
pub struct Interpreter {
    circuit: Arc<Circuit>,
    words: Vec<Word>,
    registers: Vec<u64>,
    memories: Vec<Vec<u64>>,
}

impl Interpreter {
    pub fn new(circuit: Arc<Circuit>) -> Self {
        Self {
            words: circuit.nodes.iter().map(|node| Word { bits: 0, width: node.width }).collect(),
            registers: circuit.registers.iter().map(|register| register.initial).collect(),
            memories: circuit.memories.iter().map(|memory| memory.initial.clone()).collect(),
            circuit,
        }
    }

    /// The first half of a step. It changes no state, so it may be repeated.
    pub fn evaluate(&mut self, inputs: &[u64]) {
        for (index, node) in self.circuit.nodes.iter().enumerate() {
            let mut operands = [Word::default(); 3];
            for (word, operand) in operands.iter_mut().zip(&node.operands) {
                *word = self.words[operand.0];
            }
            self.words[index].bits = match node.operation {
                Operation::Input(input) => inputs[input] & ones(node.width),
                Operation::Register(register) => self.registers[register],
                Operation::Read(memory) => self.memories[memory][operands[0].bits as usize],
                pure => pure.apply(operands, node.width).expect("all else is pure"),
            };
        }
    }

    pub fn output(&self, index: usize) -> u64 {
        self.words[self.circuit.outputs[index].value.0].bits
    }

    pub fn outputs(&self) -> Vec<u64> {
        (0..self.circuit.outputs.len()).map(|index| self.output(index)).collect()
    }

    /// The message of the first fault whose condition is on.
    pub fn fault(&self) -> Option<&str> {
        let mut faults = self.circuit.faults.iter();
        let fault = faults.find(|fault| self.words[fault.condition.0].bits == 1)?;
        Some(&fault.message)
    }

    /// The second half of a step.
    pub fn commit(&mut self) {
        let bits = |value: Value| self.words[value.0].bits;
        for (held, register) in self.registers.iter_mut().zip(&self.circuit.registers) {
            if bits(register.update.reset) == 1 {
                *held = register.initial;
            } else if bits(register.update.enable) == 1 {
                *held = bits(register.update.next);
            }
        }
        for (held, memory) in self.memories.iter_mut().zip(&self.circuit.memories) {
            for write in memory.writes.iter().filter(|write| bits(write.enable) == 1) {
                held[bits(write.address) as usize] = bits(write.data);
            }
        }
    }
}
