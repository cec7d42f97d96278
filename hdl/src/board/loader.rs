//! Stops the controllers, gives the host their tables, and lets only a whole program run.

use super::register_map::{PAGE_PART, SEAL};
use crate::design::design;
use crate::prelude::*;

/// It has no reset, as none would restore the tables. Only a new configuration does.
#[derive(LogicBlock)]
pub struct Loader {
    pub clock: ClockIn,
    // The host's request. Each write is high for one cycle.
    /// The word of the table that the page names.
    pub address: Bus<In>,
    /// What is written. Must stand from the cycle before the write.
    pub data: Bus<In>,
    /// Bit 0 of the data stops the controllers, or lets them run if the program `is_whole`.
    pub writes_stop: Bus<In, Bit>,
    /// Says that the tables are whole, if the data is [`SEAL`].
    pub writes_seal: Bus<In, Bit>,
    /// Sets `program_number`. Ignored while the program `is_whole`.
    pub writes_program: Bus<In, Bit>,
    /// Chooses a part, a table and a column, as [`super::register_map::page`] packs them.
    pub writes_page: Bus<In, Bit>,
    /// Only while `stopped`. Otherwise no table takes it, yet the program is no longer whole.
    pub writes_table: Bus<In, Bit>,
    /// One from each part. Each must be 0 unless its part is selected, as `read_back` is their OR.
    pub read_backs: Vec<Bus<In>>,

    // What the host reads. Each changes in the cycle after its write.
    /// Cannot fall from a write to a table until the seal is written.
    pub stopped: Bus<Out, Bit>,
    /// Low from a write to a table until the seal is written.
    pub is_whole: Bus<Out, Bit>,
    /// A number that tells programs apart. At power-on, that of the program in the bitstream.
    pub program_number: Bus<Out>,
    /// As it was last written. A page that names no table reads as 0, and drops writes.
    pub page: Bus<Out>,

    // The way to the tables.
    /// One for each part that has tables, a cycle after the request. None selects unless `stopped`.
    pub accesses: Vec<Bus<Out>>,
    /// For all parts, a cycle after `data`.
    pub load_data: Bus<Out>,
    /// The column at `address`, a cycle after `read_backs` and four after the address.
    pub read_back: Bus<Out>,

    seal: Constant<Word>,
    first_program: Constant<Word>,
    page_part: Constant<Word>,
    below_part: Constant<Word>,
    column: Constant<Word>,
    selects: Constant<Word>,
    writes: Constant<Word>,
    stop: Register<Bit>,
    is_torn: Register<Bit>,
    is_seal: Register<Bit>,
    /// Holds the difference from the first program, as registers start at 0.
    later_program: Register,
    chosen_page: Register,
    selected: Vec<Register>,
    word_address: Register,
    word: Register,
    writing: Register,
    gathered: Register,
}

impl Loader {
    pub fn new(parts: usize, first_program: u16) -> Self {
        Self {
            clock: Bus::default(),

            address: Bus::new(access::COLUMN),
            data: Bus::new(16),
            writes_stop: Bus::default(),
            writes_seal: Bus::default(),
            writes_program: Bus::default(),
            writes_page: Bus::default(),
            writes_table: Bus::default(),
            read_backs: several(parts, || Bus::new(COLUMN_BITS)),
            stopped: Bus::default(),
            is_whole: Bus::default(),
            program_number: Bus::new(16),
            page: Bus::new(16),
            accesses: several(parts, || Bus::new(access::BITS)),
            load_data: Bus::new(COLUMN_BITS),
            read_back: Bus::new(COLUMN_BITS),
            seal: constant(SEAL.into()),
            first_program: constant(first_program.into()),
            page_part: constant(PAGE_PART),
            below_part: constant((1 << PAGE_PART) - 1),
            column: constant(access::COLUMN),
            selects: constant(access::SELECTS),
            writes: constant(access::WRITES),
            stop: Register::default(),
            is_torn: Register::default(),
            is_seal: Register::default(),
            later_program: Register::new(16),
            chosen_page: Register::new(16),
            selected: several(parts, || Register::new(1)),
            word_address: Register::new(access::COLUMN),
            word: Register::new(COLUMN_BITS),
            writing: Register::new(1),
            gathered: Register::new(COLUMN_BITS),
        }
    }
}

impl Logic for Loader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stop, is_torn, later_program, chosen_page);
        clock!(self, clock, is_seal, word_address, word, writing, gathered);
        self.is_seal.d.next = self.data.val() == self.seal.val();
        if self.writes_stop.val() {
            self.stop.d.next = self.data.val().get_bit(0) || self.is_torn.q.val();
        }
        if self.writes_table.val() {
            self.is_torn.d.next = true;
        } else if self.writes_seal.val() && self.is_seal.q.val() {
            self.is_torn.d.next = false;
        }
        if self.writes_program.val() && self.is_torn.q.val() {
            self.later_program.d.next = self.data.val() ^ self.first_program.val();
        }
        if self.writes_page.val() {
            self.chosen_page.d.next = self.data.val();
        }

        self.word_address.d.next = self.address.val();
        self.word.d.next = self.data.val();
        self.writing.d.next = self.writes_table.val().into();
        self.gathered.d.next = 0.into();
        for p in 0..self.accesses.len() {
            self.selected[p].clock.next = self.clock.val();
            self.selected[p].d.next = 0.into();
            if self.stop.q.val()
                && ((self.chosen_page.q.val() >> self.page_part.val()).index() == p)
            {
                self.selected[p].d.next = 1.into();
            }
            self.accesses[p].next = self.word_address.q.val()
                | ((self.chosen_page.q.val() & self.below_part.val()) << self.column.val())
                | (self.selected[p].q.val() << self.selects.val())
                | (self.writing.q.val() << self.writes.val());
            self.gathered.d.next = self.gathered.d.val() | self.read_backs[p].val();
        }

        self.stopped.next = self.stop.q.val();
        self.is_whole.next = !self.is_torn.q.val();
        self.program_number.next = self.later_program.q.val() ^ self.first_program.val();
        self.page.next = self.chosen_page.q.val();
        self.load_data.next = self.word.q.val();
        self.read_back.next = self.gathered.q.val();
    }
}

design!(Loader: address, data, writes_stop, writes_seal, writes_program, writes_page, writes_table,
    read_backs, stopped, is_whole, program_number, page, accesses, load_data, read_back);
