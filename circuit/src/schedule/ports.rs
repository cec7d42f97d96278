//! Shares one read port and one write port among all uses of a memory, as block RAM has them.

use super::phases::Phases;
use crate::builder::{Builder, MemoryId};
use crate::graph::{Memory, Update, Value, Write};
use crate::operation::Operation;

pub(super) struct Ports<'a> {
    memory: &'a Memory,
    id: MemoryId,
    address: Value,
    word: Value,
    /// Each is 0 outside its own cycle.
    asked: Vec<Value>,
    writes: Vec<Write>,
}

impl<'a> Ports<'a> {
    pub fn new(builder: &mut Builder, memory: &'a Memory) -> Self {
        let id = builder.memory(&memory.name, memory.width, memory.initial.clone());
        let name = &memory.name;
        let address = builder.register(&format!("{name}_address"), memory.address_width(), 0);
        let read = builder.read(id, address);
        let word = builder.delayed(&format!("{name}_word"), read);
        Self { memory, id, address, word, asked: Vec::new(), writes: Vec::new() }
    }

    /// Gives a register that keeps the word for the rest of the scan.
    pub fn read(
        &mut self,
        builder: &mut Builder,
        phases: &mut Phases,
        stage: u32,
        address: Value,
    ) -> Value {
        let asks = phases.at(builder, stage);
        self.asked.push(only_if(builder, asks, address));
        let held = builder.register(&format!("{}_read", self.memory.name), self.memory.width, 0);
        let (enable, reset) = (phases.at(builder, stage + 2), builder.bit(false));
        builder.update(held, Update { next: self.word, enable, reset });
        held
    }

    pub fn write(&mut self, builder: &mut Builder, is_its_cycle: Value, write: Write) {
        self.writes.push(write.map(|value| only_if(builder, is_its_cycle, value)));
    }

    /// Gives a signal that is on while the initial words are put back after a reset.
    pub fn finish(mut self, builder: &mut Builder, reset: Value) -> Value {
        if let Some(address) = builder.tree(Operation::Or, &self.asked) {
            builder.set_next(self.address, address);
        }
        if self.writes.is_empty() {
            return builder.bit(false);
        }
        let is_restoring = self.restore(builder, reset);
        let mut merged = |part: &str, of: fn(&Write) -> Value| {
            let values: Vec<Value> = self.writes.iter().map(of).collect();
            let value = builder.tree(Operation::Or, &values).expect("there is a write");
            builder.delayed(&format!("{}_write_{part}", self.memory.name), value)
        };
        let write = Write {
            address: merged("address", |write| write.address),
            data: merged("data", |write| write.data),
            enable: merged("enable", |write| write.enable),
        };
        builder.write(self.id, write);
        is_restoring
    }

    /// A word a cycle.
    fn restore(&mut self, builder: &mut Builder, reset: Value) -> Value {
        let Memory { name, width, initial, .. } = self.memory;
        let is_restoring = builder.register(&format!("{name}_restoring"), 1, 0);
        let address = builder.register(&format!("{name}_restored"), self.memory.address_width(), 0);
        let next = builder.add_constant(address, 1);
        builder.update(address, Update { next, enable: is_restoring, reset });
        let is_last = builder.equal_constant(address, u64::MAX);
        let goes_on = builder.and_not(is_restoring, is_last);
        let next = builder.or(reset, goes_on);
        builder.set_next(is_restoring, next);
        let data = if initial.iter().all(|&word| word == initial[0]) {
            builder.constant(initial[0], *width)
        } else {
            let copy = builder.memory(&format!("{name}_initial"), *width, initial.clone());
            builder.read(copy, address)
        };
        self.write(builder, is_restoring, Write { address, data, enable: is_restoring });
        is_restoring
    }
}

fn only_if(builder: &mut Builder, condition: Value, value: Value) -> Value {
    let zero = builder.constant_like(0, value);
    builder.select(condition, value, zero)
}
