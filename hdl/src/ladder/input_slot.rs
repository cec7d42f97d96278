//! The input terminals that share one slot of the link bus.

use super::Slot;
use crate::design::design;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct InputSlot {
    pub clock: ClockIn,
    /// The input signals. They may change at any time.
    pub lines: Vec<Bus<In>>,

    // To and from the link bus.
    /// Keeps the signals as they were in the cycle before, until it is next high.
    pub samples: Bus<In, Bit>,
    /// `slot` counts only while this is high.
    pub exchanges: Bus<In, Bit>,
    /// Its own number gives it the next cycle.
    pub slot: Bus<In>,
    /// In that cycle, the signals that it keeps; a signed number is sign-extended. Otherwise 0.
    pub offer: Bus<Out>,

    own_slot: Constant<Word>,
    places: Vec<Constant<Word>>,
    /// Of a signed number, and the bits above it. Otherwise both are 0.
    sign: Constant<Word>,
    extension: Constant<Word>,
    /// The two registers that synchronise the signals. The second holds them for a scan.
    caught: Register,
    sampled: Register,
    has_turn: Register<Bit>,
}

impl InputSlot {
    pub fn new(own: &Slot, address_bits: usize, data_bits: usize) -> Self {
        let bits = own.bits();
        let sign = if own.is_signed { 1 << (bits - 1) } else { 0 };
        Self {
            clock: Bus::default(),
            lines: own.terminals.iter().map(|terminal| Bus::new(terminal.bits)).collect(),
            samples: Bus::default(),
            exchanges: Bus::default(),
            slot: Bus::new(address_bits),
            offer: Bus::new(data_bits),
            own_slot: constant(own.number),
            places: own.terminals.iter().map(|terminal| constant(terminal.place)).collect(),
            sign: constant(sign),
            extension: constant((sign as u32).wrapping_neg() as usize),
            caught: Register::new(bits),
            sampled: Register::new(bits),
            has_turn: Register::default(),
        }
    }
}

impl Logic for InputSlot {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sampled);
        clock!(self, clock, caught, has_turn);
        self.caught.d.next = 0.into();
        for i in 0..self.lines.len() {
            self.caught.d.next =
                self.caught.d.val() | (self.lines[i].val() << self.places[i].val());
        }
        if self.samples.val() {
            self.sampled.d.next = self.caught.q.val();
        }
        self.has_turn.d.next = self.exchanges.val() && (self.slot.val() == self.own_slot.val());
        self.offer.next = 0.into();
        if self.has_turn.q.val() {
            self.offer.next = self.sampled.q.val();
            if (self.sampled.q.val() & self.sign.val()).any() {
                self.offer.next = self.sampled.q.val() | self.extension.val();
            }
        }
    }
}

design!(InputSlot: lines, samples, exchanges, slot, offer);
