//! The words of a program table, as fields and as bits.

use rust_hdl::prelude::*;

/// A host writes and reads a table in columns of this width.
pub const COLUMN_BITS: usize = 16;

pub struct Field {
    pub name: String,
    pub width: usize,
    pub value: usize,
}

/// The fields of a table word, as outputs. Their order, from bit 0 up, is the word's layout.
pub trait TableWord: Block + Clone + Unpack {
    /// One word, as the compiler writes it.
    type Entry;

    fn present(&mut self, entry: &Self::Entry);

    fn fields(&self) -> Vec<Field> {
        struct Fields(Vec<Field>);
        impl Probe for Fields {
            fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
                self.0.push(Field {
                    name: name.into(),
                    width: atom.bits(),
                    value: atom.verilog().as_usize(),
                });
            }
        }
        let mut fields = Fields(Vec::new());
        self.accept("", &mut fields);
        fields.0
    }

    fn width(&self) -> usize {
        self.fields().iter().map(|field| field.width).sum()
    }

    /// For each entry, its columns from the lowest up.
    fn image(&self, entries: &[Self::Entry]) -> Vec<Vec<u16>> {
        let mut word = self.clone();
        let each = entries.iter().map(|entry| {
            word.present(entry);
            let fields = word.fields().into_iter();
            let bits = fields.flat_map(|Field { width, value, .. }| {
                (0..width).map(move |at| (value >> at & 1) as u16)
            });
            let column = |bits: &[u16]| bits.iter().rev().fold(0, |all, bit| all << 1 | bit);
            Vec::from_iter(bits).chunks(COLUMN_BITS).map(column).collect()
        });
        each.collect()
    }
}

pub trait Unpack {
    /// `next` gives so many more bits of the word.
    fn unpack(&mut self, next: impl FnMut(usize) -> u32);
}

/// A table drives every field of its word: a state, single fields and `Vec`s, in their order.
macro_rules! driven_by_table {
    ($word:ty: $state:ident as $kind:ty, $($single:ident),*; $($several:ident),*) => {
        impl Logic for $word {
            fn update(&mut self) {}

            fn connect(&mut self) {
                self.$state.connect();
                $(self.$single.connect();)*
                $(for field in &mut self.$several {
                    field.connect();
                })*
            }
        }

        impl Unpack for $word {
            #[inline]
            fn unpack(&mut self, mut next: impl FnMut(usize) -> u32) {
                self.$state.next = <$kind>::from_repr(next(<$kind>::BITS) as usize).unwrap_or_default();
                $(self.$single.next = Word(next(self.$single.bits())).into();)*
                $(for field in &mut self.$several {
                    field.next = Word(next(field.bits())).into();
                })*
            }
        }
    };
}

pub(crate) use driven_by_table;
