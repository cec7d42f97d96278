//! The conclusion writer: stores one row a cycle, in every unit's index and in the fact lists.

use super::Sizes;
use crate::prelude::*;

/// A thread reads its bucket in stage 3 and its row is written in stage 8, so it has not seen the
/// rows of the five threads before it.
const UNSEEN: usize = 5;

/// Follows the stages of the join units. Of the threads that claim it in one cycle it serves the
/// first unit's. That thread has searched its bucket for a duplicate, and may store its row unless
/// the bucket has gained one that it could not see.
#[derive(LogicBlock)]
pub struct Writer {
    pub clock: ClockIn,
    /// Empties bucket and list `clear_address`. The tables are empty once it falls.
    pub clear: Bus<In, Bit>,
    pub clear_address: Bus<In>,
    /// A row was written in the last cycle.
    pub busy: Bus<Out, Bit>,
    /// The row written in the last cycle did not fit.
    pub rows_full: Bus<Out, Bit>,
    pub facts_full: Bus<Out, Bit>,
    /// The join instruction that stored the latest row.
    pub latest_step: Bus<Out>,

    // One of each for each join unit.
    pub claims3: Vec<Bus<In, Bit>>,
    pub buckets4: Vec<Bus<In>>,
    pub steps6: Vec<Bus<In>>,
    pub heads6: Vec<Bus<In>>,
    pub lists6: Vec<Bus<In>>,
    pub operands6: Vec<Vec<Bus<In>>>,
    pub would_store7: Vec<Bus<In, Bit>>,
    pub may_store7: Vec<Bus<Out, Bit>>,

    pub write_bucket_enable: Bus<Out, Bit>,
    pub write_bucket: Bus<Out>,
    pub write_row_enable: Bus<Out, Bit>,
    pub write_row: Bus<Out>,
    pub write_link: Bus<Out>,
    pub write_values: Vec<Bus<Out>>,
    pub write_list_enable: Bus<Out, Bit>,
    pub write_list: Bus<Out>,
    /// Also the address of the next fact, while nothing is written.
    pub write_fact: Bus<Out>,
    pub write_fact_link: Bus<Out>,

    last_row: Constant<Word>,
    last_fact: Constant<Word>,
    won4: Vec<Register<Bit>>,
    won6: Vec<Delay<Bit>>,
    won7: Vec<Register<Bit>>,
    taken3: Vec<Bus<Local, Bit>>,
    /// Stages 5 to 10.
    buckets: Vec<Register>,
    /// For the thread so many cycles ahead, less one: the same bucket, and whether it stored.
    same6: Vec<Register<Bit>>,
    stored: Vec<Register<Bit>>,
    clashes7: Register<Bit>,
    follows7: Register<Bit>,
    allowed7: Bus<Local, Bit>,
    stores7: Bus<Local, Bit>,
    step7: Register,
    link7: Register,
    list7: Register,
    values7: Vec<Register>,
    step8: Register,
    link8: Register,
    list8: Register,
    bucket8: Register,
    values8: Vec<Register>,
    writes_bucket8: Register<Bit>,
    writes_list8: Register<Bit>,
    next_row: Register,
    next_fact: Register,
    tails: ForwardingRam,
    step9: Register,
    row_overflowed9: Register<Bit>,
    fact_overflowed9: Register<Bit>,
}

