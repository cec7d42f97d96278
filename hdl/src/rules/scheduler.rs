//! Feeds the matcher: first the input facts, then the sweeps of the program.
//!
//! A recursion runs by semi-naive evaluation: each round sweeps only the facts that the round before
//! has stored, until a round stores none. Facts are stored in order, so those lie between two
//! addresses.

use super::tables::SWEEP_TABLE;
use super::tables::SweepWord;
use super::{ScanOp, Sizes, Sweep};
use crate::prelude::*;

/// Three stages: fetch the sweep, look up its list, offer it. They are kept full while the matcher
/// walks a list, so no cycle is lost to them between two sweeps.
#[derive(LogicBlock)]
pub struct Scheduler {
    pub clock: ClockIn,
    /// Drops all sweeps, and goes back to the first.
    pub flush: Bus<In, Bit>,
    /// Keeps a wait from ending, so that a decision with a fault never reports.
    pub abort: Bus<In, Bit>,
    /// The rest of the engine had work in the last cycle.
    pub engine_busy: Bus<In, Bit>,
    pub loading: Bus<In, Bit>,
    // Each is high for one cycle: at the end of the facts, at `Ask`, at `Settle` and at `Finish`.
    pub loaded: Bus<Out, Bit>,
    pub asked: Bus<Out, Bit>,
    pub decided: Bus<Out, Bit>,
    pub reported: Bus<Out, Bit>,
    /// A recursion has used up its rounds.
    pub unsettled: Bus<Out, Bit>,

    pub fact_valid: Bus<In, Bit>,
    pub fact_ready: Bus<Out, Bit>,
    pub fact_end: Bus<In, Bit>,
    pub fact_relation: Bus<In>,
    pub fact_values: Vec<Bus<In>>,

    // The sweep, to the matcher.
    pub scan_valid: Bus<Out, Bit>,
    pub scan_ready: Bus<In, Bit>,
    pub scan_op: Bus<Out, ScanOp>,
    pub scan_tail: Bus<Out>,
    pub scan_target: Bus<Out>,
    pub scan_fixed: Vec<Bus<Out, Bit>>,
    pub scan_constants: Vec<Bus<Out>>,
    /// The last round's facts lie between these two addresses.
    pub last_old: Bus<Out>,
    pub first_unseen: Bus<Out>,

    // From the writer.
    pub write_list_enable: Bus<In, Bit>,
    pub write_list: Bus<In>,
    pub write_fact: Bus<In>,

    // The host's way to the tables: see [`ProgramTable`].
    pub access: Bus<In>,
    pub load_data: Bus<In>,
    pub read_back: Bus<Out>,

    most_rounds: Constant<Word>,
    counter: Register,
    /// The sweep table.
    scans: ProgramTable<SweepWord>,
    fetched: Register<Bit>,
    tails: ForwardingRam,
    looked_up: Register<Bit>,
    op: Register<ScanOp>,
    target: Register,
    fixed: Vec<Register<Bit>>,
    constants: Vec<Register>,
    offered: Register<Bit>,
    offered_op: Register<ScanOp>,
    offered_tail: Register,
    offered_target: Register,
    offered_fixed: Vec<Register<Bit>>,
    offered_constants: Vec<Register>,

    /// The fetch stages stand still: until the facts are in, and at a sweep that waits.
    held: Register<Bit>,
    starts: Register<Bit>,
    waiting: Register<Bit>,
    occupied: Register<Bit>,
    /// High for the one cycle in which a sweep that waits is carried out.
    quiet: Register<Bit>,
    grew: Register<Bit>,
    round_floor: Register,
    round_ceiling: Register,
    rounds: Register,
    out_of_rounds: Register<Bit>,
    fetches: Bus<Local, Bit>,
    waits: Bus<Local, Bit>,
}

