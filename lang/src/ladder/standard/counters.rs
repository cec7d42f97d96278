//! TIM as TON, CNT as CTU, and CNTR as arithmetic.

use super::words::{self, change, constant, reweigh, set, weights};
use crate::ladder::{
    BlockType, Builder, Coil, Comparison, Counter, Counting, Function, Gate, Kind, MILLISECOND,
    Operand, Sense, Type, VariableId, Wire, Word,
};

pub struct Lowered {
    counter: Counter,
    /// The set value in nanoseconds or pulses: a constant, or the last that was taken from a word.
    preset: Operand,
    /// How far it has got, in the same unit.
    progress: VariableId,
    /// A ring counter has none.
    instance: Option<usize>,
}

pub fn declare(builder: &mut Builder) -> Vec<Lowered> {
    builder
        .ladder
        .counters
        .clone()
        .into_iter()
        .map(|counter| Lowered::new(builder, counter))
        .collect()
}

impl Lowered {
    fn new(builder: &mut Builder, counter: Counter) -> Self {
        builder.span = builder.ladder.variables[counter.done].span;
        let block = match counter.counting {
            Counting::Time(_) => Some(("timer", BlockType::Ton)),
            Counting::Down => Some(("counter", BlockType::Ctu)),
            Counting::Ring => None,
        };
        let instance = block.map(|(stem, kind)| {
            let name = builder.unused_name(stem);
            builder.instance(&name, kind)
        });
        let progress = instance.and_then(|instance| builder.ladder.instances[instance].number);
        let progress = progress.unwrap_or_else(|| builder.hidden("count", Type::Int));
        let preset = match counter.set {
            Word::Whole(Operand::Constant(word, _)) => {
                let weights = weights(counter.is_bcd, unit(&counter)).into_iter().enumerate();
                constant(
                    builder,
                    weights.map(|(bit, weight)| (word >> bit & 1) * weight).sum(),
                    progress,
                )
            }
            _ => {
                Operand::Variable(builder.hidden("preset", builder.ladder.variables[progress].kind))
            }
        };
        Self { counter, preset, progress, instance }
    }

    /// In an interlock's zone only a timer's done bit may be a plain coil, since those are cleared.
    pub fn run(&self, builder: &mut Builder, inputs: &[Wire], is_in_zone: bool) {
        match self.counter.counting {
            Counting::Time(_) => self.time(builder, inputs[0]),
            Counting::Ring => self.ring(builder, inputs),
            Counting::Down => {
                if self.preset.variable().is_some() {
                    let first = builder.gate(Gate::Sense(Sense::Rising), &[Wire::Rail]);
                    let loads = builder.gate(Gate::Or, &[first, inputs[1]]);
                    self.take_set_value(builder, loads);
                }
                let mut done = self.call(builder, inputs);
                if self.may_be_zero() {
                    let counts = builder.not(inputs[1]);
                    done = builder.gate(Gate::And, &[done, counts]);
                }
                match is_in_zone {
                    true => builder.assign(Wire::Rail, done, self.counter.done),
                    false => builder.coil(done, self.counter.done, Coil::Follow(Sense::Plain)),
                }
            }
        }
    }

    fn time(&self, builder: &mut Builder, power: Wire) {
        if self.preset.variable().is_some() {
            let running = builder.hidden("running", Type::Bool);
            let goes_on = builder.contact(power, running, Sense::Plain);
            let loads = builder.not(goes_on);
            self.take_set_value(builder, loads);
            builder.coil(power, running, Coil::Follow(Sense::Plain));
        }
        let mut done = self.call(builder, &[power]);
        if self.may_be_zero() {
            let operands = [self.preset, constant(builder, 0, self.progress)];
            let at_once =
                builder.function(power, Function::Compare(Comparison::Eq), &operands, None);
            done = builder.gate(Gate::Or, &[done, at_once]);
        }
        builder.coil(done, self.counter.done, Coil::Follow(Sense::Plain));
    }

    fn ring(&self, builder: &mut Builder, inputs: &[Wire]) {
        let (count, done) = (self.progress, self.counter.done);
        self.take_set_value(builder, Wire::Rail);
        let [up, down] = [0, 1].map(|pin| builder.gate(Gate::Sense(Sense::Rising), &[inputs[pin]]));
        let (differ, counts) = (builder.gate(Gate::Xor, &[up, down]), builder.not(inputs[2]));
        let steps = builder.gate(Gate::And, &[differ, counts]);
        let zero = constant(builder, 0, count);
        for (pulse, at_end, end, step, other_end) in [
            (up, Comparison::Ge, self.preset, Function::Add, zero),
            (down, Comparison::Le, zero, Function::Sub, self.preset),
        ] {
            let pulse = builder.gate(Gate::And, &[steps, pulse]);
            let operands = [Operand::Variable(count), end];
            let wraps = builder.function(pulse, Function::Compare(at_end), &operands, None);
            let within = builder.gate(Gate::Xor, &[pulse, wraps]);
            change(builder, within, count, step, 1);
            builder.coil(within, done, Coil::Reset);
            builder.function(wraps, Function::Move, &[other_end], [count]);
            builder.coil(wraps, done, Coil::Set);
        }
        set(builder, inputs[2], count, 0);
        builder.coil(inputs[2], done, Coil::Reset);
    }

    fn may_be_zero(&self) -> bool {
        !matches!(self.preset, Operand::Constant(1.., _))
    }

    fn call(&self, builder: &mut Builder, inputs: &[Wire]) -> Wire {
        let instance = self.instance.expect("only a ring counter has none");
        let block = Kind::Block { instance, preset: Some(self.preset), results: Vec::new() };
        builder.add(block, &[&[Wire::Rail], inputs].concat())
    }

    fn take_set_value(&self, builder: &mut Builder, enable: Wire) {
        let Some(preset) = self.preset.variable() else { return };
        let word = words::read(builder, enable, &self.counter.set);
        let counter_weights = weights(self.counter.is_bcd, unit(&self.counter));
        match counter_weights == weights(false, 1) {
            true => {
                _ = builder.function(enable, Function::Move, &[Operand::Variable(word)], [preset])
            }
            false => reweigh(builder, enable, (word, weights(false, 1)), (preset, counter_weights)),
        }
    }

    pub fn read_present(&self, builder: &mut Builder, enable: Wire, result: VariableId) {
        let rest = builder.hidden("rest", builder.ladder.variables[self.progress].kind);
        let progress = Operand::Variable(self.progress);
        if self.counter.counting == Counting::Ring {
            builder.function(enable, Function::Move, &[progress], [rest]);
        } else {
            builder.function(enable, Function::Sub, &[self.preset, progress], [rest]);
        }
        // A unit that has begun still counts.
        if let Counting::Time(_) = self.counter.counting {
            let almost_a_unit = unit(&self.counter) - builder.ladder.unit_of(Type::Time);
            change(builder, enable, rest, Function::Add, almost_a_unit);
        }
        let counter_weights = weights(self.counter.is_bcd, unit(&self.counter));
        reweigh(builder, enable, (rest, counter_weights), (result, weights(false, 1)));
    }
}

/// What a 1 in its set value is worth.
fn unit(counter: &Counter) -> i64 {
    match counter.counting {
        Counting::Time(milliseconds) => i64::from(milliseconds) * MILLISECOND as i64,
        Counting::Down | Counting::Ring => 1,
    }
}
