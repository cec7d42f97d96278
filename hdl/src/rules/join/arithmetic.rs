//! Sums, differences and products that notice when they leave the range of a value.

use crate::prelude::*;
use crate::rules::{Sizes, StepOp};

/// A product takes one pass for each bit of `right3`, from the sign down: each doubles the
/// product so far and adds `left3` if the bit is set. The sign bit subtracts it.
#[derive(LogicBlock)]
pub struct Arithmetic {
    pub clock: ClockIn,
    pub op2: Bus<In, StepOp>,
    /// A product goes on, with `cursor2` bits to do.
    pub resumes2: Bus<In, Bit>,
    pub cursor2: Bus<In>,
    pub product3: Bus<In>,
    pub left3: Bus<In>,
    pub right3: Bus<In>,
    pub bits_to_do4: Bus<Out>,
    /// The instruction to jump to if the result is out of range, or 0.
    pub handler4: Bus<In>,
    pub result5: Bus<Out>,
    /// The instruction is one of those that this block carries out.
    pub computes5: Bus<In, Bit>,
    /// The result is out of range, and the instruction has no handler.
    pub out_of_range6: Bus<Out, Bit>,
    /// The result is out of range, and the thread goes on at `handler6`.
    pub caught6: Bus<Out, Bit>,
    pub handler6: Bus<Out>,

    sign: Constant<Word>,
    top_bit: Constant<Word>,
    multiplies3: Register<Bit>,
    subtracts3: Register<Bit>,
    checks3: Register<Bit>,
    resumes3: Register<Bit>,
    bit3: Register,
    bit4: Register,
    augend4: Register,
    negative4: Register<Bit>,
    addend4: Register,
    carry4: Register,
    skips4: Register<Bit>,
    sum5: Register,
    negative5: Register<Bit>,
    augend_top5: Register<Bit>,
    addend_top5: Register<Bit>,
    carry_to_top5: Bus<Local, Bit>,
    check_failed5: Delay<Bit>,
    overflowed6: Register<Bit>,
    target5: Register,
    target6: Register,
    faults6: Register<Bit>,
    jumps6: Register<Bit>,
}

impl Arithmetic {
    pub fn new(sizes: &Sizes) -> Self {
        let (width, count) = (sizes.value_bits, bits_for(sizes.value_bits - 1));
        Self {
            clock: Bus::default(),
            op2: Bus::default(),
            resumes2: Bus::default(),
            cursor2: Bus::new(count),
            product3: Bus::new(width),
            left3: Bus::new(width),
            right3: Bus::new(width),
            bits_to_do4: Bus::new(count),
            handler4: Bus::new(sizes.instruction_bits()),
            result5: Bus::new(width),
            computes5: Bus::default(),
            out_of_range6: Bus::default(),
            caught6: Bus::default(),
            handler6: Bus::new(sizes.instruction_bits()),
            sign: sizes.sign(),
            top_bit: constant(width - 1),
            multiplies3: Register::default(),
            subtracts3: Register::default(),
            checks3: Register::default(),
            resumes3: Register::default(),
            bit3: Register::new(count),
            bit4: Register::new(count),
            augend4: Register::new(width),
            negative4: Register::default(),
            addend4: Register::new(width),
            carry4: Register::new(1),
            skips4: Register::default(),
            sum5: Register::new(width),
            negative5: Register::default(),
            augend_top5: Register::default(),
            addend_top5: Register::default(),
            carry_to_top5: Bus::default(),
            check_failed5: Delay::by(2),
            overflowed6: Register::default(),
            target5: Register::new(sizes.instruction_bits()),
            target6: Register::new(sizes.instruction_bits()),
            faults6: Register::default(),
            jumps6: Register::default(),
        }
    }
}

