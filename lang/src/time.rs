//! Moments of a run.

use std::fmt;
use std::str::FromStr;

/// Nanoseconds from the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(pub u64);

/// Each unit, and how many of its decimal places a nanosecond is.
const UNITS: [(&str, usize); 5] = [("ns", 0), ("us", 3), ("µs", 3), ("ms", 6), ("s", 9)];
/// Leaves room to count on from any time that was read.
const LATEST: u64 = u64::MAX / 4;

impl Time {
    /// Reads a decimal number of `unit`s, exactly.
    pub fn in_unit(number: &str, unit: &str) -> Result<Self, String> {
        let (_, places) =
            UNITS.iter().find(|it| it.0 == unit).ok_or("the units are s, ms, us and ns")?;
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        if !number.contains(|c: char| c.is_ascii_digit())
            || !whole.chars().chain(fraction.chars()).all(|c| c.is_ascii_digit())
        {
            return Err(format!("`{number}` is not a time: write a number such as 12.5"));
        }
        let fraction = fraction.trim_end_matches('0');
        if fraction.len() > *places {
            return Err(format!("{number} {unit} is finer than a nanosecond"));
        }
        let nanoseconds = format!("0{whole}{fraction:0<places$}").parse().ok();
        nanoseconds
            .filter(|it| *it <= LATEST)
            .map(Time)
            .ok_or(format!("{number} {unit} is too long a time"))
    }

    pub fn is_unit(unit: &str) -> bool {
        UNITS.iter().any(|it| it.0 == unit)
    }

    pub fn as_milliseconds(self) -> f64 {
        self.0 as f64 / 1e6
    }

    /// As a decimal number, exactly.
    pub fn milliseconds(self) -> String {
        let text = format!("{}.{:06}", self.0 / 1_000_000, self.0 % 1_000_000);
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

/// Such as `10s` or `1.5 ms`.
impl FromStr for Time {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        Self::in_unit(number.trim(), unit.trim())
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&format!("{} ms", self.milliseconds()))
    }
}
