//! The rules that every circuit keeps, and that the passes rely on.

use std::collections::BTreeSet;

use crate::graph::{Circuit, Memory, Node, Value};
use crate::operation::{Operation, WIDEST, ones};

impl Circuit {
    /// The first rule that is broken, and where.
    pub fn verify(&self) -> Result<(), String> {
        for memory in &self.memories {
            verify_contents(memory).map_err(|rule| format!("memory `{}`: {rule}", memory.name))?;
        }
        for value in self.values() {
            self.verify_node(value).map_err(|rule| format!("%{}: {rule}", value.0))?;
        }
        self.verify_ends()?;
        self.verify_sink_widths()
    }

    fn verify_node(&self, value: Value) -> Result<(), &'static str> {
        let node = self.node(value);
        require((1..=WIDEST).contains(&node.width), "a width is from 1 to 64")?;
        require(node.operands.len() == node.operation.operand_count(), "wrong count of operands")?;
        require(node.operands.iter().all(|&operand| operand < value), "an operand comes later")?;
        require(node.place.is_none_or(|place| place < self.places.len()), "no such place")?;
        let declared = match node.operation {
            Operation::Input(index) => self.inputs.get(index).map(|input| input.value),
            Operation::Register(index) => self.registers.get(index).map(|register| register.value),
            _ => Some(value),
        };
        require(declared == Some(value), "it is not declared")?;
        require(self.widths_agree(node), "the widths do not suit the operation")
    }

    pub(crate) fn widths_agree(&self, node: &Node) -> bool {
        use Operation::*;
        let widths: Vec<u32> = node.operands.iter().map(|&operand| self.width(operand)).collect();
        match node.operation {
            Constant(bits) => bits <= ones(node.width),
            Read(memory) => self.memories.get(memory).is_some_and(|memory| {
                (widths[0], node.width) == (memory.address_width(), memory.width)
            }),
            Equal | Less(_) => node.width == 1 && widths[0] == widths[1],
            ShiftLeft | ShiftRight(_) => widths[0] == node.width,
            Select => widths == [1, node.width, node.width],
            Slice(low) => low.saturating_add(node.width) <= widths[0],
            Extend(_) => widths[0] <= node.width,
            Concat => widths[0] + widths[1] == node.width,
            _ => widths.iter().all(|&width| width == node.width),
        }
    }

    fn verify_ends(&self) -> Result<(), String> {
        let inputs = self.inputs.iter().enumerate();
        let inputs = inputs.map(|(index, input)| (input.value, Operation::Input(index)));
        let registers = self.registers.iter().enumerate();
        let registers = registers.map(|(index, state)| (state.value, Operation::Register(index)));
        for (value, operation) in inputs.chain(registers) {
            if self.nodes.get(value.0).is_none_or(|node| node.operation != operation) {
                return Err(format!("%{} is not {operation:?}", value.0));
            }
        }
        if let Some(value) = self.sinks().find(|value| value.0 >= self.nodes.len()) {
            return Err(format!("%{} is used and not defined", value.0));
        }
        if self.faults.iter().any(|fault| fault.place >= Some(self.places.len())) {
            return Err("a fault has no such place".into());
        }
        for ports in [&self.inputs, &self.outputs] {
            let mut names = BTreeSet::new();
            if let Some(port) = ports.iter().find(|port| !names.insert(&port.name)) {
                return Err(format!("two ports are named `{}`", port.name));
            }
        }
        Ok(())
    }

    fn verify_sink_widths(&self) -> Result<(), String> {
        let expect = |value: Value, width: u32| match self.width(value) {
            found if found == width => Ok(()),
            found => Err(format!("%{} has {found} bits where {width} are needed", value.0)),
        };
        for register in &self.registers {
            let width = self.width(register.value);
            if register.initial > ones(width) {
                return Err(format!("%{}: the initial value does not fit", register.value.0));
            }
            expect(register.update.next, width)?;
            expect(register.update.enable, 1)?;
            expect(register.update.reset, 1)?;
        }
        for memory in &self.memories {
            for write in &memory.writes {
                expect(write.address, memory.address_width())?;
                expect(write.data, memory.width)?;
                expect(write.enable, 1)?;
            }
        }
        self.faults.iter().try_for_each(|fault| expect(fault.condition, 1))
    }
}

fn verify_contents(memory: &Memory) -> Result<(), &'static str> {
    let words = memory.initial.len();
    require((1..=WIDEST).contains(&memory.width), "a width is from 1 to 64")?;
    require(words >= 2 && words.is_power_of_two(), "the count of words is 2, 4, 8 or so on")?;
    require(memory.initial.iter().all(|&word| word <= ones(memory.width)), "a word does not fit")
}

fn require(holds: bool, rule: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(rule) }
}
