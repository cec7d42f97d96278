//! The types of ladder variables, and their literals as IEC 61131-3 writes them.

use std::ops::RangeInclusive;

use super::{Ladder, VariableId};
use crate::{Time, Width};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Bool,
    Int,
    Uint,
    Word,
    /// In nanoseconds, and a multiple of its ladder's time unit.
    Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Variable(VariableId),
    Constant(i64, Type),
}

/// Each unit of a duration, in nanoseconds.
const UNITS: [(&str, u64); 7] = [
    ("d", 86_400 * SECOND),
    ("h", 3600 * SECOND),
    ("m", 60 * SECOND),
    ("s", SECOND),
    ("ms", MILLISECOND),
    ("us", 1000),
    ("ns", 1),
];
const SECOND: u64 = 1_000_000_000;
pub const MILLISECOND: u64 = 1_000_000;

impl Type {
    const ALL: [Type; 5] = [Type::Bool, Type::Int, Type::Uint, Type::Word, Type::Time];

    pub fn name(self) -> &'static str {
        ["BOOL", "INT", "UINT", "WORD", "TIME"][self as usize]
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name))
    }

    /// That of its signals.
    pub fn width(self) -> Option<Width> {
        match self {
            Type::Bool => None,
            Type::Int => Some(Width { bits: 16, signed: true }),
            Type::Uint | Type::Word => Some(Width { bits: 16, signed: false }),
            Type::Time => Some(Width { bits: 31, signed: true }),
        }
    }

    /// A TIME has 31 bits of milliseconds. Some variables have less: see [`Ladder::range_of`].
    pub fn range(self) -> RangeInclusive<i64> {
        self.range_in(if self == Type::Time { MILLISECOND as i64 } else { 1 })
    }

    /// What its signals can carry if they count in that unit.
    pub(super) fn range_in(self, unit: i64) -> RangeInclusive<i64> {
        let (least, greatest) = self.width().map_or(0..=1, Width::range).into_inner();
        i64::from(least) * unit..=i64::from(greatest) * unit
    }

    /// The integer types mix freely, since every write checks the range.
    pub(super) fn mixes_with(self, other: Type) -> bool {
        let is_integer = |kind| !matches!(kind, Type::Bool | Type::Time);
        self == other || is_integer(self) && is_integer(other)
    }

    /// What it mixes with, for a message.
    pub(super) fn class(self) -> &'static str {
        match self {
            Type::Bool => "a BOOL",
            Type::Time => "a TIME",
            _ => "an integer",
        }
    }

    pub fn literal(self, value: i64) -> String {
        match self {
            Type::Bool => if value == 0 { "FALSE" } else { "TRUE" }.into(),
            Type::Time if value == 0 => "T#0s".into(),
            Type::Time => {
                let sign = if value < 0 { "-" } else { "" };
                format!("T#{sign}{}", duration_text(value.unsigned_abs()))
            }
            _ => value.to_string(),
        }
    }

    /// A literal as a value of this type.
    pub(super) fn value(self, text: &str) -> Result<i64, String> {
        match Operand::literal(text).transpose()? {
            Some(Operand::Constant(value, kind))
                if (kind.mixes_with(self) || (kind, self) == (Type::Int, Type::Bool))
                    && self.range().contains(&value) =>
            {
                Ok(value)
            }
            _ => Err(format!("`{text}` is not a value of the type {}", self.name())),
        }
    }
}

impl Operand {
    pub(super) const OFF: Operand = Operand::Constant(0, Type::Bool);
    pub const ON: Operand = Operand::Constant(1, Type::Bool);

    pub fn kind(self, ladder: &Ladder) -> Type {
        match self {
            Operand::Variable(variable) => ladder.variables[variable].kind,
            Operand::Constant(_, kind) => kind,
        }
    }

    pub fn variable(self) -> Option<VariableId> {
        match self {
            Operand::Variable(variable) => Some(variable),
            Operand::Constant(..) => None,
        }
    }

    /// The value of a TIME literal.
    pub fn nanoseconds(self) -> Option<i64> {
        match self {
            Operand::Constant(value, Type::Time) => Some(value),
            _ => None,
        }
    }

    pub fn text(self, ladder: &Ladder) -> String {
        match self {
            Operand::Variable(variable) => ladder.variables[variable].name.clone(),
            Operand::Constant(value, kind) => kind.literal(value),
        }
    }

