//! Copies a circuit through a builder, node by node. Every pass is such a copy.

use crate::builder::{Builder, MemoryId};
use crate::graph::{Circuit, Update, Value};
use crate::operation::{Operation, Sign};

pub(crate) struct Rewriter<'a> {
    pub old: &'a Circuit,
    pub builder: &'a mut Builder,
    /// What each old node has become. A pass may leave out those that nothing needs.
    copies: Vec<Option<Value>>,
    /// The new register for each old one. It may be narrower.
    pub registers: Vec<Option<Value>>,
    memories: Vec<Option<MemoryId>>,
    first_place: usize,
}

/// `replace` gives what a node becomes, or `None` to have it copied.
pub(crate) fn rewrite(
    old: &Circuit,
    replace: impl FnMut(&mut Rewriter, Value) -> Option<Value>,
) -> Circuit {
    rewrite_only(old, old.values(), replace)
}

/// Leaves out all but `kept`, with the registers and memories that only the others read.
pub(crate) fn rewrite_only(
    old: &Circuit,
    kept: impl Iterator<Item = Value>,
    mut replace: impl FnMut(&mut Rewriter, Value) -> Option<Value>,
) -> Circuit {
    let mut builder = Builder::default();
    let mut rewriter = Rewriter::new(old, &mut builder);
    for value in kept {
        rewriter.visit(value, &mut replace);
    }
    let outputs = rewriter.finish();
    for (port, value) in old.outputs.iter().zip(outputs) {
        builder.output(&port.name, value, port.sign);
    }
    builder.finish()
}

impl Builder {
    /// Makes `part` a piece of this circuit, and gives its outputs.
    pub fn instantiate(&mut self, part: &Circuit, inputs: &[Value]) -> Vec<Value> {
        let widths = part.inputs.iter().map(|input| part.width(input.value));
        assert!(widths.eq(inputs.iter().map(|&input| self.width(input))), "inputs do not match");
        let mut rewriter = Rewriter::new(part, self);
        for value in part.values() {
            rewriter.visit(value, |_, value| match part.node(value).operation {
                Operation::Input(index) => Some(inputs[index]),
                _ => None,
            });
        }
        rewriter.finish()
    }
}

impl<'a> Rewriter<'a> {
    fn new(old: &'a Circuit, builder: &'a mut Builder) -> Self {
        let first_place = builder.circuit.places.len();
        builder.circuit.places.extend(old.places.iter().cloned());
        Self {
            old,
            builder,
            copies: vec![None; old.nodes.len()],
            registers: vec![None; old.registers.len()],
            memories: vec![None; old.memories.len()],
            first_place,
        }
    }

    /// What an earlier node has become.
    pub fn copy_of(&self, value: Value) -> Value {
        self.copies[value.0].expect("an operand is copied before its user")
    }

    pub fn operands(&self, value: Value) -> Vec<Value> {
        self.old.node(value).operands.iter().map(|&operand| self.copy_of(operand)).collect()
    }

    fn visit(&mut self, value: Value, replace: impl FnOnce(&mut Self, Value) -> Option<Value>) {
        let node = self.old.node(value);
        self.builder.place = node.place.map(|place| self.first_place + place);
        let copy = replace(self, value).unwrap_or_else(|| self.copy(value));
        if let Some(name) = &node.name {
            self.builder.name(copy, name);
        }
        self.copies[value.0] = Some(copy);
    }

    fn copy(&mut self, value: Value) -> Value {
        let (node, operands) = (self.old.node(value), self.operands(value));
        match node.operation {
            Operation::Input(index) => {
                let port = &self.old.inputs[index];
                self.builder.input(&port.name, node.width, port.sign)
            }
            Operation::Register(index) => self.copy_register(index, node.width),
            Operation::Read(index) => {
                let memory = &self.old.memories[index];
                let copy = *self.memories[index].get_or_insert_with(|| {
                    self.builder.memory(&memory.name, memory.width, memory.initial.clone())
                });
                self.builder.read(copy, operands[0])
            }
            operation => self.builder.node(operation, &operands, node.width),
        }
    }

    /// The copy holds the low `width` bits.
    pub fn copy_register(&mut self, index: usize, width: u32) -> Value {
        let register = &self.old.registers[index];
        let name = self.old.node(register.value).name.as_deref().unwrap_or("state");
        *self.registers[index].insert(self.builder.register(name, width, register.initial))
    }

    /// Copies the updates, writes and faults, and gives the outputs.
    fn finish(self) -> Vec<Value> {
        let old = self.old;
        for (register, copy) in old.registers.iter().zip(self.registers.clone()) {
            let Some(copy) = copy else { continue };
            let update = register.update.map(|value| self.copy_of(value));
            self.builder.place = self.builder.circuit.node(update.next).place;
            let next = self.builder.resize(update.next, self.builder.width(copy), Sign::Unsigned);
            self.builder.update(copy, Update { next, ..update });
        }
        for (memory, copy) in old.memories.iter().zip(self.memories.clone()) {
            let Some(copy) = copy else { continue };
            for write in &memory.writes {
                self.builder.write(copy, write.map(|value| self.copy_of(value)));
            }
        }
        for fault in &old.faults {
            self.builder.place = fault.place.map(|place| self.first_place + place);
            self.builder.fault(self.copy_of(fault.condition), &fault.message);
        }
        self.builder.place = self.builder.circuit.places.len().checked_sub(1);
        old.outputs.iter().map(|output| self.copy_of(output.value)).collect()
    }
}
