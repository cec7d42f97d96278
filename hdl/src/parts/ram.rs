//! Block RAM whose words are made of fields.

use rust_hdl::prelude::*;

use super::{Bus, ClockIn, Word};

/// How many iCE40 block RAMs hold `depth` words of `width` bits.
pub fn block_rams(width: usize, depth: usize) -> usize {
    let shapes = [(16, 256), (8, 512), (4, 1024), (2, 2048)];
    let counts = shapes.map(|(bits, words)| width.div_ceil(bits) * depth.div_ceil(words));
    counts.into_iter().min().unwrap_or_default()
}

/// One read port and one write port. Holds zeros at power-on.
#[derive(LogicBlock)]
pub struct Ram {
    pub clock: ClockIn,
    /// While low, `read` keeps its value.
    pub read_enable: Bus<In, Bit>,
    pub read_address: Bus<In>,
    /// One cycle after the address. The chip leaves a read of the word being written undefined,
    /// so simulation inverts it: a design that relies on it then fails its tests.
    pub read: Vec<Bus<Out>>,
    pub write_enable: Bus<In, Bit>,
    pub write_address: Bus<In>,
    pub write: Vec<Bus<In>>,
    _words: Vec<Word>,
}

impl Ram {
    pub fn new(address_bits: usize, field_widths: &[usize]) -> Self {
        Self {
            clock: Bus::default(),
            read_enable: Bus::default(),
            read_address: Bus::new(address_bits),
            read: field_widths.iter().map(|&width| Bus::new(width)).collect(),
            write_enable: Bus::default(),
            write_address: Bus::new(address_bits),
            write: field_widths.iter().map(|&width| Bus::new(width)).collect(),
            _words: vec![Word(0); field_widths.len() << address_bits],
        }
    }
}

impl Logic for Ram {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        let (from, to) = (self.read_address.val().index(), self.write_address.val().index());
        let collides = self.write_enable.val() && from == to;
        let fields = self.read.len();
        for field in 0..fields {
            if self.read_enable.val() {
                let word = self._words[from * fields + field];
                self.read[field].next = if collides { !word } else { word };
            }
            if self.write_enable.val() {
                self._words[to * fields + field] = self.write[field].val();
            }
        }
    }

    fn connect(&mut self) {
        for field in &mut self.read {
            field.connect();
        }
    }

    fn hdl(&self) -> Verilog {
        let joined = |port: &str| {
            let fields = (0..self.read.len()).rev().map(|field| format!("{port}${field}"));
            fields.collect::<Vec<_>>().join(", ")
        };
        let (read, write) = (joined("read"), joined("write"));
        let top = self.read.iter().map(Atom::bits).sum::<usize>() - 1;
        let last = (1_usize << self.read_address.bits()) - 1;
        Verilog::Custom(format!(
            r#"(* ram_style = "block", no_rw_check *) reg [{top}:0] words [0:{last}];
integer i;
initial for (i = 0; i <= {last}; i = i + 1) words[i] = 0;
always @(posedge clock) if (write_enable) words[write_address] <= {{{write}}};
`ifdef SYNTHESIS
always @(posedge clock) if (read_enable) {{{read}}} <= words[read_address];
`else
initial {{{read}}} = 0;
always @(posedge clock) if (read_enable) {{{read}}} <=
    write_enable && read_address == write_address ? ~words[read_address] : words[read_address];
`endif"#
        ))
    }
}