impl Scheduler {
    pub fn new(sizes: &Sizes, sweeps: &[Sweep]) -> Self {
        let (fact, target, arity) = (sizes.fact_bits(), sizes.target_bits(), sizes.arity);
        Self {
            clock: Bus::default(),
            access: Bus::new(access::BITS),
            load_data: Bus::new(COLUMN_BITS),
            read_back: Bus::new(COLUMN_BITS),
            flush: Bus::default(),
            abort: Bus::default(),
            engine_busy: Bus::default(),
            loading: Bus::default(),
            loaded: Bus::default(),
            asked: Bus::default(),
            decided: Bus::default(),
            reported: Bus::default(),
            unsettled: Bus::default(),
            fact_valid: Bus::default(),
            fact_ready: Bus::default(),
            fact_end: Bus::default(),
            fact_relation: Bus::new(target),
            fact_values: sizes.values(arity),
            scan_valid: Bus::default(),
            scan_ready: Bus::default(),
            scan_op: Bus::default(),
            scan_tail: Bus::new(fact),
            scan_target: Bus::new(target),
            scan_fixed: several(arity, Bus::default),
            scan_constants: sizes.values(arity),
            last_old: Bus::new(fact),
            first_unseen: Bus::new(fact),
            write_list_enable: Bus::default(),
            write_list: Bus::new(sizes.list_bits()),
            write_fact: Bus::new(fact),
            most_rounds: constant(sizes.rounds),
            counter: Register::new(sizes.sweep_bits()),
            scans: ProgramTable::new(
                SWEEP_TABLE,
                sizes.sweep_bits(),
                SweepWord::new(sizes),
                sweeps,
            ),
            fetched: Register::default(),
            tails: ForwardingRam::new(sizes.list_bits(), fact),
            looked_up: Register::default(),
            op: Register::default(),
            target: Register::new(target),
            fixed: several(arity, Register::default),
            constants: several(arity, || Register::new(sizes.constant_bits)),
            offered: Register::default(),
            offered_op: Register::default(),
            offered_tail: Register::new(fact),
            offered_target: Register::new(target),
            offered_fixed: several(arity, Register::default),
            offered_constants: several(arity, || Register::new(sizes.value_bits)),
            held: Register::default(),
            starts: Register::default(),
            waiting: Register::default(),
            occupied: Register::default(),
            quiet: Register::default(),
            grew: Register::default(),
            round_floor: Register::new(fact),
            round_ceiling: Register::new(fact),
            rounds: Register::new(bits_for(sizes.rounds)),
            out_of_rounds: Register::default(),
            fetches: Bus::default(),
            waits: Bus::default(),
        }
    }
}

