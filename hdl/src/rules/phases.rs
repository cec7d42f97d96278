//! The phases of a decision.

use super::Sizes;
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState)]
pub enum Phase {
    /// Ends whatever threads are left.
    Drain,
    /// Empties the tables.
    Clear,
    Load,
    Decide,
    Report,
    /// Offers the beat that ends the results.
    End,
}

impl Carried for Phase {}

/// One flip-flop for each phase, so that nothing waits for a decoder.
#[derive(LogicBlock)]
pub struct Phases {
    pub clock: ClockIn,
    /// Abandons the decision. Needed once after power-on.
    pub reset: Bus<In, Bit>,
    /// Ends the decision without results. Must hold until `clearing`.
    pub abort: Bus<In, Bit>,
    pub engine_busy: Bus<In, Bit>,
    // Each ends its phase, and is high in that phase only.
    pub loaded: Bus<In, Bit>,
    pub asked: Bus<In, Bit>,
    pub decided: Bus<In, Bit>,
    pub reported: Bus<In, Bit>,
    /// Ends `End`, and is ignored in the others.
    pub end_taken: Bus<In, Bit>,

    pub clearing: Bus<Out, Bit>,
    pub clear_address: Bus<Out>,
    pub loading: Bus<Out, Bit>,
    pub deciding: Bus<Out, Bit>,
    pub ending: Bus<Out, Bit>,
    /// High from a fault or `End` until `Clear` is over. After a fault in `Load` the remaining
    /// facts are taken and dropped, so that their sender does not hang.
    pub flush: Bus<Out, Bit>,

    /// For waveforms.
    phase: Bus<Local, Phase>,
    last_but_one: Constant<Word>,
    in_drain: Register<Bit>,
    in_clear: Register<Bit>,
    in_load: Register<Bit>,
    in_decide: Register<Bit>,
    in_report: Register<Bit>,
    in_end: Register<Bit>,
    flushing: Register<Bit>,
    drained: Register<Bit>,
    /// The address that is being cleared. It has nothing to do with the sweep of a relation.
    sweep: Register,
    swept: Register<Bit>,
}

impl Phases {
    pub fn new(sizes: &Sizes) -> Self {
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            abort: Bus::default(),
            engine_busy: Bus::default(),
            loaded: Bus::default(),
            asked: Bus::default(),
            decided: Bus::default(),
            reported: Bus::default(),
            end_taken: Bus::default(),
            clearing: Bus::default(),
            clear_address: Bus::new(sizes.clear_bits()),
            loading: Bus::default(),
            deciding: Bus::default(),
            ending: Bus::default(),
            flush: Bus::default(),
            phase: Bus::default(),
            last_but_one: constant(sizes.clear_cycles() - 2),
            in_drain: Register::default(),
            in_clear: Register::default(),
            in_load: Register::default(),
            in_decide: Register::default(),
            in_report: Register::default(),
            in_end: Register::default(),
            flushing: Register::default(),
            drained: Register::default(),
            sweep: Register::new(sizes.clear_bits()),
            swept: Register::default(),
        }
    }
}

impl Logic for Phases {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, in_drain, in_clear, in_load, in_decide, in_report, in_end);
        clock!(self, clock, flushing, drained, sweep, swept);
        self.clearing.next = self.in_clear.q.val();
        self.clear_address.next = self.sweep.q.val();
        self.loading.next = self.in_load.q.val();
        self.deciding.next = self.in_decide.q.val();
        self.ending.next = self.in_end.q.val();
        self.flush.next = self.flushing.q.val();

        self.drained.d.next =
            self.in_drain.q.val() && !self.engine_busy.val() && !self.drained.q.val();
        self.swept.d.next = self.clearing.val() && (self.sweep.q.val() == self.last_but_one.val());
        if self.clearing.val() {
            self.sweep.d.next = self.sweep.q.val() + 1;
        } else {
            self.sweep.d.next = 0.into();
        }

        self.in_drain.d.next = (self.ending.val() && self.end_taken.val())
            || (self.in_drain.q.val() && !self.drained.q.val());
        self.in_clear.d.next = self.drained.q.val() || (self.clearing.val() && !self.swept.q.val());
        self.in_load.d.next =
            self.swept.q.val() || self.asked.val() || (self.loading.val() && !self.loaded.val());
        self.in_decide.d.next = self.loaded.val()
            || (self.deciding.val()
                && !self.asked.val()
                && !self.decided.val()
                && !self.abort.val());
        self.in_report.d.next =
            self.decided.val() || (self.in_report.q.val() && !self.reported.val());
        self.in_end.d.next = self.reported.val()
            || (self.deciding.val() && self.abort.val())
            || (self.ending.val() && !self.end_taken.val());
        self.flushing.d.next =
            self.reported.val() || self.abort.val() || (self.flush.val() && !self.swept.q.val());
        if self.reset.val() {
            self.in_drain.d.next = true;
            self.in_clear.d.next = false;
            self.in_load.d.next = false;
            self.in_decide.d.next = false;
            self.in_report.d.next = false;
            self.in_end.d.next = false;
            self.flushing.d.next = true;
            self.drained.d.next = false;
            self.swept.d.next = false;
        }

        if self.clearing.val() {
            self.phase.next = Phase::Clear;
        } else if self.loading.val() {
            self.phase.next = Phase::Load;
        } else if self.deciding.val() {
            self.phase.next = Phase::Decide;
        } else if self.in_report.q.val() {
            self.phase.next = Phase::Report;
        } else if self.ending.val() {
            self.phase.next = Phase::End;
        } else {
            self.phase.next = Phase::Drain;
        }
    }
}
