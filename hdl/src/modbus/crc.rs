//! The checksum of a Modbus frame, a bit at a time.

use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Crc {
    pub clock: ClockIn,
    pub clear: Bus<In, Bit>,
    pub takes: Bus<In, Bit>,
    pub bit_value: Bus<In, Bit>,
    /// Taking its own low byte moves the high one down. After both, it is 0.
    pub sum: Bus<Out>,
    remainder: Register,
}

impl Default for Crc {
    fn default() -> Self {
        Self {
            clock: Bus::default(),
            clear: Bus::default(),
            takes: Bus::default(),
            bit_value: Bus::default(),
            sum: Bus::new(16),
            remainder: Register::new(16),
        }
    }
}

impl Logic for Crc {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, remainder);
        if self.clear.val() {
            self.remainder.d.next = 0xffff.into();
        } else if self.takes.val() {
            self.remainder.d.next = self.remainder.q.val() >> 1;
            if self.remainder.q.val().get_bit(0) != self.bit_value.val() {
                self.remainder.d.next = (self.remainder.q.val() >> 1) ^ 0xa001;
            }
        }
        self.sum.next = self.remainder.q.val();
    }
}