impl Logic for Scheduler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, counter, fetched, looked_up, op, target);
        dff_setup!(self, clock, offered, offered_op, offered_tail, offered_target);
        dff_setup!(self, clock, held, waiting, round_floor, round_ceiling, rounds);
        clock!(self, clock, scans, tails, starts, occupied, quiet, grew, out_of_rounds);

        self.fetches.next = self.scan_ready.val() && !self.held.q.val();
        self.waits.next = (self.scans.word.op.val() != ScanOp::All)
            && (self.scans.word.op.val() != ScanOp::New)
            && (self.scans.word.op.val() != ScanOp::Fact)
            && (self.scans.word.op.val() != ScanOp::Report);
        self.scans.access.next = self.access.val();
        self.scans.load_data.next = self.load_data.val();
        self.read_back.next = self.scans.read_back.val();
        self.scans.enable.next = self.fetches.val();
        self.scans.address.next = self.counter.q.val();
        self.tails.read_enable.next = self.fetches.val();
        self.tails.read_address.next = self.scans.word.list.val();
        self.tails.write_enable.next = self.write_list_enable.val();
        self.tails.write_address.next = self.write_list.val();
        self.tails.write.next = self.write_fact.val();

        if self.scan_ready.val() {
            self.offered_tail.d.next = self.tails.read.val();
            self.looked_up.d.next = false;
            if self.loading.val() {
                self.offered.d.next = self.fact_valid.val() && !self.fact_end.val();
                self.offered_op.d.next = ScanOp::Fact;
                self.offered_target.d.next = self.fact_relation.val();
            } else {
                self.offered.d.next = self.looked_up.q.val();
                self.offered_op.d.next = self.op.q.val();
                self.offered_target.d.next = self.target.q.val();
            }
        }
        if self.fetches.val() {
            self.counter.d.next = self.counter.q.val() + 1;
            self.fetched.d.next = true;
            self.looked_up.d.next = self.fetched.q.val() && !self.waits.val();
            self.waiting.d.next = self.fetched.q.val() && self.waits.val();
            self.held.d.next = self.fetched.q.val() && self.waits.val();
            self.op.d.next = self.scans.word.op.val();
            self.target.d.next = self.scans.word.target.val();
        }
        for c in 0..self.fixed.len() {
            self.fixed[c].clock.next = self.clock.val();
            self.constants[c].clock.next = self.clock.val();
            if self.fetches.val() {
                self.fixed[c].d.next = self.scans.word.fixed[c].val();
                self.constants[c].d.next = self.scans.word.constant[c].val();
            } else {
                self.fixed[c].d.next = self.fixed[c].q.val();
                self.constants[c].d.next = self.constants[c].q.val();
            }
            self.offered_fixed[c].clock.next = self.clock.val();
            self.offered_constants[c].clock.next = self.clock.val();
            self.offered_fixed[c].d.next = self.offered_fixed[c].q.val();
            self.offered_constants[c].d.next = self.offered_constants[c].q.val();
            if self.scan_ready.val() {
                self.offered_fixed[c].d.next = self.fixed[c].q.val();
                if self.loading.val() {
                    self.offered_constants[c].d.next = self.fact_values[c].val();
                } else {
                    self.offered_constants[c].d.next = self.constants[c].q.val();
                }
            }
            self.scan_fixed[c].next = self.offered_fixed[c].q.val();
            self.scan_constants[c].next = self.offered_constants[c].q.val();
        }

        // Every part's `busy` lags by one cycle, so work that passes between two is never missed.
        self.occupied.d.next = !self.waiting.q.val() || self.offered.q.val() || self.quiet.q.val();
        self.quiet.d.next = self.waiting.q.val()
            && !self.occupied.q.val()
            && !self.engine_busy.val()
            && !self.quiet.q.val()
            && !self.abort.val()
            && !self.flush.val();
        self.grew.d.next = self.write_fact.val() != self.round_ceiling.q.val();
        self.out_of_rounds.d.next = self.rounds.q.val() == self.most_rounds.val();
        self.unsettled.next = self.quiet.q.val()
            && (self.op.q.val() == ScanOp::Repeat)
            && self.grew.q.val()
            && self.out_of_rounds.q.val();
        if self.quiet.q.val() {
            self.waiting.d.next = false;
            self.held.d.next = self.op.q.val() == ScanOp::Ask;
            self.round_ceiling.d.next = self.write_fact.val();
            self.round_floor.d.next = 0.into();
            self.rounds.d.next = 1.into();
            if (self.op.q.val() == ScanOp::Repeat) && self.grew.q.val() {
                self.round_floor.d.next = self.round_ceiling.q.val() - 1;
                self.rounds.d.next = self.rounds.q.val() + 1;
            }
            if (self.op.q.val() == ScanOp::Jump)
                || ((self.op.q.val() == ScanOp::Repeat) && self.grew.q.val())
            {
                self.counter.d.next = self.target.q.val();
                self.fetched.d.next = false;
            }
        }
        self.asked.next =
            self.quiet.q.val() && (self.op.q.val() == ScanOp::Ask) && !self.flush.val();
        self.loaded.next = self.loading.val()
            && self.scan_ready.val()
            && self.fact_valid.val()
            && self.fact_end.val();
        self.decided.next =
            self.quiet.q.val() && (self.op.q.val() == ScanOp::Settle) && !self.flush.val();
        self.reported.next =
            self.quiet.q.val() && (self.op.q.val() == ScanOp::Finish) && !self.flush.val();
        self.starts.d.next = self.loaded.val();
        if self.starts.q.val() {
            self.held.d.next = false;
            if self.offered_target.q.val().any() {
                self.counter.d.next = self.offered_target.q.val();
                self.fetched.d.next = false;
            }
        }
        if self.flush.val() {
            self.counter.d.next = 0.into();
            self.fetched.d.next = false;
            self.looked_up.d.next = false;
            self.offered.d.next = false;
            self.waiting.d.next = false;
            self.held.d.next = true;
        }

        self.fact_ready.next = self.loading.val() && self.scan_ready.val();
        self.scan_valid.next = self.offered.q.val();
        self.scan_op.next = self.offered_op.q.val();
        self.scan_tail.next = self.offered_tail.q.val();
        self.scan_target.next = self.offered_target.q.val();
        self.last_old.next = self.round_floor.q.val();
        self.first_unseen.next = self.round_ceiling.q.val();
    }
}
