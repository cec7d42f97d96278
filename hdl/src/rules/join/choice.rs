//! One level of each thread's stack of choice points.

use crate::prelude::*;
use crate::rules::Sizes;

/// A choice point is an instruction to go back to, and the row at which it goes on: 0 to start it
/// afresh.
#[derive(LogicBlock)]
pub struct Choice {
    pub clock: ClockIn,
    pub push0: Bus<In, Bit>,
    pub pop0: Bus<In, Bit>,
    pub step0: Bus<Out>,
    pub cursor0: Bus<Out>,
    /// What a push moves here.
    pub above_step0: Bus<In>,
    pub above_cursor0: Bus<In>,
    /// What a pop moves here.
    pub below_step0: Bus<In>,
    pub below_cursor0: Bus<In>,
    step: Delay,
    cursor: Delay,
}

impl Choice {
    pub fn new(sizes: &Sizes) -> Self {
        let (instruction, cursor) = (sizes.instruction_bits(), sizes.row_bits());
        Self {
            clock: Bus::default(),
            push0: Bus::default(),
            pop0: Bus::default(),
            step0: Bus::new(instruction),
            cursor0: Bus::new(cursor),
            above_step0: Bus::new(instruction),
            above_cursor0: Bus::new(cursor),
            below_step0: Bus::new(instruction),
            below_cursor0: Bus::new(cursor),
            step: Delay::new(instruction, super::THREADS),
            cursor: Delay::new(cursor, super::THREADS),
        }
    }
}

impl Logic for Choice {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, step, cursor);
        self.step0.next = self.step.q.val();
        self.cursor0.next = self.cursor.q.val();
        if self.push0.val() {
            self.step.d.next = self.above_step0.val();
            self.cursor.d.next = self.above_cursor0.val();
        } else if self.pop0.val() {
            self.step.d.next = self.below_step0.val();
            self.cursor.d.next = self.below_cursor0.val();
        } else {
            self.step.d.next = self.step.q.val();
            self.cursor.d.next = self.cursor.q.val();
        }
    }
}
