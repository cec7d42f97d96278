//! Integers of the width that they need. A sum or a difference is exact, and never wraps.

use std::ops::RangeInclusive;

use rulefab_circuit::{Builder, Sign, Value, bits_for};
use rulefab_lang::Signal;

#[derive(Clone, Copy)]
pub struct Number {
    pub value: Value,
    pub sign: Sign,
}

/// How a number is held.
#[derive(Clone, Copy)]
pub struct Format {
    pub width: u32,
    pub sign: Sign,
}

impl Format {
    /// The narrowest that holds the range.
    pub fn holding(range: &RangeInclusive<i64>) -> Self {
        let (least, greatest) = (*range.start(), *range.end());
        match least {
            0.. => Self { width: bits_for(greatest as u64), sign: Sign::Unsigned },
            _ => Self { width: bits_for(greatest.max(!least) as u64) + 1, sign: Sign::Signed },
        }
    }

    pub fn of_signal(signal: &Signal) -> Self {
        let is_signed = signal.width.is_some_and(|width| width.signed);
        Self {
            width: signal.bits() as u32,
            sign: if is_signed { Sign::Signed } else { Sign::Unsigned },
        }
    }

    pub fn range(self) -> RangeInclusive<i64> {
        match self.sign {
            Sign::Unsigned => 0..=(1 << self.width) - 1,
            Sign::Signed => -1 << (self.width - 1)..=(1 << (self.width - 1)) - 1,
        }
    }

    /// Holds the values of both.
    fn with(self, other: Self) -> Self {
        let (own, others) = (self.range(), other.range());
        Self::holding(&(*own.start().min(others.start())..=*own.end().max(others.end())))
    }
}

impl Number {
    pub fn unsigned(value: Value) -> Self {
        Self { value, sign: Sign::Unsigned }
    }

    pub fn constant(builder: &mut Builder, number: i64) -> Self {
        let Format { width, sign } = Format::holding(&(number..=number));
        Self { value: builder.constant(number as u64, width), sign }
    }

    pub fn format(self, builder: &Builder) -> Format {
        Format { width: builder.width(self.value), sign: self.sign }
    }

    /// Its low bits, or more of them.
    pub fn bits(self, builder: &mut Builder, width: u32) -> Value {
        builder.resize(self.value, width, self.sign)
    }

    /// For a number that is known to be in the range.
    pub fn cut_to(self, builder: &mut Builder, range: &RangeInclusive<i64>) -> Self {
        let Format { width, sign } = Format::holding(range);
        if builder.width(self.value) <= width {
            return self;
        }
        Self { value: self.bits(builder, width), sign }
    }

    /// An operation that needs no more bits than its operands, such as `and`.
    pub fn bitwise(self, builder: &mut Builder, other: Self, operation: Operator) -> Self {
        let format = self.format(builder).with(other.format(builder));
        self.combined(builder, other, format, operation)
    }

    pub fn plus(self, builder: &mut Builder, other: Self) -> Self {
        let Format { width, sign } = self.format(builder).with(other.format(builder));
        self.combined(builder, other, Format { width: width + 1, sign }, Builder::add)
    }

    pub fn minus(self, builder: &mut Builder, other: Self) -> Self {
        let width = self.format(builder).with(other.format(builder)).width + 1;
        self.combined(builder, other, Format { width, sign: Sign::Signed }, Builder::subtract)
    }

    pub fn equals(self, builder: &mut Builder, other: Self) -> Value {
        self.bitwise(builder, other, Builder::equal).value
    }

    pub fn is_less(self, builder: &mut Builder, other: Self) -> Value {
        let Format { width, sign } = self.format(builder).with(other.format(builder));
        let (own, other) = (self.bits(builder, width), other.bits(builder, width));
        builder.less(own, other, sign)
    }

    pub fn is_at_least(self, builder: &mut Builder, other: Self) -> Value {
        let is_less = self.is_less(builder, other);
        builder.not(is_less)
    }

    pub fn is_not_zero(self, builder: &mut Builder) -> Value {
        let is_zero = builder.equal_constant(self.value, 0);
        builder.not(is_zero)
    }

    pub fn select(builder: &mut Builder, condition: Value, then: Self, otherwise: Self) -> Self {
        let Format { width, sign } = then.format(builder).with(otherwise.format(builder));
        let (then, otherwise) = (then.bits(builder, width), otherwise.bits(builder, width));
        Self { value: builder.select(condition, then, otherwise), sign }
    }

    pub fn is_outside(self, builder: &mut Builder, range: &RangeInclusive<i64>) -> Value {
        let (own, wanted) = (self.format(builder), Format::holding(range));
        if wanted.range() != *range {
            let [least, greatest] =
                [range.start(), range.end()].map(|&end| Self::constant(builder, end));
            let beyond = [self.is_less(builder, least), greatest.is_less(builder, self)];
            return builder.any(&beyond);
        }
        // The bits from here up must be 0, or with a sign on both sides all alike.
        let low = wanted.width - u32::from(wanted.sign == Sign::Signed);
        let top = builder.shift_right_by(self.value, low, own.sign);
        let top = builder.slice(top, 0, own.width.saturating_sub(low).max(1));
        let mut fits = builder.equal_constant(top, 0);
        if (own.sign, wanted.sign) == (Sign::Signed, Sign::Signed) {
            let is_all_ones = builder.equal_constant(top, u64::MAX);
            fits = builder.or(fits, is_all_ones);
        }
        builder.not(fits)
    }

    fn combined(self, builder: &mut Builder, other: Self, format: Format, how: Operator) -> Self {
        let (own, other) = (self.bits(builder, format.width), other.bits(builder, format.width));
        Self { value: how(builder, own, other), sign: format.sign }
    }
}

pub type Operator = fn(&mut Builder, Value, Value) -> Value;
