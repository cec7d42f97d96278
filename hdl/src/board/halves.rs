//! A signed or a wide value as two registers.

use crate::design::design;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Halves {
    pub clock: ClockIn,
    /// If it is signed, its top bit is the sign.
    pub whole: Bus<In>,
    /// Bits 16 to 31 of the value, extended to 32 bits, in the same cycle.
    pub high: Bus<Out>,
    /// Bits 0 to 15. Nothing holds them while a host reads `high`.
    pub low: Bus<Out>,

    /// The sign bit and those above it, or 0 without a sign.
    sign_bits: Constant<Word>,
    extended: Bus<Local>,
}

impl Halves {
    pub fn new(bits: usize, signed: bool) -> Self {
        Self {
            clock: Bus::default(),
            whole: Bus::new(bits),
            high: Bus::new(16),
            low: Bus::new(16),
            sign_bits: constant(if signed { u32::MAX << (bits - 1) } else { 0 } as usize),
            extended: Bus::default(),
        }
    }
}

impl Logic for Halves {
    #[hdl_gen]
    fn update(&mut self) {
        self.extended.next = self.whole.val();
        if (self.whole.val() & self.sign_bits.val()).any() {
            self.extended.next = self.whole.val() | self.sign_bits.val();
        }
        self.high.next = self.extended.val() >> 16;
        self.low.next = self.extended.val();
    }
}

design!(Halves: whole, high, low);
