//! The timers and counters of the mnemonic dialect.

use rulefab_circuit::{Builder, Sign, Value};
use rulefab_lang::ladder::{
    Counter, Counting, Instruction, Kind, MILLISECOND, Operand, Type, Word,
};

use super::bcd;
use super::cell::Cell;
use super::number::Number;
use super::pace::Pace;
use super::stopwatch::{Demands, Stopwatch};
use super::variables::{Variables, require_range};

pub struct Count<'a> {
    pub counter: &'a Counter,
    /// The set value, as it was last taken from its word, and in binary like `present`.
    set: Cell,
    /// The set value of a timer whose word never changes.
    fixed: Option<Number>,
    present: Cell,
    /// Its first two inputs when it last ran.
    before: [Cell; 2],
    was_run: Cell,
    pub stopwatch: Option<Stopwatch>,
}

impl<'a> Count<'a> {
    pub fn new(builder: &mut Builder, variables: &Variables<'a>, id: usize, pace: Pace) -> Self {
        let counter = &variables.ladder.counters[id];
        let name = variables.name(counter.done);
        let mut decoded = |operand| {
            let Operand::Constant(word, _) = operand else { return None };
            let word = builder.constant(word as u64, u16::BITS);
            let set = binary(builder, counter, word);
            builder.as_constant(set).map(|set| set as i64)
        };
        let (literal, fixed) = match counter.set {
            Word::Whole(operand) => (decoded(operand), decoded(variables.settled(operand))),
            _ => (None, None),
        };
        let stopwatch = match counter.counting {
            Counting::Time(milliseconds) => {
                let demands = Demands {
                    unit: milliseconds as u64 * MILLISECOND,
                    clock_unit: variables.ladder.time_unit.0,
                    constant_presets: Vec::from_iter(fixed),
                    variable_preset: fixed.is_none().then_some(u16::MAX.into()),
                    shows_its_time: is_shown(variables, id),
                };
                Some(Stopwatch::new(builder, &name, pace, &demands))
            }
            _ => None,
        };
        let set = literal.unwrap_or(0);
        let present = if counter.counting == Counting::Ring { 0 } else { set };
        Self {
            counter,
            set: Cell::new(builder, &format!("{name}_set"), u16::BITS, set),
            fixed: fixed.map(|set| Number::constant(builder, set)),
            present: Cell::new(builder, &format!("{name}_present"), u16::BITS, present),
            before: ["was_on", "second_was_on"]
                .map(|part| Cell::bit(builder, &format!("{name}_{part}"))),
            was_run: Cell::bit(builder, &format!("{name}_was_run")),
            stopwatch,
        }
    }

    /// In BCD, if the counter is.
    pub fn present(&self, builder: &mut Builder) -> Value {
        if self.counter.is_bcd { bcd::encode(builder, self.present.now) } else { self.present.now }
    }

    /// Takes the set value from its word, if the counter is to now.
    pub fn take_set(&mut self, builder: &mut Builder, runs: Value, inputs: &[Value], word: Number) {
        let keeps = match self.counter.counting {
            Counting::Time(_) => builder.and(inputs[0], self.before[0].now),
            Counting::Down => builder.and_not(self.was_run.now, inputs[1]),
            Counting::Ring => builder.bit(false),
        };
        let takes = builder.and_not(runs, keeps);
        require_range(builder, takes, word, &Type::Word.range());
        let word = word.bits(builder, u16::BITS);
        let set = binary(builder, self.counter, word);
        if self.stopwatch.is_none() {
            require_range(builder, takes, Number::unsigned(set), &Type::Int.range());
        }
        self.set.set_if(builder, takes, set);
        if self.counter.counting == Counting::Down {
            self.present.set_if(builder, takes, set);
        }
    }

