//! The command table, and the procedures that choose from it.

use super::custom::Custom;
use super::{ControllerSizes, MakeProcedure};
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState)]
pub enum Sweep {
    /// Takes rows, and waits for `start`.
    Idle,
    Take,
    Compare,
    Combine,
    Apply,
    Review,
    Offer,
}

impl Carried for Sweep {}

/// Each pass over the table strikes out the rows that the last kept row excludes, and finds the
/// first of the rest, at three cycles a row. So rows come out in order of their values, whichever
/// order they came in. With `any` of no columns, it only sorts.
///
/// A row is a route's number, then values.
#[derive(LogicBlock)]
pub struct Chooser {
    pub clock: ClockIn,
    /// Drops the rows.
    pub clear: Bus<In, Bit>,

    /// Only while idle. The settings of the last row apply to all.
    pub add: Bus<In, Bit>,
    pub add_row: Vec<Bus<In>>,
    pub add_compared: Vec<Bus<In, Bit>>,
    pub add_any: Bus<In, Bit>,
    pub add_descending: Bus<In, Bit>,
    pub add_custom: Bus<In, Bit>,
    /// The row of the last cycle did not fit.
    pub full: Bus<Out, Bit>,
    pub count: Bus<Out>,

    /// At least two cycles after the last `add`.
    pub start: Bus<In, Bit>,
    /// High for a cycle after the last row has been taken. The table is then empty.
    pub done: Bus<Out, Bit>,
    pub valid: Bus<Out, Bit>,
    pub ready: Bus<In, Bit>,
    pub row: Vec<Bus<Out>>,

    capacity: Constant<Word>,
    signs: Vec<Constant<Word>>,
    custom_numbers: Vec<Constant<Word>>,
    customs: Vec<Custom>,
    ram: Ram,
    state: Register<Sweep>,
    rows: Register,
    read: Register,
    written: Register,
    more: Register<Bit>,
    overflowed: Register<Bit>,
    finished: Register<Bit>,
    compared: Vec<Register<Bit>>,
    any: Register<Bit>,
    descending: Register<Bit>,
    custom: Register<Bit>,
    keeps_one: Register<Bit>,

    candidate: Vec<Register>,
    best: Vec<Register>,
    kept: Vec<Register>,
    has_best: Register<Bit>,
    has_kept: Register<Bit>,
    loads: Register<Bit>,
    applies: Register<Bit>,
    offers: Register<Bit>,
    just_kept: Register<Bit>,
    less: Vec<Register<Bit>>,
    level: Vec<Register<Bit>>,
    agrees: Vec<Register<Bit>>,
    /// The columns before this one rank the candidate first; they are all level.
    ahead: Vec<Bus<Local, Bit>>,
    tied: Vec<Bus<Local, Bit>>,
    same: Bus<Local, Bit>,
    all_agree: Bus<Local, Bit>,
    one_agrees: Bus<Local, Bit>,
    better: Register<Bit>,
    struck: Register<Bit>,
    asks_custom: Vec<Register<Bit>>,
    survives: Bus<Local, Bit>,
}

impl Chooser {
    pub fn new(sizes: &ControllerSizes, customs: &[MakeProcedure]) -> Self {
        let (row, bits, arity) = (sizes.command_row(), sizes.command_bits(), sizes.command_arity);
        let registers = || row.iter().map(|&width| Register::new(width)).collect();
        let flags = |count| several(count, Register::default);
        Self {
            clock: Bus::default(),
            clear: Bus::default(),
            add: Bus::default(),
            add_row: row.iter().map(|&width| Bus::new(width)).collect(),
            add_compared: several(arity, Bus::default),
            add_any: Bus::default(),
            add_descending: Bus::default(),
            add_custom: Bus::default(),
            full: Bus::default(),
            count: Bus::new(bits),
            start: Bus::default(),
            done: Bus::default(),
            valid: Bus::default(),
            ready: Bus::default(),
            row: row.iter().map(|&width| Bus::new(width)).collect(),
            capacity: constant(sizes.commands),
            signs: [constant(0)]
                .into_iter()
                .chain(several(arity, || sizes.engine.sign()))
                .collect(),
            custom_numbers: (0..customs.len()).map(constant).collect(),
            customs: customs
                .iter()
                .map(|make| Custom::new(make(arity, sizes.engine.value_bits)))
                .collect(),
            ram: Ram::new(bits, &row),
            state: Register::default(),
            rows: Register::new(bits),
            read: Register::new(bits),
            written: Register::new(bits),
            more: Register::default(),
            overflowed: Register::default(),
            finished: Register::default(),
            compared: flags(arity),
            any: Register::default(),
            descending: Register::default(),
            custom: Register::default(),
            keeps_one: Register::default(),
            candidate: registers(),
            best: registers(),
            kept: registers(),
            has_best: Register::default(),
            has_kept: Register::default(),
            loads: Register::default(),
            applies: Register::default(),
            offers: Register::default(),
            just_kept: Register::default(),
            less: flags(row.len()),
            level: flags(row.len()),
            agrees: flags(row.len()),
            ahead: several(row.len() + 1, Bus::default),
            tied: several(row.len() + 1, Bus::default),
            same: Bus::default(),
            all_agree: Bus::default(),
            one_agrees: Bus::default(),
            better: Register::default(),
            struck: Register::default(),
            asks_custom: flags(customs.len()),
            survives: Bus::default(),
        }
    }
}

