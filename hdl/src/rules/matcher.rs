//! The condition-matching pipeline: streams a relation's facts and keeps those that fit.

use super::{ScanOp, Sizes};
use crate::prelude::*;

/// The facts of a relation form a list, the newest first. A sweep takes one cycle, and one more for
/// each fact. Three stages: walk the list, read the fact, compare it with the constants.
#[derive(LogicBlock)]
pub struct Matcher {
    pub clock: ClockIn,
    /// Drops all sweeps and matches.
    pub flush: Bus<In, Bit>,
    /// A sweep or a match was inside in the last cycle.
    pub busy: Bus<Out, Bit>,

    /// The join instruction of the sweep in hand, while a fact is read for it.
    pub working: Bus<Out, Bit>,
    pub working_step: Bus<Out>,

    pub scan_valid: Bus<In, Bit>,
    pub scan_ready: Bus<Out, Bit>,
    /// `All`, `New`, `Fact` or `Report`.
    pub scan_op: Bus<In, ScanOp>,
    /// The newest fact of the list.
    pub scan_tail: Bus<In>,
    pub scan_target: Bus<In>,
    pub scan_fixed: Vec<Bus<In, Bit>>,
    pub scan_constants: Vec<Bus<In>>,
    /// `New` takes the facts between these two addresses. Steady during a sweep.
    pub last_old: Bus<In>,
    pub first_unseen: Bus<In>,

    pub match_valid: Bus<Out, Bit>,
    pub match_ready: Bus<In, Bit>,
    /// For the result port, not for a join unit.
    pub match_is_result: Bus<Out, Bit>,
    pub match_target: Bus<Out>,
    pub match_values: Vec<Bus<Out>>,

    // From the writer.
    pub write_enable: Bus<In, Bit>,
    pub write_fact: Bus<In>,
    pub write_link: Bus<In>,
    pub write_values: Vec<Bus<In>>,

    facts: Ram,
    walking: Register<Bit>,
    literal: Register<Bit>,
    only_new: Register<Bit>,
    reports: Register<Bit>,
    address: Register,
    /// The walk ends at this address or below.
    floor: Register,
    target: Register,
    fixed: Vec<Register<Bit>>,
    constants: Vec<Register>,

    read_valid: Register<Bit>,
    read_reports: Register<Bit>,
    read_target: Register,
    read_values: Vec<Register>,
    read_differs: Vec<Register<Bit>>,
    buffer: SkidBuffer,
    occupied: Register<Bit>,
}

impl Matcher {
    pub fn new(sizes: &Sizes) -> Self {
        let (fact, target, arity) = (sizes.fact_bits(), sizes.target_bits(), sizes.arity);
        let values = || several(arity, || Register::new(sizes.value_bits));
        Self {
            clock: Bus::default(),
            flush: Bus::default(),
            busy: Bus::default(),
            working: Bus::default(),
            working_step: Bus::new(sizes.instruction_bits()),
            scan_valid: Bus::default(),
            scan_ready: Bus::default(),
            scan_op: Bus::default(),
            scan_tail: Bus::new(fact),
            scan_target: Bus::new(target),
            scan_fixed: several(arity, Bus::default),
            scan_constants: sizes.values(arity),
            last_old: Bus::new(fact),
            first_unseen: Bus::new(fact),
            match_valid: Bus::default(),
            match_ready: Bus::default(),
            match_is_result: Bus::default(),
            match_target: Bus::new(target),
            match_values: sizes.values(arity),
            write_enable: Bus::default(),
            write_fact: Bus::new(fact),
            write_link: Bus::new(fact),
            write_values: sizes.values(arity),
            facts: Ram::new(fact, &sizes.linked_row(fact)),
            walking: Register::default(),
            literal: Register::default(),
            only_new: Register::default(),
            reports: Register::default(),
            address: Register::new(fact),
            floor: Register::new(fact),
            target: Register::new(target),
            fixed: several(arity, Register::default),
            constants: values(),
            read_valid: Register::default(),
            read_reports: Register::default(),
            read_target: Register::new(target),
            read_values: values(),
            read_differs: several(arity, Register::default),
            buffer: SkidBuffer::new(&[vec![1, target], vec![sizes.value_bits; arity]].concat()),
            occupied: Register::default(),
        }
    }
}

