//! The instructions of the mnemonic dialect that IEC 61131-3 has no element for.

use super::{Operand, VariableId};

#[derive(Clone, Debug)]
pub enum Instruction {
    /// Its inputs set and reset.
    Keep(VariableId),
    /// Runs one of [`super::Ladder::counters`].
    Count(usize),
    /// Its inputs are the data, the pulse and the reset. The lowest bit comes first.
    Shift(Vec<VariableId>),
    Move {
        from: Word,
        to: Word,
    },
    Interlock,
    InterlockEnd,
}

/// A timer or a counter.
#[derive(Clone, Debug)]
pub struct Counter {
    pub mnemonic: &'static str,
    pub counting: Counting,
    /// Its set and present values are BCD, not binary.
    pub is_bcd: bool,
    pub done: VariableId,
    pub set: Word,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counting {
    /// In units of so many milliseconds.
    Time(i32),
    /// Its inputs are the pulse and the reset.
    Down,
    /// Its inputs are up, down and reset.
    Ring,
}

#[derive(Clone, Debug)]
pub enum Word {
    Whole(Operand),
    /// A word whose bits the ladder also uses one by one: its name, and the bits from the lowest.
    Bits(String, Vec<VariableId>),
    /// The present value of a counter.
    Present(usize),
}

impl Word {
    pub(super) fn variables(&self) -> Vec<VariableId> {
        match self {
            Word::Whole(operand) => Vec::from_iter(operand.variable()),
            Word::Bits(_, bits) => bits.clone(),
            Word::Present(_) => Vec::new(),
        }
    }
}
