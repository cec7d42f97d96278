//! One variable of each thread.

use crate::prelude::*;
use crate::rules::Sizes;

#[derive(LogicBlock)]
pub struct Lane {
    pub clock: ClockIn,
    /// No thread is in stage 0, so the lane takes `first_value0`.
    pub vacant0: Bus<In, Bit>,
    pub first_value0: Bus<In>,
    pub value2: Bus<Out>,
    /// For each column: the lane that it binds, plus 1, and its value.
    pub binds6: Vec<Bus<In>>,
    pub values6: Vec<Bus<In>>,
    number: Constant<Word>,
    stage1: Register,
    stage2: Register,
    stage6: Delay,
    stage7: Register,
    stage0: Register,
}

impl Lane {
    pub fn new(sizes: &Sizes, lane: usize) -> Self {
        let width = sizes.value_bits;
        Self {
            clock: Bus::default(),
            vacant0: Bus::default(),
            first_value0: Bus::new(width),
            value2: Bus::new(width),
            binds6: several(sizes.arity, || Bus::new(bits_for(sizes.lanes))),
            values6: sizes.values(sizes.arity),
            number: constant(lane + 1),
            stage1: Register::new(width),
            stage2: Register::new(width),
            stage6: Delay::new(width, 4),
            stage7: Register::new(width),
            stage0: Register::new(width),
        }
    }
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, stage1, stage2, stage6, stage7, stage0);
        if self.vacant0.val() {
            self.stage1.d.next = self.first_value0.val();
        } else {
            self.stage1.d.next = self.stage0.q.val();
        }
        self.stage2.d.next = self.stage1.q.val();
        self.value2.next = self.stage2.q.val();
        self.stage6.d.next = self.stage2.q.val();

        // A refused row binds too: nothing reads the lane until a row is accepted.
        self.stage7.d.next = self.stage6.q.val();
        for i in 0..self.binds6.len() {
            if self.binds6[i].val() == self.number.val() {
                self.stage7.d.next = self.values6[i].val();
            }
        }
        self.stage0.d.next = self.stage7.q.val();
    }
}
