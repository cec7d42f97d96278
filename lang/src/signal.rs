//! Signals: the named on/off or numeric values that go into and out of a controller.

use std::ops::RangeInclusive;

use crate::Span;

/// An index into the signals of a project.
pub type SignalId = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signal {
    pub name: String,
    pub span: Span,
    /// `None` for an on/off signal.
    pub width: Option<Width>,
    /// Its value until something drives it.
    pub initial: i32,
    /// It needs no pin, and no column in a trace.
    pub is_preset: bool,
}

/// The numbers that a numeric signal carries. They always fit 32 signed bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Width {
    pub bits: usize,
    pub signed: bool,
}

impl Width {
    pub fn range(self) -> RangeInclusive<i32> {
        match self.signed {
            true => i32::MIN >> (32 - self.bits)..=i32::MAX >> (32 - self.bits),
            false => 0..=i32::MAX >> (31 - self.bits),
        }
    }
}

impl Signal {
    pub fn new(name: impl Into<String>, span: Span, width: Option<Width>) -> Self {
        Self { name: name.into(), span, width, initial: 0, is_preset: false }
    }

    pub fn bits(&self) -> usize {
        self.width.map_or(1, |width| width.bits)
    }

    pub fn range(&self) -> RangeInclusive<i32> {
        self.width.map_or(0..=1, Width::range)
    }

    /// The on/off signal that marks each value of a numeric output.
    pub fn strobe_name(&self) -> String {
        format!("{}_strobe", self.name)
    }
}
