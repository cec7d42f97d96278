//! Block RAM that holds a program, which a host can replace.

use rust_hdl::prelude::*;

use super::{Bus, COLUMN_BITS, ClockIn, TableWord, Word};

/// Where each part of `access` begins. The word's address is at the bottom.
pub mod access {
    pub const COLUMN: usize = 13;
    pub const TABLE: usize = 17;
    /// The host has the table, and the controller's reads are void.
    pub const SELECTS: usize = 20;
    pub const WRITES: usize = 21;
    pub const BITS: usize = 22;
}

/// What a host loads into one table of a part.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableImage {
    pub number: usize,
    pub words: Vec<Vec<u16>>,
}

pub struct ProgramTable<W: TableWord> {
    pub clock: ClockIn,
    /// While low, `word` keeps its value.
    pub enable: Bus<In, Bit>,
    pub address: Bus<In>,
    /// One cycle after the address. Words past the entries are zero in simulation only, and must never
    /// be carried out.
    pub word: W,
    /// All of it but the address and the write stands from the cycle before.
    pub access: Bus<In>,
    pub load_data: Bus<In>,
    /// The column, two cycles after its address. It is 0 unless the host has this table.
    pub read_back: Bus<Out>,
    number: usize,
    columns: usize,
    /// One word after another.
    contents: Vec<u16>,
    read: Vec<u16>,
    /// The column that the host had in the last cycle.
    chosen: Option<usize>,
}

impl<W: TableWord> ProgramTable<W> {
    /// `number` tells it from the other tables of its controller.
    pub fn new(number: usize, address_bits: usize, word: W, entries: &[W::Entry]) -> Self {
        assert!(entries.len() <= 1 << address_bits, "the table holds its entries");
        let columns = word.width().div_ceil(COLUMN_BITS);
        Self {
            clock: Bus::default(),
            enable: Bus::default(),
            address: Bus::new(address_bits),
            access: Bus::new(access::BITS),
            load_data: Bus::new(COLUMN_BITS),
            read_back: Bus::new(COLUMN_BITS),
            number,
            columns,
            contents: word.image(entries).concat(),
            read: vec![0; columns],
            chosen: None,
            word,
        }
    }

    /// The bits of `access` from one place up to another.
    fn part(&self, from: usize, to: usize) -> usize {
        (self.access.val().index() % (1 << to)) >> from
    }

    fn host_address(&self) -> usize {
        self.part(0, access::COLUMN.min(self.address.bits()))
    }

    fn read(&mut self, address: usize) {
        match self.contents.get(address * self.columns..(address + 1) * self.columns) {
            Some(word) => self.read.copy_from_slice(word),
            None => self.read.fill(0),
        }
        let (mut columns, mut bits, mut count) = (self.read.iter(), 0_u64, 0);
        self.word.unpack(|width| {
            while count < width {
                bits |= u64::from(*columns.next().unwrap_or(&0)) << count;
                count += COLUMN_BITS;
            }
            let field = bits & ((1 << width) - 1);
            (bits, count) = (bits >> width, count - width);
            field as u32
        });
    }

    fn write(&mut self, column: usize) {
        let (first, bits) =
            (self.host_address() * self.columns, self.word.width() - column * COLUMN_BITS);
        self.contents.resize(self.contents.len().max(first + self.columns), 0);
        self.contents[first + column] =
            self.load_data.val().0 as u16 & u16::MAX >> COLUMN_BITS.saturating_sub(bits);
    }