impl Logic for Matcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, walking, literal, only_new, reports, address, floor, target);
        dff_setup!(self, clock, read_valid, read_reports, read_target);
        clock!(self, clock, facts, buffer, occupied);
        for c in 0..self.fixed.len() {
            self.fixed[c].clock.next = self.clock.val();
            self.fixed[c].d.next = self.fixed[c].q.val();
            self.constants[c].clock.next = self.clock.val();
            self.constants[c].d.next = self.constants[c].q.val();
            self.read_values[c].clock.next = self.clock.val();
            self.read_values[c].d.next = self.read_values[c].q.val();
            self.read_differs[c].clock.next = self.clock.val();
            self.read_differs[c].d.next = self.read_differs[c].q.val();
        }

        self.scan_ready.next = self.buffer.in_ready.val() && !self.walking.q.val();
        self.facts.read_enable.next = self.buffer.in_ready.val();
        if self.walking.q.val() {
            self.facts.read_address.next = self.facts.read[0].val();
        } else {
            self.facts.read_address.next = self.scan_tail.val();
        }

        if self.buffer.in_ready.val() {
            if self.walking.q.val() {
                self.address.d.next = self.facts.read[0].val();
                self.walking.d.next = self.floor.q.val() < self.facts.read[0].val();
            } else {
                self.address.d.next = self.scan_tail.val();
                if self.scan_op.val() == ScanOp::New {
                    self.floor.d.next = self.last_old.val();
                    self.walking.d.next =
                        self.scan_valid.val() && (self.last_old.val() < self.scan_tail.val());
                } else {
                    self.floor.d.next = 0.into();
                    self.walking.d.next = self.scan_valid.val()
                        && (self.scan_op.val() != ScanOp::Fact)
                        && self.scan_tail.val().any();
                }
                self.literal.d.next = self.scan_valid.val() && (self.scan_op.val() == ScanOp::Fact);
                self.only_new.d.next = self.scan_op.val() == ScanOp::New;
                self.reports.d.next = self.scan_op.val() == ScanOp::Report;
                self.target.d.next = self.scan_target.val();
                for c in 0..self.fixed.len() {
                    self.fixed[c].d.next =
                        self.scan_fixed[c].val() && (self.scan_op.val() != ScanOp::Fact);
                    self.constants[c].d.next = self.scan_constants[c].val();
                }
            }

            self.read_valid.d.next = self.literal.q.val()
                || (self.walking.q.val()
                    && (!self.only_new.q.val()
                        || (self.address.q.val() < self.first_unseen.val())));
            self.read_reports.d.next = self.reports.q.val();
            self.read_target.d.next = self.target.q.val();
            for c in 0..self.fixed.len() {
                self.read_differs[c].d.next = self.fixed[c].q.val()
                    && (self.facts.read[c + 1].val() != self.constants[c].q.val());
                if self.literal.q.val() {
                    self.read_values[c].d.next = self.constants[c].q.val();
                } else {
                    self.read_values[c].d.next = self.facts.read[c + 1].val();
                }
            }
        }
        if self.flush.val() {
            self.walking.d.next = false;
            self.literal.d.next = false;
            self.read_valid.d.next = false;
        }

        self.buffer.flush.next = self.flush.val();
        self.buffer.in_valid.next = self.read_valid.q.val();
        self.buffer.in_fields[0].next = self.read_reports.q.val().into();
        self.buffer.in_fields[1].next = self.read_target.q.val();
        self.buffer.out_ready.next = self.match_ready.val();
        self.match_valid.next = self.buffer.out_valid.val();
        self.match_is_result.next = self.buffer.out_fields[0].val().any();
        self.match_target.next = self.buffer.out_fields[1].val();
        for c in 0..self.fixed.len() {
            if self.read_differs[c].q.val() {
                self.buffer.in_valid.next = false;
            }
            self.buffer.in_fields[c + 2].next = self.read_values[c].q.val();
            self.match_values[c].next = self.buffer.out_fields[c + 2].val();
        }

        self.occupied.d.next = self.walking.q.val()
            || self.literal.q.val()
            || self.read_valid.q.val()
            || self.buffer.out_valid.val();
        self.working.next = self.buffer.in_ready.val()
            && (self.walking.q.val() || self.literal.q.val())
            && !self.reports.q.val();
        self.working_step.next = self.target.q.val();
        self.busy.next = self.occupied.q.val();

        self.facts.write_enable.next = self.write_enable.val();
        self.facts.write_address.next = self.write_fact.val();
        self.facts.write[0].next = self.write_link.val();
        for c in 0..self.fixed.len() {
            self.facts.write[c + 1].next = self.write_values[c].val();
        }
    }
}
