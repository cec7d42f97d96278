//! A controller's part in the start-up exchange: says its machine number, and hears the others'.

use super::BITS_IN_A_SLOT;
use crate::design::design;
use crate::prelude::*;

/// A number travels as the bit of that place.
#[derive(LogicBlock)]
pub struct RollCall {
    pub clock: ClockIn,
    /// High for the whole roll call. While it is low, all that was heard is forgotten.
    pub calls: Bus<In, Bit>,
    /// With `calls`, its own number gives it the next cycle.
    pub slot: Bus<In>,
    /// Heard in every cycle of `calls`, so it must be 0 but for the machines' numbers.
    pub data: Bus<In>,
    /// In its cycle, its machine number. Otherwise 0.
    pub offer: Bus<Out>,
    /// It has heard just the machines that its program was made for. Two cycles behind `data`.
    pub agrees: Bus<Out, Bit>,

    own_slot: Constant<Word>,
    own_bit: Constant<Word>,
    expected: Constant<Word>,
    has_turn: Register<Bit>,
    heard: Register,
    is_complete: Register<Bit>,
}

impl RollCall {
    pub fn new(own_slot: usize, machine: u8, roster: &[u8], address_bits: usize) -> Self {
        Self {
            clock: Bus::default(),
            calls: Bus::default(),
            slot: Bus::new(address_bits),
            data: Bus::new(BITS_IN_A_SLOT),
            offer: Bus::new(BITS_IN_A_SLOT),
            agrees: Bus::default(),
            own_slot: constant(own_slot),
            own_bit: constant(1 << machine),
            expected: constant(roster.iter().map(|machine| 1 << machine).sum()),
            has_turn: Register::default(),
            heard: Register::new(BITS_IN_A_SLOT),
            is_complete: Register::default(),
        }
    }
}

impl Logic for RollCall {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, has_turn, heard, is_complete);
        self.has_turn.d.next = self.calls.val() && (self.slot.val() == self.own_slot.val());
        self.offer.next = 0.into();
        if self.has_turn.q.val() {
            self.offer.next = self.own_bit.val();
        }
        // Two of one number cancel out.
        self.heard.d.next = 0.into();
        if self.calls.val() {
            self.heard.d.next = self.heard.q.val() ^ self.data.val();
        }
        self.is_complete.d.next = self.heard.q.val() == self.expected.val();
        self.agrees.next = self.is_complete.q.val();
    }
}

design!(RollCall: calls, slot, data, offer, agrees);
