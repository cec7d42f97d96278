//! Puts a host's value in the place of an input's pin, and that of `watch` in the place of both.

use crate::design::design;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Forcing {
    pub clock: ClockIn,
    /// What is `seen` while nothing is forced. It is not synchronised here.
    pub pin: Bus<In>,

    // The settings of any host.
    /// Counts only while `is_forced`.
    pub value: Bus<In>,
    /// Puts `value` in the place of the pin, in the same cycle.
    pub is_forced: Bus<In, Bit>,
    /// A write of 1 makes the signal fall for a cycle and then rise for one, whatever its level.
    pub writes_trigger: Bus<In, Bit>,

    // The settings of `watch`.
    /// Counts only while `is_watch_forced`.
    pub watch_value: Bus<In>,
    /// While it is high, only `watch_value` and `writes_watch_trigger` count.
    pub is_watch_forced: Bus<In, Bit>,
    /// As `writes_trigger`, but no force holds it back.
    pub writes_watch_trigger: Bus<In, Bit>,
    /// The bit that is written to either trigger, in the same cycle.
    pub data: Bus<In>,

    /// For the controllers, in the same cycle as the pin.
    pub seen: Bus<Out>,
    /// Either force is on.
    pub has_force: Bus<Out, Bit>,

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
            watch_value: Bus::new(bits),
            is_watch_forced: Bus::default(),
            writes_watch_trigger: Bus::default(),
            data: Bus::new(1),
            seen: Bus::new(bits),
            has_force: Bus::default(),
            falls: Register::default(),
            rises: Register::default(),
        }
    }
}

impl Logic for Forcing {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, falls, rises);
        self.falls.d.next = self.data.val().any()
            && (self.writes_watch_trigger.val()
                || (self.writes_trigger.val() && !self.is_watch_forced.val()));
        self.has_force.next = self.is_forced.val() || self.is_watch_forced.val();
        self.rises.d.next = self.falls.q.val();
        if self.falls.q.val() || self.rises.q.val() {
            self.seen.next = self.rises.q.val().into();
        } else if self.is_watch_forced.val() {
            self.seen.next = self.watch_value.val();
        } else if self.is_forced.val() {
            self.seen.next = self.value.val();
        } else {
            self.seen.next = self.pin.val();
        }
    }
}

design!(Forcing: pin, value, is_forced, writes_trigger, watch_value, is_watch_forced,
    writes_watch_trigger, data, seen, has_force);
