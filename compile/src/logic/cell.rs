//! Something that a scan keeps for the next.

use rulefab_circuit::{Builder, Value};

/// A register, and its value at the place that the scan has reached.
#[derive(Clone, Copy)]
pub struct Cell {
    pub register: Value,
    pub now: Value,
}

impl Cell {
    pub fn new(builder: &mut Builder, name: &str, width: u32, initial: i64) -> Self {
        let register = builder.register(name, width, initial as u64);
        Self { register, now: register }
    }

    pub fn bit(builder: &mut Builder, name: &str) -> Self {
        Self::new(builder, name, 1, 0)
    }

    /// The scan's last write is what the register takes.
    pub fn set_if(&mut self, builder: &mut Builder, condition: Value, value: Value) {
        self.now = builder.select(condition, value, self.now);
        builder.set_next(self.register, self.now);
    }

    /// Gives whether `level` has risen since the last time that `condition` held.
    pub fn rises_to(&mut self, builder: &mut Builder, condition: Value, level: Value) -> Value {
        let rose = builder.and_not(level, self.now);
        self.set_if(builder, condition, level);
        rose
    }
}
