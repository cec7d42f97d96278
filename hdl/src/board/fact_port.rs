//! Lets a host give the rule engine its facts, and take its results, one in each request.

use crate::design::design;
use crate::prelude::*;

/// A request that is sent twice, since its answer was lost, does no harm.
#[derive(LogicBlock)]
pub struct FactPort {
    pub clock: ClockIn,
    pub reset: Bus<In, Bit>,
    pub data: Bus<In>,
    pub writes_fact: Bus<In, Bit>,
    /// Counts if the data is 1.
    pub writes_decide: Bus<In, Bit>,
    /// Drops the result on offer, if the data is its number.
    pub writes_next: Bus<In, Bit>,
    pub result_number: Bus<Out>,
    /// For one cycle, as `deciding` rises and falls.
    pub starts: Bus<Out, Bit>,
    pub ends: Bus<Out, Bit>,

    // To and from the engine.
    pub fact_valid: Bus<Out, Bit>,
    pub fact_end: Bus<Out, Bit>,
    pub fact_relation: Bus<Out>,
    pub fact_ready: Bus<In, Bit>,
    pub deciding: Bus<In, Bit>,
    pub result_valid: Bus<In, Bit>,
    pub result_ready: Bus<Out, Bit>,

    offers: Register<Bit>,
    is_end: Register<Bit>,
    relation: Register,
    was_deciding: Register<Bit>,
    number: Register,
    is_meant: Register<Bit>,
    has_result: Register<Bit>,
    takes: Register<Bit>,
}

impl FactPort {
    pub fn new(relation_bits: usize) -> Self {
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            data: Bus::new(16),
            writes_fact: Bus::default(),
            writes_decide: Bus::default(),
            writes_next: Bus::default(),
            result_number: Bus::new(16),
            starts: Bus::default(),
            ends: Bus::default(),
            fact_valid: Bus::default(),
            fact_end: Bus::default(),
            fact_relation: Bus::new(relation_bits),
            fact_ready: Bus::default(),
            deciding: Bus::default(),
            result_valid: Bus::default(),
            result_ready: Bus::default(),
            offers: Register::default(),
            is_end: Register::default(),
            relation: Register::new(relation_bits),
            was_deciding: Register::default(),
            number: Register::new(16),
            is_meant: Register::default(),
            has_result: Register::default(),
            takes: Register::default(),
        }
    }
}

impl Logic for FactPort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, offers, is_end, relation, number);
        clock!(self, clock, was_deciding, is_meant, has_result, takes);
        if self.fact_ready.val() || self.reset.val() {
            self.offers.d.next = false;
        }
        if self.writes_fact.val() {
            self.offers.d.next = true;
            self.is_end.d.next = false;
            self.relation.d.next = self.data.val();
        } else if self.writes_decide.val() && self.data.val().get_bit(0) {
            self.offers.d.next = true;
            self.is_end.d.next = true;
            self.relation.d.next = 0.into();
        }
        self.was_deciding.d.next = self.deciding.val();
        self.is_meant.d.next = self.data.val() == self.number.q.val();
        self.has_result.d.next = self.result_valid.val();
        self.takes.d.next =
            self.writes_next.val() && self.is_meant.q.val() && self.has_result.q.val();
        if self.was_deciding.q.val() {
            self.number.d.next = 0.into();
        } else if self.takes.q.val() {
            self.number.d.next = self.number.q.val() + 1;
        }

        self.result_number.next = self.number.q.val();
        self.starts.next = self.deciding.val() && !self.was_deciding.q.val();
        self.ends.next = self.was_deciding.q.val() && !self.deciding.val();
        self.fact_valid.next = self.offers.q.val();
        self.fact_end.next = self.is_end.q.val();
        self.fact_relation.next = self.relation.q.val();
        self.result_ready.next = self.takes.q.val();
    }
}

design!(FactPort: reset, data, writes_fact, writes_decide, writes_next, result_number, starts, ends,
    fact_valid, fact_end, fact_relation, fact_ready, deciding, result_valid, result_ready);
