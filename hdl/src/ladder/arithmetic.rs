//! The number of a scan core. A signal's digit is its stage in the core's pipeline.

use super::{NUMBER_BITS, Op};
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Arithmetic {
    pub clock: ClockIn,
    pub op2: Bus<In, Op>,
    pub read2: Bus<In>,
    pub byte3: Bus<In>,
    /// As the instruction before the one in stage 3 left it.
    pub number: Bus<Out>,
    pub negative: Bus<Out, Bit>,

    operand3: Register,
    carry3: Register,
    adds3: Register<Bit>,
    op3: Register<Op>,
    value: Register,
}

impl Default for Arithmetic {
    fn default() -> Self {
        Self {
            clock: Bus::default(),
            op2: Bus::default(),
            read2: Bus::new(NUMBER_BITS),
            byte3: Bus::new(8),
            number: Bus::new(NUMBER_BITS),
            negative: Bus::default(),
            operand3: Register::new(NUMBER_BITS),
            carry3: Register::new(1),
            adds3: Register::default(),
            op3: Register::default(),
            value: Register::new(NUMBER_BITS),
        }
    }
}

impl Logic for Arithmetic {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, value);
        clock!(self, clock, operand3, carry3, adds3, op3);
        // a - b = a + !b + 1
        if self.op2.val() == Op::Sub {
            self.operand3.d.next = !self.read2.val();
            self.carry3.d.next = 1.into();
        } else {
            self.operand3.d.next = self.read2.val();
            self.carry3.d.next = 0.into();
        }
        self.adds3.d.next = (self.op2.val() == Op::Add) || (self.op2.val() == Op::Sub);
        self.op3.d.next = self.op2.val();

        match self.op3.q.val() {
            Op::Fetch => self.value.d.next = self.operand3.q.val(),
            Op::Mask => self.value.d.next = self.value.q.val() & self.operand3.q.val(),
            Op::Merge => self.value.d.next = self.value.q.val() | self.operand3.q.val(),
            Op::Flip => self.value.d.next = self.value.q.val() ^ self.operand3.q.val(),
            Op::Byte => self.value.d.next = (self.value.q.val() << 8) | self.byte3.val(),
            _ => {}
        }
        // Last, so that the carry chain passes through one choice only.
        if self.adds3.q.val() {
            self.value.d.next = self.value.q.val() + self.operand3.q.val() + self.carry3.q.val();
        }
        self.number.next = self.value.q.val();
        self.negative.next = self.value.q.val().get_bit(31);
    }
}