impl Logic for Arithmetic {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            multiplies3,
            subtracts3,
            resumes3,
            bit3,
            bit4,
            augend4,
            negative4,
            addend4
        );
        clock!(self, clock, carry4, skips4, sum5, negative5, augend_top5, addend_top5, overflowed6);
        clock!(self, clock, checks3, check_failed5, target5, target6, faults6, jumps6);

        self.multiplies3.d.next = self.op2.val() == StepOp::Multiply;
        self.subtracts3.d.next = (self.op2.val() == StepOp::Subtract)
            || ((self.op2.val() == StepOp::Multiply) && !self.resumes2.val());
        self.checks3.d.next = self.op2.val() == StepOp::Check;
        self.resumes3.d.next = self.resumes2.val();
        if self.resumes2.val() {
            self.bit3.d.next = self.cursor2.val() - 1;
        } else {
            self.bit3.d.next = self.top_bit.val();
        }

        self.bit4.d.next = self.bit3.q.val();
        self.check_failed5.d.next = self.checks3.q.val() && self.left3.val().any();
        self.skips4.d.next =
            self.multiplies3.q.val() && !((self.right3.val() >> self.bit3.q.val()) & 1).any();
        if !self.multiplies3.q.val() {
            self.augend4.d.next = self.left3.val();
            self.negative4.d.next = (self.left3.val() & self.sign.val()).any();
        } else if self.resumes3.q.val() {
            self.augend4.d.next = self.product3.val() << 1;
            self.negative4.d.next = (self.product3.val() & self.sign.val()).any();
        } else {
            self.augend4.d.next = 0.into();
            self.negative4.d.next = false;
        }
        // a - b = a + !b + 1
        if self.subtracts3.q.val() {
            self.carry4.d.next = 1.into();
            if self.multiplies3.q.val() {
                self.addend4.d.next = !self.left3.val();
            } else {
                self.addend4.d.next = !self.right3.val();
            }
        } else {
            self.carry4.d.next = 0.into();
            if self.multiplies3.q.val() {
                self.addend4.d.next = self.left3.val();
            } else {
                self.addend4.d.next = self.right3.val();
            }
        }

        self.bits_to_do4.next = self.bit4.q.val();
        if self.skips4.q.val() {
            self.sum5.d.next = self.augend4.q.val();
        } else {
            self.sum5.d.next = self.augend4.q.val() + self.addend4.q.val() + self.carry4.q.val();
        }
        self.negative5.d.next = self.negative4.q.val();
        self.augend_top5.d.next = (self.augend4.q.val() & self.sign.val()).any();
        self.addend_top5.d.next =
            !self.skips4.q.val() && (self.addend4.q.val() & self.sign.val()).any();

        // From the top bit up, the true result is -2 negative + augend_top - addend_top + carry.
        // It is in range if that is 0 or -1: if negative = (augend_top + carry > addend_top).
        self.result5.next = self.sum5.q.val();
        self.carry_to_top5.next = self.augend_top5.q.val()
            ^ self.addend_top5.q.val()
            ^ (self.sum5.q.val() & self.sign.val()).any();
        if self.check_failed5.q.val() {
            self.overflowed6.d.next = true;
        } else if self.addend_top5.q.val() {
            self.overflowed6.d.next =
                self.negative5.q.val() ^ (self.augend_top5.q.val() && self.carry_to_top5.val());
        } else {
            self.overflowed6.d.next =
                self.negative5.q.val() ^ (self.augend_top5.q.val() || self.carry_to_top5.val());
        }

        self.target5.d.next = self.handler4.val();
        self.target6.d.next = self.target5.q.val();
        self.faults6.d.next = self.computes5.val() && !self.target5.q.val().any();
        self.jumps6.d.next = self.computes5.val() && self.target5.q.val().any();
        self.out_of_range6.next = self.overflowed6.q.val() && self.faults6.q.val();
        self.caught6.next = self.overflowed6.q.val() && self.jumps6.q.val();
        self.handler6.next = self.target6.q.val();
    }
}
