//! Turns the relation numbers of a core into those of its engine.

use crate::design::design;
use crate::prelude::*;

/// The engine knows a relation by the address of a join instruction, which changes with the plan.
/// There is no register here, so a fact loses no cycle.
#[derive(LogicBlock)]
pub struct FactGate {
    pub clock: ClockIn,
    // From the core's ports of the same names.
    pub fact_valid: Bus<In, Bit>,
    pub fact_end: Bus<In, Bit>,
    /// Ignored in the end beat.
    pub fact_relation: Bus<In>,

    // To and from the engine.
    pub fact_ready: Bus<In, Bit>,
    /// Low for a fact whose number no relation has.
    pub valid: Bus<Out, Bit>,
    /// 0 in the end beat, which would otherwise start the sweeps elsewhere.
    pub entry: Bus<Out>,
    /// High in the cycle in which such a fact is dropped.
    pub drops: Bus<Out, Bit>,

    numbers: Vec<Constant<Word>>,
    entries: Vec<Constant<Word>>,
}

impl FactGate {
    pub fn new(entries: &[usize], number_bits: usize, entry_bits: usize) -> Self {
        Self {
            clock: Bus::default(),
            fact_valid: Bus::default(),
            fact_end: Bus::default(),
            fact_relation: Bus::new(number_bits),
            fact_ready: Bus::default(),
            valid: Bus::default(),
            entry: Bus::new(entry_bits),
            drops: Bus::default(),
            numbers: (0..entries.len()).map(constant).collect(),
            entries: entries.iter().copied().map(constant).collect(),
        }
    }
}

impl Logic for FactGate {
    #[hdl_gen]
    fn update(&mut self) {
        self.valid.next = self.fact_valid.val() && self.fact_end.val();
        self.entry.next = 0.into();
        for r in 0..self.entries.len() {
            if !self.fact_end.val() && (self.fact_relation.val() == self.numbers[r].val()) {
                self.valid.next = self.fact_valid.val();
                self.entry.next = self.entries[r].val();
            }
        }
        self.drops.next = self.fact_valid.val() && self.fact_ready.val() && !self.valid.val();
    }
}

design!(FactGate: fact_valid, fact_end, fact_relation, fact_ready, valid, entry, drops);
