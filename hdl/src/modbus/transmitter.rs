//! The sending half of the UART.

use super::{Parity, Serial};
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Transmitter {
    pub clock: ClockIn,
    pub reset: Bus<In, Bit>,
    /// Counts only while `ready`.
    pub sends: Bus<In, Bit>,
    pub data: Bus<In>,
    pub ready: Bus<Out, Bit>,
    pub tx: Bus<Out, Bit>,
    /// For one cycle, `tx` is a new data bit.
    pub has_bit: Bus<Out, Bit>,

    last_cycle: Constant<Word>,
    has_parity: Constant<Bit>,
    is_odd: Constant<Bit>,
    active: Register<Bit>,
    timer: Register,
    wraps: Register<Bit>,
    /// That of the bit on the wire. The start bit is 0.
    position: Register,
    shifted: Register,
    parity: Register<Bit>,
    is_low: Register<Bit>,
    new_bit: Register<Bit>,
}

impl Transmitter {
    pub fn new(serial: &Serial) -> Self {
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            sends: Bus::default(),
            data: Bus::new(8),
            ready: Bus::default(),
            tx: Bus::default(),
            has_bit: Bus::default(),
            last_cycle: constant(serial.cycles_in_a_bit - 2),
            has_parity: Constant::new(serial.parity != Parity::None),
            is_odd: Constant::new(serial.parity == Parity::Odd),
            active: Register::default(),
            timer: Register::new(bits_for(serial.cycles_in_a_bit)),
            wraps: Register::default(),
            position: Register::new(4),
            shifted: Register::new(8),
            parity: Register::default(),
            is_low: Register::default(),
            new_bit: Register::default(),
        }
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, active, position, shifted, parity, is_low);
        clock!(self, clock, timer, wraps, new_bit);
        self.timer.d.next = self.timer.q.val() + 1;
        if self.wraps.q.val() || !self.active.q.val() {
            self.timer.d.next = 0.into();
        }
        self.wraps.d.next = self.timer.q.val() == self.last_cycle.val();
        self.new_bit.d.next = false;

        if !self.active.q.val() {
            self.active.d.next = self.sends.val();
            self.is_low.d.next = self.sends.val();
            self.position.d.next = 0.into();
            self.shifted.d.next = self.data.val();
            self.parity.d.next = self.is_odd.val();
        } else if self.wraps.q.val() {
            self.position.d.next = self.position.q.val() + 1;
            self.shifted.d.next = self.shifted.q.val() >> 1;
            self.parity.d.next = self.parity.q.val() != self.shifted.q.val().get_bit(0);
            if !self.position.q.val().get_bit(3) {
                self.is_low.d.next = !self.shifted.q.val().get_bit(0);
                self.new_bit.d.next = true;
            } else {
                self.is_low.d.next = (self.position.q.val() == 8.into())
                    && self.has_parity.val()
                    && !self.parity.q.val();
                self.active.d.next = self.position.q.val() != 10.into();
            }
        }
        if self.reset.val() {
            self.active.d.next = false;
            self.is_low.d.next = false;
        }
        self.ready.next = !self.active.q.val();
        self.tx.next = !self.is_low.q.val();
        self.has_bit.next = self.new_bit.q.val();
    }
}
