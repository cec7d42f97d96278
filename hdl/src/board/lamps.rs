//! Keeps what has gone wrong, for the LEDs and for the outputs.

use crate::design::design;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Lamps {
    pub clock: ClockIn,
    /// Forgets all that has gone wrong, but for `link_fault`, which the link keeps.
    pub reset: Bus<In, Bit>,

    // One of each for each rule controller.
    /// Bit 0 of `leds` follows these a cycle later.
    pub ready: Vec<Bus<In, Bit>>,
    /// Its fault code counts only while this is high.
    pub finished: Vec<Bus<In, Bit>>,
    /// A code other than 0 is kept, in the place of an earlier one.
    pub faults: Vec<Bus<In>>,

    // From the rest.
    /// For each rule group, the lowest bit of its count of lost triggers. One cycle of it is kept.
    pub overruns: Vec<Bus<In>>,
    /// The flag bus's. One cycle of it is kept.
    pub timed_out: Bus<In, Bit>,
    /// The link's code, or 0. It must hold, as it is not kept here.
    pub link_fault: Bus<In>,

    /// Bit 0: out of reset, and every rule controller is ready. The rest stay until reset. Bit 1: a
    /// trigger was lost. Bits 2 to 5: the code of the latest fault. Bit 6: a bus time-out. Bit 7: the
    /// ladders have stopped.
    pub leds: Bus<Out>,
    /// Low in reset. Low from two cycles after a fault or a time-out, and one after `link_fault`.
    pub is_healthy: Bus<Out, Bit>,

    all_ready: Register,
    lost: Register,
    last_fault: Register,
    unanswered: Register,
    healthy: Register<Bit>,
}

impl Lamps {
    pub fn new(rule_controllers: usize, groups: usize) -> Self {
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            ready: several(rule_controllers, Bus::default),
            finished: several(rule_controllers, Bus::default),
            faults: several(rule_controllers, || Bus::new(4)),
            overruns: several(groups, || Bus::new(1)),
            timed_out: Bus::default(),
            link_fault: Bus::new(2),
            leds: Bus::new(8),
            is_healthy: Bus::default(),
            all_ready: Register::new(1),
            lost: Register::new(1),
            last_fault: Register::new(4),
            unanswered: Register::new(1),
            healthy: Register::default(),
        }
    }
}

impl Logic for Lamps {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, all_ready, lost, last_fault, unanswered, healthy);
        self.healthy.d.next = !self.reset.val()
            && !self.last_fault.q.val().any()
            && !self.unanswered.q.val().any()
            && !self.link_fault.val().any();
        self.is_healthy.next = self.healthy.q.val();
        self.all_ready.d.next = 1.into();
        for r in 0..self.ready.len() {
            if !self.ready[r].val() {
                self.all_ready.d.next = 0.into();
            }
            if self.finished[r].val() && self.faults[r].val().any() {
                self.last_fault.d.next = self.faults[r].val();
            }
        }
        for g in 0..self.overruns.len() {
            if self.overruns[g].val().any() {
                self.lost.d.next = 1.into();
            }
        }
        if self.timed_out.val() {
            self.unanswered.d.next = 1.into();
        }
        if self.reset.val() {
            self.all_ready.d.next = 0.into();
            self.lost.d.next = 0.into();
            self.last_fault.d.next = 0.into();
            self.unanswered.d.next = 0.into();
        }
        self.leds.next = self.all_ready.q.val()
            | (self.lost.q.val() << 1)
            | (self.last_fault.q.val() << 2)
            | (self.unanswered.q.val() << 6);
        if self.link_fault.val().any() {
            self.leds.next = self.leds.val() | 128;
        }
    }
}

design!(Lamps: reset, ready, finished, faults, overruns, timed_out, link_fault, leds, is_healthy);
