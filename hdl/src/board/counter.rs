//! Counts events for the host, modulo 65,536.

use crate::design::design;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Counter {
    pub clock: ClockIn,
    /// Sets `count` to 0, and drops an event in the same cycle.
    pub reset: Bus<In, Bit>,
    /// Each cycle in which it is high is an event.
    pub counts: Bus<In, Bit>,
    /// Two cycles behind `counts`.
    pub count: Bus<Out>,

    is_due: Register<Bit>,
    total: Register,
}

impl Default for Counter {
    fn default() -> Self {
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            counts: Bus::default(),
            count: Bus::new(16),
            is_due: Register::default(),
            total: Register::new(16),
        }
    }
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_due, total);
        self.is_due.d.next = self.counts.val() && !self.reset.val();
        if self.reset.val() {
            self.total.d.next = 0.into();
        } else if self.is_due.q.val() {
            self.total.d.next = self.total.q.val() + 1;
        }
        self.count.next = self.total.q.val();
    }
}

design!(Counter: reset, counts, count);
