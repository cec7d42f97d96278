//! Lets a host give the rule engine its facts, and take its results, one in each request.

use crate::design::design;
use crate::prelude::*;

/// A request that is sent twice, since its answer was lost, does no harm.
#[derive(LogicBlock)]
pub struct FactPort {
    pub clock: ClockIn,
    /// Drops the beat on offer to the engine.
    pub reset: Bus<In, Bit>,

    // To and from the host's registers. Each write is high for one cycle.
    /// What is written. Must stand from the cycle before the write.
    pub data: Bus<In>,
    /// Offers a fact of the relation in `data`, in the place of any beat that is still on offer.
    pub writes_fact: Bus<In, Bit>,
    /// Offers the end beat, if the data is 1.
    pub writes_decide: Bus<In, Bit>,
    /// Drops the result on offer, if the data is its number.
    pub writes_next: Bus<In, Bit>,
    /// That of the result on offer. It counts from 0 in each decision, modulo 65,536.
    pub result_number: Bus<Out>,
    /// High in the first cycle of `deciding`.
    pub starts: Bus<Out, Bit>,
    /// High in the first cycle after `deciding`.
    pub ends: Bus<Out, Bit>,

    // To and from the engine's ports of the same names.
    /// High from the cycle after the write until the beat is taken.
    pub fact_valid: Bus<Out, Bit>,
    /// Valid with `fact_valid`.
    pub fact_end: Bus<Out, Bit>,
    /// Valid with `fact_valid`, and 0 in the end beat.
    pub fact_relation: Bus<Out>,
    /// Takes the beat on offer.
    pub fact_ready: Bus<In, Bit>,
    /// Sets `result_number` back to 0.
    pub deciding: Bus<In, Bit>,
    /// Unless it was high in the cycle before, `writes_next` is ignored.
    pub result_valid: Bus<In, Bit>,
    /// High for the one cycle after a `writes_next` that counts.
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
