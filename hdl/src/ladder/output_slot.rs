//! The output terminals of one controller that take their values from one slot of the link bus.

use super::Slot;
use crate::design::design;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct OutputSlot {
    pub clock: ClockIn,
    // From the link bus.
    /// `slot` counts only while this is high.
    pub exchanges: Bus<In, Bit>,
    /// Its own number announces its word.
    pub slot: Bus<In>,
    /// Read two cycles after its slot.
    pub data: Bus<In>,
    /// Shows the last word that it has read, from the next cycle on.
    pub drives: Bus<In, Bit>,
    /// Turns the signals off from the next cycle on, even with `drives`.
    pub stops: Bus<In, Bit>,

    /// The output signals. They change together, and hold from one scan to the next.
    pub lines: Vec<Bus<Out>>,

    own_slot: Constant<Word>,
    places: Vec<Constant<Word>>,
    arrives: Delay<Bit>,
    received: Register,
    driven: Register,
}

impl OutputSlot {
    pub fn new(own: &Slot, address_bits: usize) -> Self {
        Self {
            clock: Bus::default(),
            exchanges: Bus::default(),
            slot: Bus::new(address_bits),
            data: Bus::new(own.bits()),
            drives: Bus::default(),
            stops: Bus::default(),
            lines: own.terminals.iter().map(|terminal| Bus::new(terminal.bits)).collect(),
            own_slot: constant(own.number),
            places: own.terminals.iter().map(|terminal| constant(terminal.place)).collect(),
            arrives: Delay::by(2),
            received: Register::new(own.bits()),
            driven: Register::new(own.bits()),
        }
    }
}

impl Logic for OutputSlot {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, received, driven);
        clock!(self, clock, arrives);
        self.arrives.d.next = self.exchanges.val() && (self.slot.val() == self.own_slot.val());
        if self.arrives.q.val() {
            self.received.d.next = self.data.val();
        }
        if self.stops.val() {
            self.driven.d.next = 0.into();
        } else if self.drives.val() {
            self.driven.d.next = self.received.q.val();
        }
        for i in 0..self.lines.len() {
            self.lines[i].next = self.driven.q.val() >> self.places[i].val();
        }
    }
}

design!(OutputSlot: exchanges, slot, data, drives, stops, lines);
