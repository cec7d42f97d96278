//! Shows the engine's results, unless a fact was dropped on the way in.

use super::FAULT_BITS;
use crate::design::design;
use crate::prelude::*;
use crate::rules::{Fault, Sizes};

/// The fault code of a decision that was given a fact of no relation.
pub const UNKNOWN_RELATION: usize = Fault::OutOfLine as usize + 1;

/// The beats pass through no register, so they lose no cycle. Unless a fact is on offer, its
/// relation and values are 0.
#[derive(LogicBlock)]
pub struct ResultGate {
    pub clock: ClockIn,
    /// Forgets `drops`.
    pub reset: Bus<In, Bit>,
    /// One cycle of it turns the results of this decision into a fault.
    pub drops: Bus<In, Bit>,

    // To and from the engine's stream of results.
    pub valid: Bus<In, Bit>,
    pub ready: Bus<Out, Bit>,
    pub is_end: Bus<In, Bit>,
    pub relation: Bus<In>,
    pub values: Vec<Bus<In>>,
    pub fault: Bus<In>,
    pub loading: Bus<In, Bit>,

    // To and from the core's ports of the same names.
    pub result_valid: Bus<Out, Bit>,
    pub result_ready: Bus<In, Bit>,
    pub result_end: Bus<Out, Bit>,
    pub result_relation: Bus<Out>,
    pub result_values: Vec<Bus<Out>>,
    pub result_fault: Bus<Out>,
    /// High from the first `loading` after reset.
    pub status_ready: Bus<Out, Bit>,

    unknown_relation: Constant<Word>,
    has_dropped: Register<Bit>,
    has_started: Register<Bit>,
}

impl ResultGate {
    pub fn new(sizes: &Sizes, number_bits: usize, columns: usize) -> Self {
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            drops: Bus::default(),
            valid: Bus::default(),
            ready: Bus::default(),
            is_end: Bus::default(),
            relation: Bus::new(sizes.target_bits()),
            values: several(columns, || Bus::new(sizes.value_bits)),
            fault: Bus::new(FAULT_BITS),
            loading: Bus::default(),
            result_valid: Bus::default(),
            result_ready: Bus::default(),
            result_end: Bus::default(),
            result_relation: Bus::new(number_bits),
            result_values: several(columns, || Bus::new(sizes.value_bits)),
            result_fault: Bus::new(FAULT_BITS),
            status_ready: Bus::default(),
            unknown_relation: constant(UNKNOWN_RELATION),
            has_dropped: Register::default(),
            has_started: Register::default(),
        }
    }
}

impl Logic for ResultGate {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, has_dropped, has_started);
        self.result_valid.next = self.valid.val();
        self.ready.next = self.result_ready.val();
        if self.has_dropped.q.val() && !self.is_end.val() {
            self.result_valid.next = false;
            self.ready.next = true;
        }
        self.result_end.next = self.is_end.val();
        self.result_fault.next = 0.into();
        if self.is_end.val() {
            self.result_fault.next = self.fault.val();
            if self.has_dropped.q.val() {
                self.result_fault.next = self.unknown_relation.val();
            }
        }
        self.result_relation.next = 0.into();
        for c in 0..self.values.len() {
            self.result_values[c].next = 0.into();
        }
        if self.result_valid.val() && !self.is_end.val() {
            self.result_relation.next = self.relation.val();
            for c in 0..self.values.len() {
                self.result_values[c].next = self.values[c].val();
            }
        }

        self.status_ready.next = self.has_started.q.val() || self.loading.val();
        self.has_started.d.next = self.status_ready.val() && !self.reset.val();
        if self.reset.val() || (self.is_end.val() && self.result_ready.val()) {
            self.has_dropped.d.next = false;
        } else if self.drops.val() {
            self.has_dropped.d.next = true;
        }
    }
}

design!(ResultGate: reset, drops, valid, ready, is_end, relation, values, fault, loading, result_valid,
    result_ready, result_end, result_relation, result_values, result_fault, status_ready);
