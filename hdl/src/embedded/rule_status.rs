//! Keeps what the design around a core needs to know of a rule controller.

use super::FAULT_BITS;
use crate::design::design;
use crate::prelude::*;

/// Every output is low from the cycle after `reset`.
#[derive(LogicBlock)]
pub struct RuleStatus {
    pub clock: ClockIn,
    pub reset: Bus<In, Bit>,

    // From the controller's ports of the same names.
    pub ready: Bus<In, Bit>,
    pub finished: Bus<In, Bit>,
    /// Read only with `finished`.
    pub fault: Bus<In>,
    /// The lowest bit of each. One cycle of it is kept.
    pub overruns: Vec<Bus<In>>,

    /// High from the cycle after the first `ready`.
    pub started: Bus<Out, Bit>,
    /// `ready`, once it has `started`.
    pub waiting: Bus<Out, Bit>,
    /// High for the one cycle after `finished`.
    pub decided: Bus<Out, Bit>,
    /// A trigger has found the queue full.
    pub lost_trigger: Bus<Out, Bit>,
    /// That of the first fault, from its `decided` on. Until then it is 0.
    pub fault_code: Bus<Out>,

    has_started: Register<Bit>,
    has_finished: Register<Bit>,
    has_lost: Register<Bit>,
    first_fault: Register,
}

impl RuleStatus {
    pub fn new(groups: usize) -> Self {
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            ready: Bus::default(),
            finished: Bus::default(),
            fault: Bus::new(FAULT_BITS),
            overruns: several(groups, || Bus::new(1)),
            started: Bus::default(),
            waiting: Bus::default(),
            decided: Bus::default(),
            lost_trigger: Bus::default(),
            fault_code: Bus::new(FAULT_BITS),
            has_started: Register::default(),
            has_finished: Register::default(),
            has_lost: Register::default(),
            first_fault: Register::new(FAULT_BITS),
        }
    }
}

impl Logic for RuleStatus {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, has_started, has_finished, has_lost, first_fault);
        if self.ready.val() {
            self.has_started.d.next = true;
        }
        self.has_finished.d.next = self.finished.val();
        if self.finished.val() && !self.first_fault.q.val().any() {
            self.first_fault.d.next = self.fault.val();
        }
        for g in 0..self.overruns.len() {
            if self.overruns[g].val().any() {
                self.has_lost.d.next = true;
            }
        }
        if self.reset.val() {
            self.has_started.d.next = false;
            self.has_finished.d.next = false;
            self.has_lost.d.next = false;
            self.first_fault.d.next = 0.into();
        }
        self.started.next = self.has_started.q.val();
        self.waiting.next = self.has_started.q.val() && self.ready.val();
        self.decided.next = self.has_finished.q.val();
        self.lost_trigger.next = self.has_lost.q.val();
        self.fault_code.next = self.first_fault.q.val();
    }
}

design!(RuleStatus: reset, ready, finished, fault, overruns, started, waiting, decided, lost_trigger,
    fault_code);
