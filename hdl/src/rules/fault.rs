//! How a decision can fail. The codes, from 0 in this order, reach the pins.

use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState, strum::FromRepr)]
pub enum Fault {
    None,
    RowsFull,
    FactsFull,
    OutOfRange,
    Unsettled,
    // A rule controller adds these. Each comes with a route rather than a join instruction.
    CommandsFull,
    MemoryFull,
    NoLine,
    OutOfLine,
}

impl Carried for Fault {
    fn code(self) -> u32 {
        self as u32
    }
}

impl From<Fault> for Word {
    fn from(fault: Fault) -> Word {
        Word(fault as u32)
    }
}

impl Fault {
    pub fn from_code(code: u32) -> Option<Self> {
        Self::from_repr(code as usize)
    }
}
