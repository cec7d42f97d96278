//! Block RAM that may read the word being written.

use rust_hdl::prelude::*;

use super::{Bus, ClockIn, Ram, Register};

/// A [`Ram`] of one field, in which a read of the word being written gives the new value.
#[derive(LogicBlock)]
pub struct ForwardingRam {
    pub clock: ClockIn,
    pub read_enable: Bus<In, Bit>,
    pub read_address: Bus<In>,
    pub read: Bus<Out>,
    pub write_enable: Bus<In, Bit>,
    pub write_address: Bus<In>,
    pub write: Bus<In>,
    ram: Ram,
    collided: Register<Bit>,
    written: Register,
}

impl ForwardingRam {
    pub fn new(address_bits: usize, width: usize) -> Self {
        Self {
            clock: Bus::default(),
            read_enable: Bus::default(),
            read_address: Bus::new(address_bits),
            read: Bus::new(width),
            write_enable: Bus::default(),
            write_address: Bus::new(address_bits),
            write: Bus::new(width),
            ram: Ram::new(address_bits, &[width]),
            collided: Register::default(),
            written: Register::new(width),
        }
    }
}

impl Logic for ForwardingRam {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, collided, written);
        clock!(self, clock, ram);
        self.ram.read_enable.next = self.read_enable.val();
        self.ram.read_address.next = self.read_address.val();
        self.ram.write_enable.next = self.write_enable.val();
        self.ram.write_address.next = self.write_address.val();
        self.ram.write[0].next = self.write.val();
        if self.read_enable.val() {
            self.collided.d.next =
                self.write_enable.val() && (self.read_address.val() == self.write_address.val());
            self.written.d.next = self.write.val();
        }
        if self.collided.q.val() {
            self.read.next = self.written.q.val();
        } else {
            self.read.next = self.ram.read[0].val();
        }
    }
}
