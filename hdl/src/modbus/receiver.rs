//! The receiving half of the UART.

use super::{Parity, Serial};
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Receiver {
    pub clock: ClockIn,
    pub reset: Bus<In, Bit>,
    pub rx: Bus<In, Bit>,
    /// From a start bit to the middle of the first stop bit.
    pub busy: Bus<Out, Bit>,
    /// For one cycle, the top of `data` is a new bit.
    pub has_bit: Bus<Out, Bit>,
    /// For one cycle, `data` is a whole character.
    pub has_byte: Bus<Out, Bit>,
    pub data: Bus<Out>,
    /// With `has_byte`: its parity or its stop bit is wrong.
    pub is_broken: Bus<Out, Bit>,

    middle: Constant<Word>,
    last_cycle: Constant<Word>,
    stop_bit: Constant<Word>,
    has_parity: Constant<Bit>,
    is_odd: Constant<Bit>,
    is_low: Delay<Bit>,
    active: Register<Bit>,
    timer: Register,
    samples: Register<Bit>,
    wraps: Register<Bit>,
    position: Register,
    shifted: Register,
    parity: Register<Bit>,
    new_bit: Register<Bit>,
    new_byte: Register<Bit>,
    broken: Register<Bit>,
}

impl Receiver {
    pub fn new(serial: &Serial) -> Self {
        let has_parity = serial.parity != Parity::None;
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            rx: Bus::default(),
            busy: Bus::default(),
            has_bit: Bus::default(),
            has_byte: Bus::default(),
            data: Bus::new(8),
            is_broken: Bus::default(),
            // `active` and `samples` each come a cycle late.
            middle: constant((serial.cycles_in_a_bit - 1) / 2 - 2),
            last_cycle: constant(serial.cycles_in_a_bit - 2),
            stop_bit: constant(9 + usize::from(has_parity)),
            has_parity: Constant::new(has_parity),
            is_odd: Constant::new(serial.parity == Parity::Odd),
            is_low: Delay::by(2),
            active: Register::default(),
            timer: Register::new(bits_for(serial.cycles_in_a_bit)),
            samples: Register::default(),
            wraps: Register::default(),
            position: Register::new(4),
            shifted: Register::new(8),
            parity: Register::default(),
            new_bit: Register::default(),
            new_byte: Register::default(),
            broken: Register::default(),
        }
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, active, position, shifted, parity);
        clock!(self, clock, is_low, timer, samples, wraps, new_bit, new_byte, broken);
        self.is_low.d.next = !self.rx.val();
        self.timer.d.next = self.timer.q.val() + 1;
        if self.wraps.q.val() || !self.active.q.val() {
            self.timer.d.next = 0.into();
        }
        self.samples.d.next = self.active.q.val() && (self.timer.q.val() == self.middle.val());
        self.wraps.d.next = self.timer.q.val() == self.last_cycle.val();
        self.new_bit.d.next = false;
        self.new_byte.d.next = false;
        self.broken.d.next = self.is_low.q.val() || (self.has_parity.val() && self.parity.q.val());

        if !self.active.q.val() {
            self.active.d.next = self.is_low.q.val();
            self.position.d.next = 0.into();
            self.parity.d.next = self.is_odd.val();
        } else if self.samples.q.val() {
            self.position.d.next = self.position.q.val() + 1;
            self.parity.d.next = self.parity.q.val() == self.is_low.q.val();
            if self.position.q.val() == 0.into() {
                // A start bit that has not lasted was noise.
                self.active.d.next = self.is_low.q.val();
            } else if self.position.q.val() == self.stop_bit.val() {
                self.active.d.next = false;
                self.new_byte.d.next = true;
            } else if self.position.q.val() != 9.into() {
                self.new_bit.d.next = true;
                self.shifted.d.next = self.shifted.q.val() >> 1;
                if !self.is_low.q.val() {
                    self.shifted.d.next = (self.shifted.q.val() >> 1) | 0x80;
                }
            }
        }
        if self.reset.val() {
            self.active.d.next = false;
        }
        self.busy.next = self.active.q.val();
        self.has_bit.next = self.new_bit.q.val();
        self.has_byte.next = self.new_byte.q.val();
        self.data.next = self.shifted.q.val();
        self.is_broken.next = self.broken.q.val();
    }
}
