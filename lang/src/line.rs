//! Signal lines.

use std::ops::RangeInclusive;

use crate::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub name: String,
    pub span: Span,
    /// `None` for an on/off line.
    pub width: Option<Width>,
}

/// The numbers that a numeric line carries. They always fit 32 signed bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Width {
    pub bits: usize,
    pub signed: bool,
}

impl Line {
    pub fn bits(&self) -> usize {
        self.width.map_or(1, |width| width.bits)
    }

    pub fn range(&self) -> RangeInclusive<i32> {
        match self.width {
            None => 0..=1,
            Some(Width { bits, signed: true }) => i32::MIN >> (32 - bits)..=i32::MAX >> (32 - bits),
            Some(Width { bits, signed: false }) => 0..=i32::MAX >> (31 - bits),
        }
    }

    /// The on/off line that marks each value of a numeric output.
    pub fn strobe_name(&self) -> String {
        format!("{}_strobe", self.name)
    }
}
