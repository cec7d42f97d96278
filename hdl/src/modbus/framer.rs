//! Finds the frames among the characters, and lets those pass that are whole and for this unit address.

use super::Serial;
use super::crc::Crc;
use super::receiver::Receiver;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Framer {
    pub clock: ClockIn,
    pub reset: Bus<In, Bit>,
    pub rx: Bus<In, Bit>,
    /// `data` is the byte at `length` of a frame that may turn out to be good.
    pub stores: Bus<Out, Bit>,
    pub data: Bus<Out>,
    pub length: Bus<Out>,
    /// A good frame has ended. Until it is `served`, the others are dropped.
    pub pending: Bus<Out, Bit>,
    pub is_broadcast: Bus<Out, Bit>,
    pub served: Bus<In, Bit>,

    /// The unit address.
    station: Constant<Word>,
    longest_gap: Constant<Word>,
    frame_end: Constant<Word>,
    receiver: Receiver,
    crc: Crc,
    silence: Register,
    in_frame: Register<Bit>,
    had_gap: Register<Bit>,
    ends: Register<Bit>,
    spoiled: Register<Bit>,
    count: Register,
    is_first: Register<Bit>,
    is_for_all: Register<Bit>,
    is_for_us: Register<Bit>,
    is_whole: Register<Bit>,
    waiting: Register<Bit>,
}

impl Framer {
    pub fn new(serial: &Serial) -> Self {
        let frame_end = Serial::silence_bits(serial.baud) * serial.cycles_in_a_bit;
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            rx: Bus::default(),
            stores: Bus::default(),
            data: Bus::new(8),
            length: Bus::new(9),
            pending: Bus::default(),
            is_broadcast: Bus::default(),
            served: Bus::default(),
            station: constant(serial.unit_address.into()),
            // Silence counts from the middle of the first stop bit, and there may be two.
            longest_gap: constant((Serial::gap_bits(serial.baud) + 2) * serial.cycles_in_a_bit),
            frame_end: constant(frame_end),
            receiver: Receiver::new(serial),
            crc: Crc::default(),
            silence: Register::new(bits_for(frame_end + 2)),
            in_frame: Register::default(),
            had_gap: Register::default(),
            ends: Register::default(),
            spoiled: Register::default(),
            count: Register::new(9),
            is_first: Register::default(),
            is_for_all: Register::default(),
            is_for_us: Register::default(),
            is_whole: Register::default(),
            waiting: Register::default(),
        }
    }
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_frame, had_gap, spoiled, count, is_for_all, is_for_us, waiting);
        clock!(self, clock, receiver, crc, silence, ends, is_first, is_whole);
        self.receiver.reset.next = self.reset.val();
        self.receiver.rx.next = self.rx.val();
        self.crc.clear.next = !self.in_frame.q.val();
        self.crc.takes.next = self.receiver.has_bit.val();
        self.crc.bit_value.next = self.receiver.data.val().get_bit(7);

        self.silence.d.next = self.silence.q.val() + 1;
        if self.receiver.busy.val() || !self.in_frame.q.val() {
            self.silence.d.next = 0.into();
        }
        if self.silence.q.val() == self.longest_gap.val() {
            self.had_gap.d.next = true;
        }
        self.ends.d.next = self.silence.q.val() == self.frame_end.val();
        self.is_first.d.next = !self.count.q.val().any();
        // The shortest frame has four bytes.
        self.is_whole.d.next = !self.crc.sum.val().any() && (self.count.q.val() >> 2).any();

        self.stores.next = self.receiver.has_byte.val() && !self.spoiled.q.val();
        if self.stores.val() {
            self.count.d.next = self.count.q.val() + 1;
            self.spoiled.d.next = self.receiver.is_broken.val()
                || self.had_gap.q.val()
                || self.count.q.val().get_bit(8);
            if self.is_first.q.val() {
                self.is_for_all.d.next = !self.receiver.data.val().any();
                self.is_for_us.d.next = self.receiver.data.val() == self.station.val();
            }
        }
        if !self.in_frame.q.val() {
            self.in_frame.d.next = self.receiver.busy.val();
            self.had_gap.d.next = false;
            self.spoiled.d.next = self.waiting.q.val();
            if !self.waiting.q.val() {
                self.count.d.next = 0.into();
            }
        }
        if self.ends.q.val() {
            self.in_frame.d.next = false;
            if !self.spoiled.q.val() && self.is_whole.q.val() {
                self.waiting.d.next = self.is_for_us.q.val() || self.is_for_all.q.val();
            }
        }
        if self.served.val() || self.reset.val() {
            self.waiting.d.next = false;
        }

        self.data.next = self.receiver.data.val();
        self.length.next = self.count.q.val();
        self.pending.next = self.waiting.q.val();
        self.is_broadcast.next = self.is_for_all.q.val();
    }
}