impl Writer {
    pub fn new(sizes: &Sizes) -> Self {
        let units = sizes.join_units;
        let (bucket, row, instruction) =
            (sizes.bucket_bits(), sizes.row_bits(), sizes.instruction_bits());
        let (list, fact) = (sizes.list_bits(), sizes.fact_bits());
        let values = || several(sizes.arity, || Register::new(sizes.value_bits));
        Self {
            clock: Bus::default(),
            clear: Bus::default(),
            clear_address: Bus::new(sizes.clear_bits()),
            busy: Bus::default(),
            rows_full: Bus::default(),
            facts_full: Bus::default(),
            latest_step: Bus::new(instruction),
            claims3: several(units, Bus::default),
            buckets4: several(units, || Bus::new(bucket)),
            steps6: several(units, || Bus::new(instruction)),
            heads6: several(units, || Bus::new(row)),
            lists6: several(units, || Bus::new(list)),
            operands6: several(units, || sizes.values(sizes.arity)),
            would_store7: several(units, Bus::default),
            may_store7: several(units, Bus::default),
            write_bucket_enable: Bus::default(),
            write_bucket: Bus::new(bucket),
            write_row_enable: Bus::default(),
            write_row: Bus::new(row),
            write_link: Bus::new(row),
            write_values: sizes.values(sizes.arity),
            write_list_enable: Bus::default(),
            write_list: Bus::new(list),
            write_fact: Bus::new(fact),
            write_fact_link: Bus::new(fact),
            last_row: constant(sizes.rows + 1),
            last_fact: constant(sizes.facts + 1),
            won4: several(units, Register::default),
            won6: several(units, || Delay::by(2)),
            won7: several(units, Register::default),
            taken3: several(units + 1, Bus::default),
            buckets: several(UNSEEN + 1, || Register::new(bucket)),
            same6: several(UNSEEN, Register::default),
            stored: several(UNSEEN - 1, Register::default),
            clashes7: Register::default(),
            follows7: Register::default(),
            allowed7: Bus::default(),
            stores7: Bus::default(),
            step7: Register::new(instruction),
            link7: Register::new(row),
            list7: Register::new(list),
            values7: values(),
            step8: Register::new(instruction),
            link8: Register::new(row),
            list8: Register::new(list),
            bucket8: Register::new(bucket),
            values8: values(),
            writes_bucket8: Register::default(),
            writes_list8: Register::default(),
            next_row: Register::new(row),
            next_fact: Register::new(fact),
            tails: ForwardingRam::new(list, fact),
            step9: Register::new(instruction),
            row_overflowed9: Register::default(),
            fact_overflowed9: Register::default(),
        }
    }
}

