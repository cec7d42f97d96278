//! Puts the host's value in the place of an input's pin.

use crate::design::design;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Forcing {
    pub clock: ClockIn,
    pub pin: Bus<In>,
    pub value: Bus<In>,
    pub is_forced: Bus<In, Bit>,
    /// A write of 1 makes the line fall for a cycle and then rise for one, whatever its level.
    pub writes_trigger: Bus<In, Bit>,
    pub data: Bus<In>,
    /// In the same cycle as the pin.
    pub seen: Bus<Out>,
    falls: Register<Bit>,
    rises: Register<Bit>,
}

impl Forcing {
    pub fn new(bits: usize) -> Self {
        Self {
            clock: Bus::default(),
            pin: Bus::new(bits),
            value: Bus::new(bits),
            is_forced: Bus::default(),
            writes_trigger: Bus::default(),
            data: Bus::new(1),
            seen: Bus::new(bits),
            falls: Register::default(),
            rises: Register::default(),
        }
    }
}

impl Logic for Forcing {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, falls, rises);
        self.falls.d.next = self.writes_trigger.val() && self.data.val().any();
        self.rises.d.next = self.falls.q.val();
        if self.falls.q.val() || self.rises.q.val() {
            self.seen.next = self.rises.q.val().into();
        } else if self.is_forced.val() {
            self.seen.next = self.value.val();
        } else {
            self.seen.next = self.pin.val();
        }
    }
}

design!(Forcing: pin, value, is_forced, writes_trigger, data, seen);
