//! Times each decision.

use crate::design::design;
use crate::prelude::*;

/// The count stays where it is once its top bit is set.
pub const STOPWATCH_BITS: usize = 24;

#[derive(LogicBlock)]
pub struct Stopwatch {
    pub clock: ClockIn,
    /// High for one cycle. It starts the count anew, even without an end.
    pub starts: Bus<In, Bit>,
    /// High for one cycle. Without a start, it gives the cycles since the last one.
    pub ends: Bus<In, Bit>,
    /// Those between the last end and its start, from two cycles after `ends` until the next.
    pub cycles: Bus<Out>,

    top_bit: Constant<Word>,
    started: Register<Bit>,
    ended: Register<Bit>,
    running: Register,
    kept: Register,
}

impl Default for Stopwatch {
    fn default() -> Self {
        Self {
            clock: Bus::default(),
            starts: Bus::default(),
            ends: Bus::default(),
            cycles: Bus::new(STOPWATCH_BITS),
            top_bit: constant(1 << (STOPWATCH_BITS - 1)),
            started: Register::default(),
            ended: Register::default(),
            running: Register::new(STOPWATCH_BITS),
            kept: Register::new(STOPWATCH_BITS),
        }
    }
}

impl Logic for Stopwatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, started, ended, running, kept);
        self.started.d.next = self.starts.val();
        self.ended.d.next = self.ends.val();
        if self.started.q.val() {
            self.running.d.next = 0.into();
        } else if !(self.running.q.val() & self.top_bit.val()).any() {
            self.running.d.next = self.running.q.val() + 1;
        }
        if self.ended.q.val() {
            self.kept.d.next = self.running.q.val();
        }
        self.cycles.next = self.kept.q.val();
    }
}

design!(Stopwatch: starts, ends, cycles);
