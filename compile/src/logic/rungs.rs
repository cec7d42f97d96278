//! Executes one ladder's scan symbolically. Jumps and interlocks become conditions on each effect.

use std::collections::BTreeMap;

use rulefab_circuit::{Builder, Value};
use rulefab_lang::ladder::{
    BlockType, Coil, Counting, Element, Gate, Instruction, Kind, Operand, Rung, Sense, Type,
    VariableId, Word,
};

use super::block::{Block, Call};
use super::cell::Cell;
use super::counter::Count;
use super::functions;
use super::number::Number;
use super::pace::Pace;
use super::variables::{Variables, require_range};

pub struct Execution<'a, 'b> {
    pub builder: &'b mut Builder,
    variables: &'b mut Variables<'a>,
    blocks: Vec<Block<'a>>,
    counts: Vec<Count<'a>>,
    /// For each label that is yet to come, whether the scan is jumping to it.
    jumps: BTreeMap<usize, Value>,
    is_interlocked: Value,
    /// Neither jumping nor interlocked.
    is_running: Value,
}

/// An element's output. It is off if the element was passed over.
#[derive(Clone, Copy)]
struct Power {
    level: Value,
    was_running: Value,
}

impl<'a, 'b> Execution<'a, 'b> {
    pub fn new(builder: &'b mut Builder, variables: &'b mut Variables<'a>, pace: Pace) -> Self {
        let ladder = variables.ladder;
        let blocks = (0..ladder.instances.len()).map(|id| Block::new(builder, variables, id, pace));
        let blocks = blocks.collect();
        let counts = (0..ladder.counters.len()).map(|id| Count::new(builder, variables, id, pace));
        let counts = counts.collect();
        let (is_interlocked, is_running) = (builder.bit(false), builder.bit(true));
        Self {
            builder,
            variables,
            blocks,
            counts,
            jumps: BTreeMap::new(),
            is_interlocked,
            is_running,
        }
    }

    pub fn rung(&mut self, rung: &Rung) {
        let mut powers: Vec<Power> = Vec::new();
        for element in &rung.elements {
            let inputs =
                element.inputs.iter().map(|wire| match wire.source().map(|id| powers[id]) {
                    None => self.builder.bit(true),
                    // What it does happens only while running, so the level needs no such condition.
                    Some(power) if power.was_running == self.is_running => power.level,
                    Some(power) => self.builder.and(power.level, power.was_running),
                });
            let inputs: Vec<Value> = inputs.collect();
            let was_running = self.is_running;
            let level = self.element(element, &inputs).unwrap_or_else(|| self.builder.bit(false));
            powers.push(Power { level, was_running });
        }
    }

    pub fn finish(self) {
        self.builder.remark("The timers, a period later");
        let of_blocks = self.blocks.iter().flat_map(|block| &block.stopwatch);
        for stopwatch in of_blocks.chain(self.counts.iter().flat_map(|count| &count.stopwatch)) {
            stopwatch.finish(self.builder);
        }
    }

    /// Gives the element's output, if it has one.
    fn element(&mut self, element: &Element, inputs: &[Value]) -> Option<Value> {
        let power = inputs.first().copied().unwrap_or_else(|| self.builder.bit(false));
        match element.kind {
            Kind::Contact(operand, sense) => {
                let level = self.variables.operand(self.builder, operand).is_not_zero(self.builder);
                let name = self.variables.qualified(&operand.text(self.variables.ladder));
                let conducts = self.sense(&name, level, sense);
                return Some(self.builder.and(power, conducts));
            }
            Kind::Gate(gate) => return Some(self.gate(gate, inputs)),
            Kind::Coil(variable, coil) => self.coil(variable, coil, power),
            Kind::Function { function, ref operands, ref results } => {
                let is_called = self.when(power);
                let result =
                    functions::apply(self.builder, self.variables, is_called, function, operands);
                self.write(is_called, results, result);
                let holds = result.is_not_zero(self.builder);
                return Some(self.builder.and(power, holds));
            }
            Kind::Block { instance, preset, ref results } => {
                return Some(self.block(instance, preset, results, inputs));
            }
            Kind::Jump { label, when } => {
                let level = if when { power } else { self.builder.not(power) };
                let jumps = self.when(level);
                let earlier = self.jumps.get(&label).copied().unwrap_or(jumps);
                self.jumps.insert(label, self.builder.or(earlier, jumps));
                self.change_mode();
            }
            Kind::Label(label) => {
                self.jumps.remove(&label);
                self.change_mode();
            }
            Kind::Omron(ref instruction) => self.instruction(instruction, inputs),
        }
        None
    }

    fn change_mode(&mut self) {
        let mut is_passing = self.is_interlocked;
        for &jumps in self.jumps.values() {
            is_passing = self.builder.or(is_passing, jumps);
        }
        self.is_running = self.builder.not(is_passing);
    }

    /// Whether the element is executed, with that level on.
    fn when(&mut self, level: Value) -> Value {
        self.builder.and(self.is_running, level)
    }

    fn write(&mut self, condition: Value, variables: &[VariableId], number: Number) {
        for &variable in variables {
            self.variables.write_if(self.builder, condition, variable, number);
        }
    }

    fn sense(&mut self, name: &str, level: Value, sense: Sense) -> Value {
        let (on, off) = match sense {
            Sense::Plain => return level,
            Sense::Negated => return self.builder.not(level),
            Sense::Rising | Sense::Falling => {
                let mut before = Cell::bit(self.builder, &format!("{name}_before"));
                before.set_if(self.builder, self.is_running, level);
                if sense == Sense::Rising {
                    (level, before.register)
                } else {
                    (before.register, level)
                }
            }
        };
        self.builder.and_not(on, off)
    }

