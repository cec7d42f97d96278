//! The value on a bus.

use std::ops;

use rust_hdl::prelude::*;

/// Up to 32 bits. Arithmetic wraps at 32 bits, and the [`super::Bus`] that takes the result cuts
/// it to its own width, as Verilog does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Word(pub u32);

/// The width that holds every number up to `largest`.
pub fn bits_for(largest: usize) -> usize {
    rulefab_circuit::bits_for(largest as u64) as usize
}

pub fn constant(value: usize) -> Constant<Word> {
    Constant::new(Word(u32::try_from(value).expect("a constant of 32 bits")))
}

// The names of these methods are those that `hdl_gen` translates.
impl Word {
    pub fn any(self) -> bool {
        self.0 != 0
    }

    pub fn get_bit(self, index: usize) -> bool {
        (self >> Word(index as u32)).0 & 1 == 1
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<u32> for Word {
    fn from(value: u32) -> Self {
        Self(value)
    }
}

impl From<Bit> for Word {
    fn from(bit: Bit) -> Self {
        Self(bit.into())
    }
}

impl From<Word> for Bit {
    fn from(word: Word) -> Self {
        word.any()
    }
}

impl Synth for Word {
    const BITS: usize = 32;

    fn descriptor() -> TypeDescriptor {
        TypeDescriptor { name: "Word".into(), kind: TypeKind::Bits(Self::BITS) }
    }

    fn vcd(self) -> VCDValue {
        self.0.to_bits::<32>().into()
    }

    fn verilog(self) -> VerilogLiteral {
        self.0.into()
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $compute:expr) => {
        impl<Right: Into<Word>> ops::$trait<Right> for Word {
            type Output = Word;

            #[inline]
            fn $method(self, right: Right) -> Word {
                Word($compute(self.0, right.into().0))
            }
        }
    };
}

operator!(Add, add, u32::wrapping_add);
operator!(Sub, sub, u32::wrapping_sub);
operator!(BitAnd, bitand, ops::BitAnd::bitand);
operator!(BitOr, bitor, ops::BitOr::bitor);
operator!(BitXor, bitxor, ops::BitXor::bitxor);
operator!(Shl, shl, u32::unbounded_shl);
operator!(Shr, shr, u32::unbounded_shr);

impl ops::Not for Word {
    type Output = Word;

    fn not(self) -> Word {
        Word(!self.0)
    }
}