    pub(super) fn integer(value: i64) -> Result<Self, String> {
        let kind = [Type::Int, Type::Uint].into_iter().find(|kind| kind.range().contains(&value));
        Ok(Operand::Constant(value, kind.ok_or(format!("{value} does not fit 16 bits"))?))
    }

    /// `None` if the text does not look like a literal.
    pub(super) fn literal(text: &str) -> Option<Result<Self, String>> {
        let plain = text.to_lowercase().replace('_', "");
        let unsupported = || format!("`{text}` is not a BOOL, a TIME or a 16-bit integer");
        let untyped = match plain.split_once('#') {
            Some(("t" | "time", duration)) => return Some(time_literal(text, duration)),
            Some(("bool", value)) => return Some(Type::Bool.value(value).map(Self::level)),
            Some(("int" | "uint" | "word", value)) => value,
            None if text.eq_ignore_ascii_case("true") => return Some(Ok(Self::ON)),
            None if text.eq_ignore_ascii_case("false") => return Some(Ok(Self::OFF)),
            None if !text
                .starts_with(|first: char| first.is_ascii_digit() || "+-'\"".contains(first)) =>
            {
                return None;
            }
            _ => &plain,
        };
        let value = match untyped.split_once('#') {
            Some(("2", digits)) => i64::from_str_radix(digits, 2),
            Some(("8", digits)) => i64::from_str_radix(digits, 8),
            Some(("16", digits)) => i64::from_str_radix(digits, 16),
            _ => untyped.parse(),
        };
        Some(value.map_err(|_| unsupported()).and_then(Self::integer))
    }

    fn level(value: i64) -> Self {
        Operand::Constant(value, Type::Bool)
    }
}

fn time_literal(text: &str, body: &str) -> Result<Operand, String> {
    let (sign, body) = body.strip_prefix('-').map_or((1, body), |rest| (-1, rest));
    let Time(nanoseconds) = duration(body).map_err(|flaw| match flaw {
        BadDuration::Malformed => format!("`{text}` is not a time such as T#1m30s"),
        BadDuration::TooFine => format!("`{text}` is finer than a nanosecond"),
    })?;
    let value = i64::try_from(nanoseconds).ok().map(|magnitude| sign * magnitude);
    let value = value.filter(|value| Type::Time.range().contains(value));
    Ok(Operand::Constant(value.ok_or(format!("`{text}` is longer than 12 days"))?, Type::Time))
}

pub(super) enum BadDuration {
    Malformed,
    /// It is no whole number of nanoseconds.
    TooFine,
}

/// Such as `1m30.5s`, in lower case. It saturates, far beyond any limit.
pub(super) fn duration(mut text: &str) -> Result<Time, BadDuration> {
    let mut total = 0_u64;
    loop {
        let (number, rest) =
            text.split_at(text.find(char::is_alphabetic).ok_or(BadDuration::Malformed)?);
        let (unit, rest) = rest.split_at(rest.find(char::is_numeric).unwrap_or(rest.len()));
        let &(_, scale) =
            UNITS.iter().find(|&&(name, _)| name == unit).ok_or(BadDuration::Malformed)?;
        total = total.saturating_add(scaled(number, scale)?);
        text = rest;
        if text.is_empty() {
            return Ok(Time(total));
        }
    }
}

/// A decimal number times `scale`, exactly.
fn scaled(number: &str, scale: u64) -> Result<u64, BadDuration> {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let digits = || whole.bytes().chain(fraction.bytes());
    if digits().next().is_none() || !digits().all(|digit| digit.is_ascii_digit()) {
        return Err(BadDuration::Malformed);
    }
    let worth = |digit: u8| u64::from(digit - b'0') * scale;
    let of_fraction = fraction.bytes().rev().try_fold(0, |lower, digit| {
        let tenfold = worth(digit) + lower;
        tenfold.is_multiple_of(10).then_some(tenfold / 10).ok_or(BadDuration::TooFine)
    })?;
    let of_whole = (whole.bytes())
        .fold(0_u64, |higher, digit| higher.saturating_mul(10).saturating_add(worth(digit)));
    Ok(of_whole.saturating_add(of_fraction))
}

/// Such as `1m30s`.
fn duration_text(mut nanoseconds: u64) -> String {
    let mut text = String::new();
    for (unit, scale) in UNITS {
        if nanoseconds >= scale {
            text += &format!("{}{unit}", nanoseconds / scale);
            nanoseconds %= scale;
        }
    }
    text
}