    fn host_verilog(&self) -> String {
        use access::*;
        let (top, host_top) = (self.word.width() - 1, COLUMN.min(self.address.bits()) - 1);
        let columns = (0..self.columns).map(|column| {
            let low = column * COLUMN_BITS;
            (column, format!("[{}:{low}]", top.min(low + COLUMN_BITS - 1)))
        });
        let writes: String = columns
            .clone()
            .map(|(at, bits)| format!("    if (chosen[{at}] && access[{WRITES}]) words[host_address]{bits} <= load_data;\n"))
            .collect();
        let reads = Vec::from_iter(
            columns.map(|(at, bits)| format!("(chosen[{at}] ? read{bits} : 16'd0)")),
        )
        .join(" | ");
        let (last, selected) = (self.columns - 1, 1 << (SELECTS - TABLE) | self.number);
        format!(
            "wire [{host_top}:0] host_address = access[{host_top}:0];
wire selected = access[{SELECTS}:{TABLE}] == {selected};
reg held = 0;
reg [{last}:0] chosen = 0;
initial read_back = 0;
always @(posedge clock) begin
    held <= selected;
    chosen <= selected ? 1'b1 << access[{TABLE} - 1:{COLUMN}] : 1'b0;
    read_back <= {reads};
{writes}end"
        )
    }
}

impl<W: TableWord> Logic for ProgramTable<W> {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        let column = self.chosen.filter(|&column| column < self.columns);
        self.read_back.next = Word(column.map_or(0, |column| self.read[column].into()));
        match self.chosen {
            Some(_) => self.read(self.host_address()),
            None if self.enable.val() => self.read(self.address.val().index()),
            None => {}
        }
        if let (Some(column), 1) = (column, self.part(access::WRITES, access::BITS)) {
            self.write(column);
        }
        let is_selected = self.part(access::SELECTS, access::WRITES) == 1
            && self.part(access::TABLE, access::SELECTS) == self.number;
        self.chosen = is_selected.then(|| self.part(access::COLUMN, access::TABLE));
    }

    fn hdl(&self) -> Verilog {
        let names =
            self.word.fields().into_iter().rev().map(|field| format!("word${}", field.name));
        let (word, host) = (names.collect::<Vec<_>>().join(", "), self.host_verilog());
        let (width, last) = (self.word.width(), (1_usize << self.address.bits()) - 1);
        let (used, top) = (self.contents.len() / self.columns, width - 1);
        let contents = self.contents.chunks(self.columns).enumerate().map(|(at, columns)| {
            let bits: String =
                columns.iter().rev().map(|column| format!("{column:016b}")).collect();
            format!("initial words[{at}] = {width}'b{};\n", &bits[bits.len() - width..])
        });
        let contents = String::from_iter(contents);
        Verilog::Custom(format!(
            r#"(* ram_style = "block", no_rw_check *) reg [{top}:0] words [0:{last}];
wire [{top}:0] read = {{{word}}};
{contents}{host}
always @(posedge clock) if (enable || held) {{{word}}} <= words[held ? host_address : address];
integer i;
`ifdef SYNTHESIS
// Unused words are never carried out. They differ in every bit, so that synthesis cannot drop the
// bits that this program happens not to use.
initial for (i = {used}; i <= {last}; i = i + 1) words[i] = {{{width}{{i[0]}}}};
`else
initial for (i = {used}; i <= {last}; i = i + 1) words[i] = 0;
initial {{{word}}} = 0;
`endif"#
        ))
    }
}

// Written out so that the word's fields become ports of this module, not a module of their own.
impl<W: TableWord> Block for ProgramTable<W> {
    fn connect_all(&mut self) {
        self.word.connect_all();
        self.read_back.connect();
    }

    fn update_all(&mut self) {
        self.update();
        self.clock.update_all();
        self.word.update_all();
        self.read_back.update_all();
    }

    fn has_changed(&self) -> bool {
        self.word.has_changed() || self.read_back.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        struct AsNamespace<'a>(&'a mut dyn Probe);
        impl Probe for AsNamespace<'_> {
            fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
                self.0.visit_start_namespace(name, node);
            }
            fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
                self.0.visit_atom(name, atom);
            }
            fn visit_end_scope(&mut self, name: &str, node: &dyn Block) {
                self.0.visit_end_namespace(name, node);
            }
        }
        probe.visit_start_scope(name, self);
        self.clock.accept("clock", probe);
        self.enable.accept("enable", probe);
        self.address.accept("address", probe);
        self.word.accept("word", &mut AsNamespace(probe));
        self.access.accept("access", probe);
        self.load_data.accept("load_data", probe);
        self.read_back.accept("read_back", probe);
        probe.visit_end_scope(name, self);
    }
}