impl Logic for Chooser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, rows, read, written, any, descending, custom);
        dff_setup!(self, clock, has_best, has_kept, offers);
        clock!(self, clock, ram, more, overflowed, finished, keeps_one, loads, applies);
        clock!(self, clock, just_kept, better, struck);

        // Compare: each column of the candidate with the best row and the kept one.
        self.ahead[0].next = false;
        self.tied[0].next = true;
        self.same.next = true;
        for c in 0..self.row.len() {
            self.less[c].clock.next = self.clock.val();
            self.level[c].clock.next = self.clock.val();
            self.agrees[c].clock.next = self.clock.val();
            self.less[c].d.next = (self.candidate[c].q.val() ^ self.signs[c].val())
                < (self.best[c].q.val() ^ self.signs[c].val());
            self.level[c].d.next = self.candidate[c].q.val() == self.best[c].q.val();
            self.agrees[c].d.next = self.candidate[c].q.val() == self.kept[c].q.val();

            // Combine: the first column that differs decides the rank.
            self.tied[c + 1].next = self.tied[c].val() && self.level[c].q.val();
            if self.tied[c].val() && !self.level[c].q.val() {
                self.ahead[c + 1].next =
                    self.less[c].q.val() ^ (self.descending.q.val() && (c == 1));
            } else {
                self.ahead[c + 1].next = self.ahead[c].val();
            }
            if !self.agrees[c].q.val() {
                self.same.next = false;
            }
        }
        for all in self.row.len()..self.ahead.len() {
            self.better.d.next = self.ahead[all].val() || !self.has_best.q.val();
        }
        self.all_agree.next = !self.any.q.val();
        self.one_agrees.next = false;
        self.keeps_one.d.next = !self.any.q.val();
        for c in 0..self.compared.len() {
            self.compared[c].clock.next = self.clock.val();
            self.compared[c].d.next = self.compared[c].q.val();
            if self.add.val() {
                self.compared[c].d.next = self.add_compared[c].val();
            }
            if self.compared[c].q.val() {
                self.keeps_one.d.next = false;
                if self.agrees[c + 1].q.val() {
                    self.one_agrees.next = self.any.q.val();
                } else {
                    self.all_agree.next = false;
                }
            }
        }
        self.struck.d.next = self.has_kept.q.val()
            && (self.same.val() || self.all_agree.val() || self.one_agrees.val());

        // Apply: a row that survives moves up to close the gaps, and may be the best so far.
        self.survives.next = self.applies.q.val() && !self.struck.q.val();
        for p in 0..self.customs.len() {
            self.customs[p].clock.next = self.clock.val();
            self.customs[p].ports.starts.next = self.start.val();
            self.customs[p].ports.keeps.next = self.just_kept.q.val();
            for c in 0..self.compared.len() {
                self.customs[p].ports.kept[c].next = self.kept[c + 1].q.val();
                self.customs[p].ports.row[c].next = self.candidate[c + 1].q.val();
            }
            self.asks_custom[p].clock.next = self.clock.val();
            self.asks_custom[p].d.next = self.custom.q.val()
                && self.has_kept.q.val()
                && (self.kept[0].q.val() == self.custom_numbers[p].val());
            if self.asks_custom[p].q.val() && self.customs[p].ports.excludes.val() {
                self.survives.next = false;
            }
        }
        self.ram.read_enable.next = true;
        self.ram.read_address.next = self.read.q.val();
        self.ram.write_enable.next = self.add.val() || self.survives.val();
        self.ram.write_address.next = self.written.q.val();
        for c in 0..self.row.len() {
            self.candidate[c].clock.next = self.clock.val();
            self.best[c].clock.next = self.clock.val();
            self.kept[c].clock.next = self.clock.val();
            self.candidate[c].d.next = self.candidate[c].q.val();
            self.best[c].d.next = self.best[c].q.val();
            self.kept[c].d.next = self.kept[c].q.val();
            if self.loads.q.val() {
                self.candidate[c].d.next = self.ram.read[c].val();
            }
            if self.survives.val() && self.better.q.val() {
                self.best[c].d.next = self.candidate[c].q.val();
            }
            if self.offers.q.val() {
                self.kept[c].d.next = self.best[c].q.val();
            }
            if self.add.val() {
                self.ram.write[c].next = self.add_row[c].val();
            } else {
                self.ram.write[c].next = self.candidate[c].q.val();
            }
            self.row[c].next = self.best[c].q.val();
        }

        self.overflowed.d.next = self.add.val() && (self.written.q.val() == self.capacity.val());
        if self.add.val() {
            self.any.d.next = self.add_any.val();
            self.descending.d.next = self.add_descending.val();
            self.custom.d.next = self.add_custom.val();
        }
        if self.survives.val() || (self.add.val() && (self.written.q.val() != self.capacity.val()))
        {
            self.written.d.next = self.written.q.val() + 1;
        }
        if self.survives.val() {
            self.has_best.d.next = true;
        }
        if self.loads.q.val() {
            self.read.d.next = self.read.q.val() + 1;
        }
        self.more.d.next = self.read.q.val() != self.rows.q.val();
        self.loads.d.next = false;
        self.applies.d.next = false;
        self.just_kept.d.next = false;
        self.finished.d.next = false;
        match self.state.q.val() {
            Sweep::Idle => {
                self.has_kept.d.next = false;
                if self.start.val() {
                    if self.written.q.val().any() {
                        self.state.d.next = Sweep::Take;
                        self.loads.d.next = true;
                    } else {
                        self.finished.d.next = true;
                    }
                }
            }
            Sweep::Take => {
                self.rows.d.next = self.written.q.val();
                self.written.d.next = 0.into();
                self.has_best.d.next = false;
                self.state.d.next = Sweep::Compare;
            }
            Sweep::Compare => self.state.d.next = Sweep::Combine,
            Sweep::Combine => {
                self.state.d.next = Sweep::Apply;
                self.applies.d.next = true;
                self.loads.d.next = self.more.q.val();
            }
            Sweep::Apply => {
                if self.loads.q.val() {
                    self.state.d.next = Sweep::Compare;
                } else {
                    self.read.d.next = 0.into();
                    self.state.d.next = Sweep::Review;
                }
            }
            Sweep::Review => {
                if self.has_best.q.val() {
                    self.state.d.next = Sweep::Offer;
                    self.offers.d.next = true;
                } else {
                    self.state.d.next = Sweep::Idle;
                    self.finished.d.next = true;
                }
            }
            _ => {
                self.has_kept.d.next = true;
                if self.ready.val() {
                    self.offers.d.next = false;
                    if self.keeps_one.q.val() {
                        self.state.d.next = Sweep::Idle;
                        self.written.d.next = 0.into();
                        self.finished.d.next = true;
                    } else {
                        self.state.d.next = Sweep::Take;
                        self.loads.d.next = true;
                        self.just_kept.d.next = true;
                    }
                }
            }
        }
        if self.clear.val() {
            self.state.d.next = Sweep::Idle;
            self.written.d.next = 0.into();
            self.read.d.next = 0.into();
            self.loads.d.next = false;
            self.applies.d.next = false;
            self.offers.d.next = false;
        }

        self.full.next = self.overflowed.q.val();
        self.count.next = self.written.q.val();
        self.done.next = self.finished.q.val();
        self.valid.next = self.offers.q.val();
    }
}
