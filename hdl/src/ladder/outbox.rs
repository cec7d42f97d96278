//! Collects what a core sends while it executes, and offers it in the core's slots.

use super::{BITS_IN_A_SLOT, ScanCoreSizes};
use crate::design::design;
use crate::prelude::*;

/// Both bits and numbers are shifted in, so the last to be sent lies first.
#[derive(LogicBlock)]
pub struct Outbox {
    pub clock: ClockIn,
    /// Sets all that it holds to 0.
    pub reset: Bus<In, Bit>,

    // From the core. Each scan must send every bit and number once, or they land in other places.
    /// Shifts bit 0 of `written` in.
    pub sends_bit: Bus<In, Bit>,
    /// Shifts all of `written` in.
    pub sends_number: Bus<In, Bit>,
    /// Read in the same cycle as those two.
    pub written: Bus<In>,

    // To and from the link bus.
    /// `slot` counts only while this is high.
    pub exchanges: Bus<In, Bit>,
    /// One of its own numbers gives it the next cycle.
    pub slot: Bus<In>,
    /// In that cycle, the word of that slot. Otherwise 0.
    pub offer: Bus<Out>,

    /// The slots with bits come first.
    bit_slots: Constant<Word>,
    own_slots: Vec<Constant<Word>>,
    words: Vec<Register>,
    has_turn: Vec<Register<Bit>>,
    next_bit: Bus<Local>,
    next_number: Bus<Local>,
}

impl Outbox {
    pub fn new(sizes: &ScanCoreSizes, first_slot: usize, address_bits: usize) -> Self {
        let bits = (0..sizes.sent_bits).step_by(BITS_IN_A_SLOT);
        let bits = bits.map(|first| BITS_IN_A_SLOT.min(sizes.sent_bits - first));
        let widths: Vec<_> = bits.chain(vec![sizes.cell_bits(); sizes.sent_numbers]).collect();
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            sends_bit: Bus::default(),
            sends_number: Bus::default(),
            written: Bus::new(sizes.cell_bits()),
            exchanges: Bus::default(),
            slot: Bus::new(address_bits),
            offer: Bus::new(sizes.cell_bits()),
            bit_slots: constant(widths.len() - sizes.sent_numbers),
            own_slots: (first_slot..).take(widths.len()).map(constant).collect(),
            has_turn: several(widths.len(), Register::default),
            words: widths.into_iter().map(Register::new).collect(),
            next_bit: Bus::new(1),
            next_number: Bus::new(sizes.cell_bits()),
        }
    }
}

impl Logic for Outbox {
    #[hdl_gen]
    fn update(&mut self) {
        self.offer.next = 0.into();
        self.next_bit.next = self.written.val();
        self.next_number.next = self.written.val();
        for w in 0..self.words.len() {
            self.words[w].clock.next = self.clock.val();
            self.words[w].d.next = self.words[w].q.val();
            if w < self.bit_slots.val().index() {
                if self.sends_bit.val() {
                    self.words[w].d.next = (self.words[w].q.val() << 1) | self.next_bit.val();
                }
                self.next_bit.next = self.words[w].q.val() >> 15;
            } else {
                if self.sends_number.val() {
                    self.words[w].d.next = self.next_number.val();
                }
                self.next_number.next = self.words[w].q.val();
            }
            if self.reset.val() {
                self.words[w].d.next = 0.into();
            }
            self.has_turn[w].clock.next = self.clock.val();
            self.has_turn[w].d.next =
                self.exchanges.val() && (self.slot.val() == self.own_slots[w].val());
            if self.has_turn[w].q.val() {
                self.offer.next = self.offer.val() | self.words[w].q.val();
            }
        }
    }
}

design!(Outbox: reset, sends_bit, sends_number, written, exchanges, slot, offer);
