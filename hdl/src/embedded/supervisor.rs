//! Says whether the controllers of a core have started, and whether a fault has stopped them.

use crate::design::design;
use crate::prelude::*;

/// Every output but `clears` is low from the cycle after `clears`.
#[derive(LogicBlock)]
pub struct Supervisor {
    pub clock: ClockIn,
    /// The core's reset, and those that follow from it, one after another without a gap.
    pub resets: Vec<Bus<In, Bit>>,
    /// High with any of them.
    pub clears: Bus<Out, Bit>,

    // One of each for each rule controller. They must hold until `clears`.
    pub started: Vec<Bus<In, Bit>>,
    /// Its fault code, or 0.
    pub codes: Vec<Bus<In>>,

    // From the buses, or 0 where there is none.
    /// The flag bus's. One cycle of it is kept.
    pub timed_out: Bus<In, Bit>,
    /// The link's code, or 0. It must hold, as it is not kept here.
    pub link_fault: Bus<In>,
    /// The link's.
    pub drives: Bus<In, Bit>,
    /// The link's.
    pub stops: Bus<In, Bit>,

    /// Out of reset, and every rule controller has started.
    pub ready: Bus<Out, Bit>,
    /// High with a code or `link_fault`, and from the cycle after `timed_out`.
    pub fault: Bus<Out, Bit>,
    /// Out of reset, and without `fault`.
    pub is_healthy: Bus<Out, Bit>,
    /// High for one cycle, the first in which the outputs of a scan are to be seen.
    pub scanned: Bus<Out, Bit>,

    running: Register<Bit>,
    unanswered: Register<Bit>,
    driven: Register<Bit>,
    failed: Bus<Local, Bit>,
}

impl Supervisor {
    pub fn new(resets: usize, rule_controllers: usize) -> Self {
        Self {
            clock: Bus::default(),
            resets: several(resets, Bus::default),
            clears: Bus::default(),
            started: several(rule_controllers, Bus::default),
            codes: several(rule_controllers, || Bus::new(super::FAULT_BITS)),
            timed_out: Bus::default(),
            link_fault: Bus::new(2),
            drives: Bus::default(),
            stops: Bus::default(),
            ready: Bus::default(),
            fault: Bus::default(),
            is_healthy: Bus::default(),
            scanned: Bus::default(),
            running: Register::default(),
            unanswered: Register::default(),
            driven: Register::default(),
            failed: Bus::default(),
        }
    }
}

impl Logic for Supervisor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, running, unanswered, driven);
        self.clears.next = false;
        for r in 0..self.resets.len() {
            self.clears.next = self.clears.val() || self.resets[r].val();
        }
        self.running.d.next = !self.clears.val();
        self.unanswered.d.next =
            (self.unanswered.q.val() || self.timed_out.val()) && !self.clears.val();
        self.driven.d.next = self.drives.val() && !self.stops.val();

        self.ready.next = self.running.q.val();
        self.failed.next = self.unanswered.q.val() || self.link_fault.val().any();
        for r in 0..self.started.len() {
            self.ready.next = self.ready.val() && self.started[r].val();
            self.failed.next = self.failed.val() || self.codes[r].val().any();
        }
        self.fault.next = self.running.q.val() && self.failed.val();
        self.is_healthy.next = self.running.q.val() && !self.failed.val();
        self.scanned.next = self.driven.q.val() && self.is_healthy.val();
    }
}

design!(Supervisor: resets, clears, started, codes, timed_out, link_fault, drives, stops, ready, fault,
    is_healthy, scanned);