impl Logic for Writer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, next_row, next_fact, step9);
        clock!(self, clock, clashes7, follows7, step7, link7, list7, step8, link8, list8, bucket8);
        clock!(self, clock, writes_bucket8, writes_list8, tails, row_overflowed9, fact_overflowed9);

        // Unit 0's values stand unless another has won.
        self.taken3[0].next = false;
        self.buckets[0].d.next = self.buckets4[0].val();
        self.step7.d.next = self.steps6[0].val();
        self.link7.d.next = self.heads6[0].val();
        self.list7.d.next = self.lists6[0].val();
        for c in 0..self.values7.len() {
            self.values7[c].clock.next = self.clock.val();
            self.values7[c].d.next = self.operands6[0][c].val();
            self.values8[c].clock.next = self.clock.val();
            self.values8[c].d.next = self.values7[c].q.val();
            self.write_values[c].next = self.values8[c].q.val();
        }
        for u in 0..self.claims3.len() {
            self.won4[u].clock.next = self.clock.val();
            self.won6[u].clock.next = self.clock.val();
            self.won7[u].clock.next = self.clock.val();
            self.won4[u].d.next = self.claims3[u].val() && !self.taken3[u].val();
            self.taken3[u + 1].next = self.taken3[u].val() || self.claims3[u].val();
            self.won6[u].d.next = self.won4[u].q.val();
            self.won7[u].d.next = self.won6[u].q.val();
        }
        for u in 1..self.claims3.len() {
            if self.won4[u].q.val() {
                self.buckets[0].d.next = self.buckets4[u].val();
            }
            if self.won6[u].q.val() {
                self.step7.d.next = self.steps6[u].val();
                self.link7.d.next = self.heads6[u].val();
                self.list7.d.next = self.lists6[u].val();
                for c in 0..self.values7.len() {
                    self.values7[c].d.next = self.operands6[u][c].val();
                }
            }
        }

        self.buckets[0].clock.next = self.clock.val();
        for i in 0..self.same6.len() {
            self.buckets[i + 1].clock.next = self.clock.val();
            self.buckets[i + 1].d.next = self.buckets[i].q.val();
            self.same6[i].clock.next = self.clock.val();
            self.same6[i].d.next = self.buckets[0].q.val() == self.buckets[i + 1].q.val();
        }
        // Whether the thread just ahead stores is known only a cycle later than for the others.
        self.follows7.d.next = self.same6[0].q.val();
        self.clashes7.d.next = false;
        for i in 0..self.stored.len() {
            self.stored[i].clock.next = self.clock.val();
            if self.same6[i + 1].q.val() && self.stored[i].q.val() {
                self.clashes7.d.next = true;
            }
        }
        self.allowed7.next =
            !(self.clashes7.q.val() || (self.follows7.q.val() && self.stored[0].q.val()));
        self.stores7.next = false;
        for u in 0..self.claims3.len() {
            self.may_store7[u].next = self.won7[u].q.val() && self.allowed7.val();
            if self.won7[u].q.val() && self.would_store7[u].val() {
                self.stores7.next = self.allowed7.val();
            }
        }
        self.stored[0].d.next = self.stores7.val();
        for i in 1..self.stored.len() {
            self.stored[i].d.next = self.stored[i - 1].q.val();
        }

        self.step8.d.next = self.step7.q.val();
        self.link8.d.next = self.link7.q.val();
        self.writes_bucket8.d.next = self.clear.val() || self.stores7.val();
        self.writes_list8.d.next =
            self.clear.val() || (self.stores7.val() && self.list7.q.val().any());
        if self.clear.val() {
            self.bucket8.d.next = self.clear_address.val();
            self.list8.d.next = self.clear_address.val();
        } else {
            self.bucket8.d.next = self.buckets[2].q.val();
            self.list8.d.next = self.list7.q.val();
        }
        self.tails.read_enable.next = true;
        self.tails.read_address.next = self.list7.q.val();

        self.write_bucket_enable.next = self.writes_bucket8.q.val();
        self.write_bucket.next = self.bucket8.q.val();
        self.write_row_enable.next = self.stored[0].q.val();
        self.write_row.next = self.next_row.q.val();
        self.write_link.next = self.link8.q.val();
        self.write_list_enable.next = self.writes_list8.q.val();
        self.write_list.next = self.list8.q.val();
        self.write_fact.next = self.next_fact.q.val();
        self.write_fact_link.next = self.tails.read.val();
        self.tails.write_enable.next = self.writes_list8.q.val();
        self.tails.write_address.next = self.list8.q.val();
        self.tails.write.next = self.next_fact.q.val();

        // Clearing writes address 0, "none", to every bucket and list, and then counts it as used.
        self.row_overflowed9.d.next =
            self.writes_bucket8.q.val() && (self.next_row.q.val() == self.last_row.val());
        self.fact_overflowed9.d.next =
            self.writes_list8.q.val() && (self.next_fact.q.val() == self.last_fact.val());
        if self.clear.val() {
            self.next_row.d.next = 0.into();
            self.next_fact.d.next = 0.into();
        } else {
            if self.writes_bucket8.q.val() && (self.next_row.q.val() != self.last_row.val()) {
                self.next_row.d.next = self.next_row.q.val() + 1;
            }
            if self.writes_list8.q.val() && (self.next_fact.q.val() != self.last_fact.val()) {
                self.next_fact.d.next = self.next_fact.q.val() + 1;
            }
        }
        if self.stored[0].q.val() {
            self.step9.d.next = self.step8.q.val();
        }
        self.busy.next = self.stored[1].q.val();
        self.rows_full.next = self.row_overflowed9.q.val();
        self.facts_full.next = self.fact_overflowed9.q.val();
        self.latest_step.next = self.step9.q.val();
    }
}