    pub fn run(
        &mut self,
        builder: &mut Builder,
        variables: &mut Variables,
        runs: Value,
        inputs: &[Value],
    ) {
        let (on, off) = (builder.bit(true), builder.bit(false));
        let rose = [0, 1].map(|pin| {
            self.before[pin].rises_to(builder, runs, inputs.get(pin).copied().unwrap_or(off))
        });
        self.was_run.set_if(builder, runs, on);
        let was_done = variables.now(self.counter.done);
        let is_done = match self.counter.counting {
            Counting::Time(_) => self.time(builder, runs, inputs[0], rose[0]),
            Counting::Down => self.count_down(builder, runs, rose[0], inputs[1]),
            Counting::Ring => {
                self.count_round(builder, runs, [rose[0], rose[1], inputs[2]], was_done)
            }
        };
        variables.set_if(builder, runs, self.counter.done, is_done);
    }

    fn time(&mut self, builder: &mut Builder, runs: Value, input: Value, rose: Value) -> Value {
        let stopwatch = self.stopwatch.as_mut().expect("a timer has a stopwatch");
        let restarts = builder.and(runs, rose);
        stopwatch.restart_if(builder, restarts);
        let set = self.set.now;
        let is_up = stopwatch.has_reached(builder, self.fixed.unwrap_or(Number::unsigned(set)));
        if let Some(elapsed) = stopwatch.elapsed(builder) {
            let elapsed = elapsed.bits(builder, u16::BITS);
            let (zero, left) = (builder.constant_like(0, set), builder.subtract(set, elapsed));
            let left = builder.select(is_up, zero, left);
            let present = builder.select(input, left, set);
            self.present.set_if(builder, runs, present);
        }
        builder.and(input, is_up)
    }

    fn count_down(
        &mut self,
        builder: &mut Builder,
        runs: Value,
        rose: Value,
        resets: Value,
    ) -> Value {
        let left = self.present.now;
        let [is_zero, is_one] = [0, 1].map(|count| builder.equal_constant(left, count));
        let counts = builder.and_not(rose, resets);
        let (moves, less) =
            (builder.and_not(counts, is_zero), builder.add_constant(left, u64::MAX));
        let moves = builder.and(runs, moves);
        self.present.set_if(builder, moves, less);
        let ends = builder.and(rose, is_one);
        let is_done = builder.or(is_zero, ends);
        builder.and_not(is_done, resets)
    }

    fn count_round(
        &mut self,
        builder: &mut Builder,
        runs: Value,
        [up, down, resets]: [Value; 3],
        was_done: Value,
    ) -> Value {
        let (set, before) = (self.set.now, self.present.now);
        let zero = builder.constant_like(0, before);
        let is_below_the_top = builder.less(before, set, Sign::Unsigned);
        let (is_at_the_top, is_zero) = (builder.not(is_below_the_top), builder.equal(before, zero));
        let (mut count, mut is_done) = (before, was_done);
        for (order, opposite, wraps, other_end, step) in
            [(up, down, is_at_the_top, zero, 1), (down, up, is_zero, set, -1)]
        {
            let (moves, stepped) =
                (builder.and_not(order, opposite), builder.add_constant(before, step as u64));
            let moved = builder.select(wraps, other_end, stepped);
            count = builder.select(moves, moved, count);
            is_done = builder.select(moves, wraps, is_done);
        }
        let count = builder.select(resets, zero, count);
        self.present.set_if(builder, runs, count);
        builder.and_not(is_done, resets)
    }
}

fn binary(builder: &mut Builder, counter: &Counter, word: Value) -> Value {
    if counter.is_bcd { bcd::decode(builder, word) } else { word }
}

/// Whether some instruction reads its present value.
fn is_shown(variables: &Variables, id: usize) -> bool {
    let moved = variables.ladder.elements().filter_map(|element| match &element.kind {
        Kind::Omron(Instruction::Move { from, .. }) => Some(from),
        _ => None,
    });
    let sets = variables.ladder.counters.iter().map(|counter| &counter.set);
    moved.chain(sets).any(|word| matches!(word, Word::Present(shown) if *shown == id))
}
