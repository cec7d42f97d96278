//! A pulse generator inside a circuit. Cycle for cycle, it does what the link bus's does.

use rulefab_circuit::{Builder, Sign, Update, Value, bits_for};
use rulefab_hdl::ladder::AxisBlueprint;

pub struct Motor {
    name: String,
    half_period: u64,
    /// Position, step and direction.
    pub signals: [Value; 3],
}

pub struct Orders {
    /// Takes `target` and `run`.
    pub begins: Value,
    pub target: Value,
    pub run: Value,
    pub stops: Value,
    /// Cycles that a simulation lets pass in this one.
    pub skipped: Value,
}

impl Motor {
    /// Only its outputs, which the scan reads before it gives its orders.
    pub fn new(builder: &mut Builder, name: &str, axis: &AxisBlueprint) -> Self {
        let signals = [("position", u16::BITS, axis.home), ("pulse", 1, 0), ("is_forward", 1, 0)]
            .map(|(part, width, initial)| {
                builder.register(&format!("{name}_{part}"), width, initial as u64)
            });
        Self { name: name.into(), half_period: axis.half_period as u64, signals }
    }

    /// Acts once in each half period: it ends a pulse, or else turns, or else begins one.
    pub fn obey(&self, builder: &mut Builder, orders: &Orders) {
        builder.remark(&format!("The pulse motor {}", self.name));
        let named = |part: &str| format!("{}_{part}", self.name);
        let ([position, pulse, is_forward], reset) = (self.signals, orders.stops);
        let [goal, runs] = [("goal", orders.target), ("runs", orders.run)].map(|(part, next)| {
            let register = builder.register(&named(part), builder.width(next), 0);
            builder.update(register, Update { next, enable: orders.begins, reset });
            register
        });
        let must_move = must_go(builder, runs, goal, position);
        let must_move = builder.delayed(&named("must_move"), must_move);
        let is_ahead = builder.less(position, goal, Sign::Signed);
        let is_ahead = builder.delayed(&named("goal_is_ahead"), is_ahead);

        let is_ticking = builder.register(&named("is_ticking"), 1, 0);
        let tick = self.tick(builder, is_ticking, orders);
        let is_free = builder.and_not(tick, pulse);
        let (moves, rests) = (builder.and(is_free, must_move), builder.and_not(is_free, must_move));
        let wakes = must_go(builder, orders.run, orders.target, position);
        let (wakes, goes_on) =
            (builder.and(orders.begins, wakes), builder.and_not(is_ticking, rests));
        let next = builder.or(wakes, goes_on);
        builder.set_next_or_reset(is_ticking, next, reset);

        let must_turn = builder.xor(is_ahead, is_forward);
        let steps = builder.and_not(moves, must_turn);
        let [up, down] = [1, u64::MAX].map(|stride| builder.constant_like(stride, position));
        let stride = builder.select(is_forward, up, down);
        let next = builder.add(position, stride);
        builder.update(position, Update { next, enable: steps, reset });
        builder.update(pulse, Update { next: steps, enable: tick, reset });
        builder.update(is_forward, Update { next: is_ahead, enable: moves, reset });
    }

    /// On in the last cycle of each half period. The count goes down to -1, so its sign is that.
    fn tick(&self, builder: &mut Builder, is_ticking: Value, orders: &Orders) -> Value {
        let width = bits_for(self.half_period) + 1;
        let wait = builder.register(&format!("{}_wait", self.name), width, self.half_period - 2);
        let tick = builder.is_negative(wait, Sign::Signed);
        let counts = builder.or(is_ticking, orders.begins);
        let counts = builder.and_not(counts, tick);
        let next = super::count_down(builder, wait, orders.skipped);
        let reset = builder.not(counts);
        builder.set_next_or_reset(wait, next, reset);
        tick
    }
}

fn must_go(builder: &mut Builder, runs: Value, goal: Value, position: Value) -> Value {
    let is_there = builder.equal(goal, position);
    builder.and_not(runs, is_there)
}
