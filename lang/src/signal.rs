//! Signals: the named on/off or numeric values that go into and out of a controller.

use std::fmt;
use std::ops::RangeInclusive;

use serde::{Serialize, Serializer};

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
    /// How many of its digits a user sees after the point. A TIME is shown in milliseconds, so it
    /// has 3 if it counts microseconds, and 6 if it counts nanoseconds.
    pub decimals: u32,
}

/// A signal's value as a user reads it.
#[derive(Clone, Copy, Debug)]
pub struct Decimal {
    pub value: i64,
    pub decimals: u32,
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
        Self { name: name.into(), span, width, initial: 0, is_preset: false, decimals: 0 }
    }

    pub fn bits(&self) -> usize {
        self.width.map_or(1, |width| width.bits)
    }

    pub fn range(&self) -> RangeInclusive<i32> {
        self.width.map_or(0..=1, Width::range)
    }

    pub fn show(&self, value: impl Into<i64>) -> Decimal {
        Decimal { value: value.into(), decimals: self.decimals }
    }

    /// The value that [`Signal::show`] shows like this, if the signal can have it.
    pub fn read(&self, number: &str) -> Option<i32> {
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let (fraction, places) = (fraction.trim_end_matches('0'), self.decimals as usize);
        let has_digit = number.contains(|letter: char| letter.is_ascii_digit());
        let is_exact =
            fraction.len() <= places && fraction.bytes().all(|byte| byte.is_ascii_digit());
        let value = format!("{whole}{fraction:0<places$}").parse().ok();
        value.filter(|value| has_digit && is_exact && self.range().contains(value))
    }

    /// Such as "0 to 15", for a message.
    pub fn range_text(&self) -> String {
        let (least, greatest) = self.range().into_inner();
        let range = format!("{} to {}", self.show(least), self.show(greatest));
        match self.decimals {
            0 => range,
            _ => format!("{range} in steps of {}", self.show(1)),
        }
    }

    /// The on/off signal that marks each value of a numeric output.
    pub fn strobe_name(&self) -> String {
        format!("{}_strobe", self.name)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (scale, places) = (10_i64.pow(self.decimals), self.decimals as usize);
        let (whole, fraction) = (self.value / scale, self.value % scale);
        if fraction == 0 {
            return write!(f, "{whole}");
        }
        let sign = if self.value < 0 { "-" } else { "" };
        let digits = format!("{:0places$}", fraction.abs());
        write!(f, "{sign}{}.{}", whole.abs(), digits.trim_end_matches('0'))
    }
}

/// The ten digits of a signal survive as a float.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.decimals {
            0 => serializer.serialize_i64(self.value),
            decimals => {
                serializer.serialize_f64(self.value as f64 / f64::from(10_u32.pow(decimals)))
            }
        }
    }
}
