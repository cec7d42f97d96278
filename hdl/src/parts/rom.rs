//! Block RAM that holds a program table.

use crate::prelude::*;

/// The fields of a table word, as outputs. Their order, from bit 0 up, is the word's layout.
pub trait TableWord: Block + Clone {
    /// One word, as the compiler writes it.
    type Entry: Default;

    fn present(&mut self, entry: &Self::Entry);

    /// The name, width and value of each field.
    fn fields(&self) -> Vec<(String, usize, usize)> {
        struct Fields(Vec<(String, usize, usize)>);
        impl Probe for Fields {
            fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
                self.0.push((name.into(), atom.bits(), atom.verilog().as_usize()));
            }
        }
        let mut fields = Fields(Vec::new());
        self.accept("", &mut fields);
        fields.0
    }

    fn width(&self) -> usize {
        self.fields().iter().map(|(_, width, _)| width).sum()
    }
}

pub struct Rom<W: TableWord> {
    pub clock: ClockIn,
    /// While low, `word` keeps its value.
    pub enable: Bus<In, Bit>,
    pub address: Bus<In>,
    /// One cycle after the address. Words past the entries are zero.
    pub word: W,
    entries: Vec<W::Entry>,
}

impl<W: TableWord> Rom<W> {
    pub fn new(address_bits: usize, word: W, entries: Vec<W::Entry>) -> Self {
        assert!(entries.len() <= 1 << address_bits, "the table holds its entries");
        Self {
            clock: Bus::default(),
            enable: Bus::default(),
            address: Bus::new(address_bits),
            word,
            entries,
        }
    }

    fn literal(&self, entry: &W::Entry) -> String {
        let mut word = self.word.clone();
        word.present(entry);
        word.update_all();
        let fields = word.fields().into_iter().rev();
        let bits: Vec<_> = fields.map(|(_, width, value)| format!("{value:0width$b}")).collect();
        format!("{}'b{}", word.width(), bits.join("_"))
    }
}

impl<W: TableWord> Logic for Rom<W> {
    fn update(&mut self) {
        if self.clock.pos_edge() && self.enable.val() {
            self.word.present(
                self.entries.get(self.address.val().index()).unwrap_or(&W::Entry::default()),
            );
        }
    }

    fn hdl(&self) -> Verilog {
        let names = self.word.fields().into_iter().rev().map(|(name, ..)| format!("word${name}"));
        let word = names.collect::<Vec<_>>().join(", ");
        let (top, last) = (self.word.width() - 1, (1_usize << self.address.bits()) - 1);
        let (used, width) = (self.entries.len(), top + 1);
        let contents = self.entries.iter().enumerate();
        let contents: String = contents
            .map(|(at, entry)| format!("initial words[{at}] = {};\n", self.literal(entry)))
            .collect();
        Verilog::Custom(format!(
            r#"(* ram_style = "block" *) reg [{top}:0] words [0:{last}];
{contents}integer i;
always @(posedge clock) if (enable) {{{word}}} <= words[address];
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
impl<W: TableWord> Block for Rom<W> {
    fn connect_all(&mut self) {
        self.word.connect_all();
    }

    fn update_all(&mut self) {
        self.update();
        self.clock.update_all();
        self.enable.update_all();
        self.address.update_all();
        self.word.update_all();
    }

    fn has_changed(&self) -> bool {
        self.clock.has_changed()
            || self.enable.has_changed()
            || self.address.has_changed()
            || self.word.has_changed()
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
        probe.visit_end_scope(name, self);
    }
}

/// A table drives every field of its word.
macro_rules! driven_by_table {
    ($word:ty: $($single:ident),*; $($several:ident),*) => {
        impl Logic for $word {
            fn update(&mut self) {}

            fn connect(&mut self) {
                $(self.$single.connect();)*
                $(self.$several.iter_mut().for_each(Logic::connect);)*
            }
        }
    };
}

pub(crate) use driven_by_table;
