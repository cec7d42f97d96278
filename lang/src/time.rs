//! Moments of a run.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Nanoseconds from the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Time(pub u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeUnit {
    name: &'static str,
    /// How many of its decimal places a nanosecond is.
    places: usize,
}

/// Leaves room to count on from any time that was read.
const LATEST: u64 = u64::MAX / 4;

impl TimeUnit {
    /// Reads a decimal number, which may have a sign, to the nearest nanosecond.
    pub fn nanoseconds(self, number: &str) -> Result<i64, String> {
        let magnitude = number.strip_prefix(['-', '+']).unwrap_or(number);
        let (whole, rest) = self.split(magnitude, number)?;
        let rounded = whole as i64 + i64::from(rest >= "5");
        Ok(if number.starts_with('-') { -rounded } else { rounded })
    }

    /// The whole nanoseconds, and the digits after them. A message quotes `written`.
    fn split<'a>(self, number: &'a str, written: &str) -> Result<(u64, &'a str), String> {
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let digits = || whole.bytes().chain(fraction.bytes());
        if digits().next().is_none() || !digits().all(|digit| digit.is_ascii_digit()) {
            return Err(format!("`{written}` is not a time: write a number such as 12.5"));
        }
        let nanoseconds = (digits().chain(std::iter::repeat(b'0')).take(whole.len() + self.places))
            .try_fold(0_u64, |so_far, digit| {
                so_far.checked_mul(10)?.checked_add((digit - b'0').into())
            });
        match nanoseconds {
            Some(nanoseconds @ ..=LATEST) => {
                Ok((nanoseconds, fraction.get(self.places..).unwrap_or_default()))
            }
            _ => Err(format!("{written} {self} is too long a time")),
        }
    }
}

impl FromStr for TimeUnit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, places) = match text {
            "ns" => ("ns", 0),
            // The micro sign, and the Greek letter.
            "us" | "\u{b5}s" | "\u{3bc}s" => ("us", 3),
            "ms" => ("ms", 6),
            "s" => ("s", 9),
            _ => return Err("the units are s, ms, us and ns".into()),
        };
        Ok(Self { name, places })
    }
}

impl fmt::Display for TimeUnit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl Time {
    /// From a number in TOML or JSON, to the nanosecond.
    pub fn of_milliseconds(milliseconds: f64) -> Result<Self, String> {
        Self::in_unit(&format!("{milliseconds:.6}"), "ms")
    }

    pub fn of_cycles(cycles: u64, clock_mhz: u32) -> Self {
        Time(cycles * 1000 / u64::from(clock_mhz))
    }

    /// Reads a decimal number of `unit`s, exactly.
    pub fn in_unit(number: &str, unit: &str) -> Result<Self, String> {
        let (nanoseconds, rest) = unit.parse::<TimeUnit>()?.split(number, number)?;
        match rest.bytes().all(|digit| digit == b'0') {
            true => Ok(Time(nanoseconds)),
            false => Err(format!("{number} {unit} is finer than a nanosecond")),
        }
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
