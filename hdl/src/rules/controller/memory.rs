//! The facts that last from one decision to the next.

use super::ControllerSizes;
use crate::prelude::*;

/// Two banks: a decision reads one and fills the other, so that a fault can leave the first as it was.
#[derive(LogicBlock)]
pub struct Memory {
    pub clock: ClockIn,
    /// Forgets everything.
    pub reset: Bus<In, Bit>,
    /// Adds a route and its values to the other bank.
    pub add: Bus<In, Bit>,
    pub add_row: Vec<Bus<In>>,
    /// Each ends the filling: the other bank takes over, or is dropped.
    pub commit: Bus<In, Bit>,
    pub discard: Bus<In, Bit>,

    /// While high, the rows stream out.
    pub run: Bus<In, Bit>,
    pub done: Bus<Out, Bit>,
    pub valid: Bus<Out, Bit>,
    pub ready: Bus<In, Bit>,
    pub row: Vec<Bus<Out>>,
    pub count: Bus<Out>,
    /// While `run` is low, `row` shows this one, two cycles later.
    pub shown_row: Bus<In>,

    second_bank: Constant<Word>,
    ram: Ram,
    bank: Register,
    stored: Register,
    added: Register,
    position: Register,
    fetched: Register<Bit>,
    offered: Register<Bit>,
    held: Vec<Register>,
    finished: Register<Bit>,
}

impl Memory {
    pub fn new(sizes: &ControllerSizes) -> Self {
        let (row, bits) = (sizes.memory_row(), sizes.memory_bits());
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            add: Bus::default(),
            add_row: row.iter().map(|&width| Bus::new(width)).collect(),
            commit: Bus::default(),
            discard: Bus::default(),
            run: Bus::default(),
            done: Bus::default(),
            valid: Bus::default(),
            ready: Bus::default(),
            row: row.iter().map(|&width| Bus::new(width)).collect(),
            count: Bus::new(bits),
            // It is cut from an address, whose next bit may choose a column.
            shown_row: Bus::new(bits_for(sizes.memory - 1)),
            second_bank: constant(1 << bits),
            ram: Ram::new(bits + 1, &row),
            bank: Register::new(bits + 1),
            stored: Register::new(bits),
            added: Register::new(bits),
            position: Register::new(bits),
            fetched: Register::default(),
            offered: Register::default(),
            held: row.iter().map(|&width| Register::new(width)).collect(),
            finished: Register::default(),
        }
    }
}

impl Logic for Memory {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, bank, stored, added, position, offered, finished);
        clock!(self, clock, ram, fetched);

        self.ram.write_enable.next = self.add.val();
        self.ram.write_address.next =
            (self.bank.q.val() ^ self.second_bank.val()) | self.added.q.val();
        if self.add.val() {
            self.added.d.next = self.added.q.val() + 1;
        }
        if self.commit.val() {
            self.bank.d.next = self.bank.q.val() ^ self.second_bank.val();
            self.stored.d.next = self.added.q.val();
        }
        if self.commit.val() || self.discard.val() || self.reset.val() {
            self.added.d.next = 0.into();
        }
        if self.reset.val() {
            self.stored.d.next = 0.into();
        }

        // Three cycles a row: this happens between decisions, where simple beats fast.
        self.ram.read_enable.next = true;
        self.ram.read_address.next = self.bank.q.val() | self.position.q.val();
        self.fetched.d.next = false;
        if !self.run.val() {
            self.ram.read_address.next = self.bank.q.val() | self.shown_row.val();
            self.position.d.next = 0.into();
            self.offered.d.next = false;
            self.finished.d.next = false;
        } else if self.fetched.q.val() {
            self.position.d.next = self.position.q.val() + 1;
            self.offered.d.next = true;
        } else if self.offered.q.val() {
            self.offered.d.next = !self.ready.val();
        } else if self.position.q.val() == self.stored.q.val() {
            self.finished.d.next = true;
        } else {
            self.fetched.d.next = true;
        }
        for i in 0..self.row.len() {
            self.ram.write[i].next = self.add_row[i].val();
            self.held[i].clock.next = self.clock.val();
            if self.fetched.q.val() || !self.run.val() {
                self.held[i].d.next = self.ram.read[i].val();
            } else {
                self.held[i].d.next = self.held[i].q.val();
            }
            self.row[i].next = self.held[i].q.val();
        }
        self.valid.next = self.offered.q.val();
        self.done.next = self.finished.q.val();
        self.count.next = self.stored.q.val();
    }
}
