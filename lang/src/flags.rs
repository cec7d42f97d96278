//! The four flags that every station of the flag bus has.

use std::fmt;
use std::ops::RangeInclusive;

pub const MACHINE_NUMBERS: RangeInclusive<u8> = 1..=15;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
    pub struct Flags: u8 {
        const F1 = 1;
        const F2 = 1 << 1;
        const F3 = 1 << 2;
        const F4 = 1 << 3;
    }
}

impl Flags {
    /// Of a single flag, from 0.
    pub fn index(self) -> usize {
        self.bits().trailing_zeros() as usize
    }
}

impl fmt::Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        bitflags::parser::to_writer(self, f)
    }
}

/// Sets or resets one flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FlagWrite {
    /// `None` for the writer's own.
    pub machine: Option<u8>,
    pub flag: Flags,
    pub on: bool,
}

impl FlagWrite {
    pub fn verb(self) -> &'static str {
        if self.on { "set" } else { "reset" }
    }
}