    fn gate(&mut self, gate: Gate, inputs: &[Value]) -> Value {
        match gate {
            Gate::Or => self.builder.any(inputs),
            Gate::And => self.builder.all(inputs),
            Gate::Xor => {
                let even = self.builder.bit(false);
                inputs.iter().fold(even, |parity, &input| self.builder.xor(parity, input))
            }
            Gate::Sense(sense) => self.sense("power", inputs[0], sense),
        }
    }

    fn coil(&mut self, variable: VariableId, coil: Coil, power: Value) {
        let (writes, level) = match coil {
            Coil::Set | Coil::Reset => (self.when(power), self.builder.bit(coil == Coil::Set)),
            Coil::Follow(sense) => {
                let level =
                    self.sense(&format!("{}_power", self.variables.name(variable)), power, sense);
                match sense {
                    Sense::Rising | Sense::Falling => (self.is_running, level),
                    _ => self.off_if_interlocked(self.is_running, level),
                }
            }
        };
        self.variables.set_if(self.builder, writes, variable, level);
    }

    /// An interlock executes a plain coil or a timer too, with its input off.
    fn off_if_interlocked(&mut self, is_executed: Value, level: Value) -> (Value, Value) {
        let builder = &mut *self.builder;
        (builder.or(is_executed, self.is_interlocked), builder.and_not(level, self.is_interlocked))
    }

    fn block(
        &mut self,
        id: usize,
        preset: Option<Operand>,
        results: &[VariableId],
        inputs: &[Value],
    ) -> Value {
        let instance = &self.variables.ladder.instances[id];
        let (mut is_made, mut inputs) = (self.when(inputs[0]), inputs[1..].to_vec());
        if instance.kind == BlockType::Ton {
            (is_made, inputs[0]) = self.off_if_interlocked(is_made, inputs[0]);
        }
        let preset = preset.unwrap_or(Operand::Constant(0, Type::Int));
        let call =
            Call { is_made, inputs: &inputs, preset: self.variables.operand(self.builder, preset) };
        self.blocks[id].call(self.builder, self.variables, &call);
        if let Some(number) = instance.number {
            self.write(is_made, results, self.variables.number(number));
        }
        self.variables.now(instance.outputs[0])
    }

    fn instruction(&mut self, instruction: &Instruction, inputs: &[Value]) {
        match instruction {
            &Instruction::Keep(variable) => {
                let is_set = self.builder.or(inputs[0], self.variables.now(variable));
                let level = self.builder.and_not(is_set, inputs[1]);
                self.variables.set_if(self.builder, self.is_running, variable, level);
            }
            &Instruction::Count(id) => self.count(id, inputs),
            Instruction::Shift(bits) => self.shift(bits, inputs),
            Instruction::Move { from, to } => {
                let (moves, word) = (self.when(inputs[0]), self.word(from));
                self.store(moves, to, word);
            }
            Instruction::Interlock => {
                let locks = self.builder.and_not(self.is_running, inputs[0]);
                self.is_interlocked = self.builder.or(self.is_interlocked, locks);
                self.change_mode();
            }
            Instruction::InterlockEnd => {
                self.is_interlocked = self.builder.bit(false);
                self.change_mode();
            }
        }
    }

    fn count(&mut self, id: usize, inputs: &[Value]) {
        let counter = self.counts[id].counter;
        let word = self.word(&counter.set);
        self.counts[id].take_set(self.builder, self.is_running, inputs, word);
        let (mut runs, mut inputs) = (self.is_running, inputs.to_vec());
        if let Counting::Time(_) = counter.counting {
            (runs, inputs[0]) = self.off_if_interlocked(runs, inputs[0]);
        }
        self.counts[id].run(self.builder, self.variables, runs, &inputs);
    }

    fn shift(&mut self, bits: &[VariableId], inputs: &[Value]) {
        let (shifts, mut carry) = (self.sense("shift_pulse", inputs[1], Sense::Rising), inputs[0]);
        for &bit in bits {
            let before = self.variables.now(bit);
            let shifted = self.builder.select(shifts, carry, before);
            let level = self.builder.and_not(shifted, inputs[2]);
            self.variables.set_if(self.builder, self.is_running, bit, level);
            carry = before;
        }
    }

    fn word(&mut self, word: &Word) -> Number {
        match word {
            Word::Whole(operand) => self.variables.operand(self.builder, *operand),
            Word::Bits(_, bits) => {
                let levels = bits.iter().map(|&bit| self.variables.now(bit));
                let word = levels.reduce(|word, level| self.builder.concat(level, word));
                Number::unsigned(word.expect("a word has bits"))
            }
            Word::Present(id) => Number::unsigned(self.counts[*id].present(self.builder)),
        }
    }

    fn store(&mut self, condition: Value, to: &Word, number: Number) {
        match to {
            Word::Whole(operand) => self.write(condition, operand.variable().as_slice(), number),
            Word::Bits(_, bits) => {
                require_range(self.builder, condition, number, &Type::Word.range());
                let word = number.bits(self.builder, u16::BITS);
                for (place, &bit) in (0..).zip(bits) {
                    let level = self.builder.slice(word, place, 1);
                    self.variables.set_if(self.builder, condition, bit, level);
                }
            }
            Word::Present(_) => unreachable!("a present value cannot be written"),
        }
    }
}
