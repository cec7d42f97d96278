//! A signal for each cycle of a scan.

use std::collections::HashMap;

use crate::builder::Builder;
use crate::graph::{Update, Value};
use crate::operation::bits_for;

/// Up to here a flip-flop for each stage is smaller than a counter.
const LONGEST_ONE_HOT: u32 = 12;

pub(super) struct Phases {
    start: Value,
    pub reset: Value,
    count: u32,
    signals: HashMap<u32, Value>,
    counter: Option<Value>,
}

impl Phases {
    pub fn new(start: Value, reset: Value, count: u32) -> Self {
        Self { start, reset, count, signals: HashMap::from([(0, start)]), counter: None }
    }

    /// It is on in that cycle of each scan.
    pub fn at(&mut self, builder: &mut Builder, stage: u32) -> Value {
        if let Some(&signal) = self.signals.get(&stage) {
            return signal;
        }
        let before = if stage <= LONGEST_ONE_HOT {
            self.at(builder, stage - 1)
        } else {
            let counter = self.counter(builder);
            builder.equal_constant(counter, u64::from(stage - 1))
        };
        let signal = builder.register(&format!("in_stage_{stage}"), 1, 0);
        builder.set_next_or_reset(signal, before, self.reset);
        self.signals.insert(stage, signal);
        signal
    }

    /// The stage, and 0 between scans.
    fn counter(&mut self, builder: &mut Builder) -> Value {
        if let Some(counter) = self.counter {
            return counter;
        }
        let last = u64::from(self.count - 1);
        let counter = builder.register("stage", bits_for(last), 0);
        let is_idle = builder.equal_constant(counter, 0);
        let is_last = builder.equal_constant(counter, last);
        let waits = builder.and_not(is_idle, self.start);
        let (next, enable) = (builder.add_constant(counter, 1), builder.not(waits));
        let reset = builder.or(self.reset, is_last);
        builder.update(counter, Update { next, enable, reset });
        *self.counter.insert(counter)
    }
}
