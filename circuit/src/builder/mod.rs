//! Makes a circuit node by node. Constants are folded and equal terms shared as they come.

mod operators;
mod peephole;

use std::collections::HashMap;

use crate::graph::{Circuit, Fault, Memory, Node, Place, Port, Register, Update, Value, Write};
use crate::operation::{Operation, Sign, Word, ones};

/// Operands of the wrong width are a mistake of the caller's code, and panic.
#[derive(Default)]
pub struct Builder {
    pub(crate) circuit: Circuit,
    /// Of the nodes that are made next.
    pub(crate) place: Option<usize>,
    /// For hash consing.
    known: HashMap<Term, Value>,
}

#[derive(PartialEq, Eq, Hash)]
struct Term {
    operation: Operation,
    operands: Vec<Value>,
    width: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct MemoryId(pub(crate) usize);

impl Builder {
    pub fn finish(self) -> Circuit {
        debug_assert_eq!(self.circuit.verify(), Ok(()));
        self.circuit
    }

    /// What is made from now on belongs to this place.
    pub fn begin(&mut self, place: Place) {
        let lines = place.lines.iter().map(|line| printable(line)).collect();
        self.place = Some(self.circuit.places.len());
        self.circuit.places.push(Place { heading: printable(&place.heading), lines });
    }

    /// Begins a part that has no source.
    pub fn remark(&mut self, heading: &str) {
        self.begin(Place { heading: heading.into(), lines: Vec::new() });
    }

    /// A value keeps the first name that it gets. A constant takes none.
    pub fn name(&mut self, value: Value, name: &str) -> Value {
        if self.as_constant(value).is_none() {
            self.circuit.nodes[value.0].name.get_or_insert_with(|| printable(name));
        }
        value
    }

    pub fn width(&self, value: Value) -> u32 {
        self.circuit.width(value)
    }

    pub fn as_constant(&self, value: Value) -> Option<u64> {
        self.circuit.constant(value)
    }

    pub fn input(&mut self, name: &str, width: u32, sign: Sign) -> Value {
        let value = self.push(Operation::Input(self.circuit.inputs.len()), &[], width);
        self.circuit.inputs.push(Port { name: printable(name), value, sign });
        self.name(value, name)
    }

    pub fn output(&mut self, name: &str, value: Value, sign: Sign) {
        self.circuit.outputs.push(Port { name: printable(name), value, sign });
    }

    /// It keeps its initial value unless it gets an update.
    pub fn register(&mut self, name: &str, width: u32, initial: u64) -> Value {
        let off = self.bit(false);
        let value = self.push(Operation::Register(self.circuit.registers.len()), &[], width);
        let update = Update { next: value, enable: off, reset: off };
        self.circuit.registers.push(Register { value, initial: initial & ones(width), update });
        self.name(value, name)
    }

    pub fn update(&mut self, register: Value, update: Update) {
        self.declared(register).update = update;
    }

    /// A register's initial value, as a constant.
    pub fn initial(&mut self, register: Value) -> Value {
        let initial = self.declared(register).initial;
        self.constant_like(initial, register)
    }

    fn declared(&mut self, register: Value) -> &mut Register {
        let Operation::Register(index) = self.circuit.node(register).operation else {
            panic!("{register} is not a register");
        };
        &mut self.circuit.registers[index]
    }

    /// An update in every step, with no reset.
    pub fn set_next(&mut self, register: Value, next: Value) {
        let never = self.bit(false);
        self.set_next_or_reset(register, next, never);
    }

    /// An update in every step.
    pub fn set_next_or_reset(&mut self, register: Value, next: Value, reset: Value) {
        let enable = self.bit(true);
        self.update(register, Update { next, enable, reset });
    }

    /// The value of the step before, and 0 in the first.
    pub fn delayed(&mut self, name: &str, value: Value) -> Value {
        let register = self.register(name, self.width(value), 0);
        self.set_next(register, value);
        register
    }

    /// Zeros fill it up to a power of two.
    pub fn memory(&mut self, name: &str, width: u32, mut initial: Vec<u64>) -> MemoryId {
        initial.resize(initial.len().next_power_of_two().max(2), 0);
        let memory = Memory { name: printable(name), width, initial, writes: Vec::new() };
        self.circuit.memories.push(memory);
        MemoryId(self.circuit.memories.len() - 1)
    }

    pub fn read(&mut self, memory: MemoryId, address: Value) -> Value {
        self.node(Operation::Read(memory.0), &[address], self.circuit.memories[memory.0].width)
    }

    pub fn write(&mut self, memory: MemoryId, write: Write) {
        if self.as_constant(write.enable) != Some(0) {
            self.circuit.memories[memory.0].writes.push(write);
        }
    }

    pub fn fault(&mut self, condition: Value, message: &str) {
        if self.as_constant(condition) != Some(0) {
            let fault = Fault { condition, message: printable(message), place: self.place };
            self.circuit.faults.push(fault);
        }
    }

    pub(crate) fn node(&mut self, operation: Operation, operands: &[Value], width: u32) -> Value {
        let mut term = Term { operation, operands: operands.to_vec(), width };
        if operation.is_commutative() {
            term.operands.sort();
        }
        if let Some(&value) = self.known.get(&term) {
            return value;
        }
        let node = Node { operation, operands: operands.to_vec(), width, name: None, place: None };
        assert!(self.circuit.widths_agree(&node), "{node:?} has operands of the wrong width");
        let simpler = self.folded(&node).or_else(|| self.peephole(&node));
        let value = simpler.unwrap_or_else(|| self.push(operation, operands, width));
        self.known.insert(term, value);
        value
    }

    fn folded(&mut self, node: &Node) -> Option<Value> {
        let mut words = [Word::default(); 3];
        node.operands.first()?;
        for (word, &operand) in words.iter_mut().zip(&node.operands) {
            *word = Word { bits: self.as_constant(operand)?, width: self.width(operand) };
        }
        let bits = node.operation.apply(words, node.width)?;
        Some(self.constant(bits, node.width))
    }

    fn push(&mut self, operation: Operation, operands: &[Value], width: u32) -> Value {
        let operands = operands.to_vec();
        self.circuit.nodes.push(Node { operation, operands, width, name: None, place: self.place });
        Value(self.circuit.nodes.len() - 1)
    }
}

/// Text stays on its line, in the text form and in a comment.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
