//! The values that a column or a variable may have: at least all that it really can.
//!
//! This is the abstract domain of the analysis: a short list of values, or else an interval.

use std::collections::BTreeSet;

use crate::rules::{Comparison, Kind, Operator, Value};

/// More values than this are not told apart.
const MOST_LISTED: usize = 256;
/// Bounds saturate at the ends of `i64`. No number that has a bound comes near this.
const UNBOUNDED: i64 = 1 << 62;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Values {
    Listed(BTreeSet<Value>),
    Between(Interval),
    AnySymbol,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    pub least: i64,
    pub greatest: i64,
}

impl Interval {
    const ANY: Self = Self { least: i64::MIN, greatest: i64::MAX };

    pub fn hull(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    pub fn apply(self, operator: Operator, other: Self) -> Self {
        let operation = match operator {
            Operator::Add => i64::saturating_add,
            Operator::Subtract => i64::saturating_sub,
            Operator::Multiply => i64::saturating_mul,
        };
        let corners = [self.least, self.greatest]
            .map(|left| [other.least, other.greatest].map(|right| operation(left, right)));
        let points = corners.as_flattened().iter().map(|&at| Self { least: at, greatest: at });
        points.reduce(Self::hull).unwrap_or_default()
    }

    pub fn is_bounded(self) -> bool {
        -UNBOUNDED < self.least && self.greatest < UNBOUNDED
    }
}

impl Values {
    pub const NONE: Self = Self::Listed(BTreeSet::new());

    pub fn only(value: &Value) -> Self {
        Self::Listed([value.clone()].into())
    }

    pub fn between(least: impl Into<i64>, greatest: impl Into<i64>) -> Self {
        let (least, greatest) = (least.into(), greatest.into());
        if least <= greatest { Self::Between(Interval { least, greatest }) } else { Self::NONE }
    }

    pub fn any(kind: Option<Kind>) -> Self {
        if kind == Some(Kind::Symbol) { Self::AnySymbol } else { Self::between(i32::MIN, i32::MAX) }
    }

    pub fn count(&self) -> u64 {
        match self {
            Self::Listed(values) => values.len() as u64,
            Self::Between(interval) => interval.greatest.abs_diff(interval.least).saturating_add(1),
            Self::AnySymbol => u64::MAX,
        }
    }

    /// `None` for symbols, and for no value at all.
    pub fn interval(&self) -> Option<Interval> {
        match self {
            Self::Listed(values) => match (values.first()?, values.last()?) {
                (&Value::Number(least), &Value::Number(greatest)) => {
                    Some(Interval { least: least.into(), greatest: greatest.into() })
                }
                _ => None,
            },
            Self::Between(interval) => Some(*interval),
            Self::AnySymbol => None,
        }
    }

    pub fn contains(&self, value: &Value) -> bool {
        match (self, value) {
            (Self::Listed(values), _) => values.contains(value),
            (Self::Between(Interval { least, greatest }), &Value::Number(number)) => {
                (*least..=*greatest).contains(&number.into())
            }
            (Self::AnySymbol, Value::Symbol(_)) => true,
            _ => false,
        }
    }

    pub fn meets(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Listed(values), _) => values.iter().any(|value| other.contains(value)),
            _ => self.such_that(Comparison::Equal, other) != Self::NONE,
        }
    }

    pub fn include(&mut self, other: &Self) {
        match (&mut *self, other) {
            (Self::Listed(values), Self::Listed(others)) if values.len() <= MOST_LISTED => {
                values.extend(others.iter().cloned())
            }
            (values, _) if *values == Self::NONE => *self = other.clone(),
            _ if *other == Self::NONE => {}
            _ => {
                let both = self.interval().zip(other.interval());
                *self = both.map_or(Self::AnySymbol, |(interval, other)| {
                    Self::Between(interval.hull(other))
                });
            }
        }
    }

    /// Moves each bound that has grown since `before` on to a threshold, so that a recursion ends.
    pub fn widen(&mut self, before: &Self, thresholds: &BTreeSet<i64>) {
        let Some((mut now, before)) = self.interval().zip(before.interval()) else { return };
        if now.least < before.least {
            now.least = *thresholds.range(..=now.least).next_back().unwrap_or(&i64::MIN);
        }
        if now.greatest > before.greatest {
            now.greatest = *thresholds.range(now.greatest..).next().unwrap_or(&i64::MAX);
        }
        *self = Self::Between(now);
    }

    pub fn apply(&self, operator: Operator, other: &Self) -> Self {
        let result =
            |left: &Self, right: &Self| Some(left.interval()?.apply(operator, right.interval()?));
        let Some(bounds) = result(self, other) else { return Self::NONE };
        let fits = i32::try_from(bounds.least).and(i32::try_from(bounds.greatest)).is_ok();
        match (self, other) {
            (Self::Listed(lefts), Self::Listed(rights))
                if fits && lefts.len() * rights.len() <= MOST_LISTED =>
            {
                let pairs =
                    lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)));
                let exact =
                    pairs.filter_map(|(left, right)| result(&Self::only(left), &Self::only(right)));
                Self::Listed(exact.map(|point| Value::Number(point.least as i32)).collect())
            }
            _ => Self::Between(bounds),
        }
    }

    /// Those that compare so with one of the `others`.
    pub fn such_that(&self, how: Comparison, others: &Self) -> Self {
        let listed = |values: &BTreeSet<Value>, keeps: &dyn Fn(&Value) -> bool| {
            Self::Listed(values.iter().filter(|value| keeps(value)).cloned().collect())
        };
        let within = |bounds: Interval| match self {
            Self::Listed(values) => listed(values, &|value| Self::Between(bounds).contains(value)),
            Self::Between(interval) => Self::between(
                interval.least.max(bounds.least),
                interval.greatest.min(bounds.greatest),
            ),
            Self::AnySymbol => Self::NONE,
        };
        let at_most = |greatest| within(Interval { greatest, ..Interval::ANY });
        let at_least = |least| within(Interval { least, ..Interval::ANY });
        match (how, self, others.interval()) {
            (Comparison::Equal, Self::Listed(values), _) => {
                listed(values, &|value| others.contains(value))
            }
            (Comparison::Equal, ..) if matches!(others, Self::Listed(_)) => {
                others.such_that(how, self)
            }
            (Comparison::Equal, _, Some(other)) => within(other),
            (Comparison::Unequal, ..) if others.count() != 1 => self.clone(),
            (Comparison::Unequal, Self::Listed(values), _) => {
                listed(values, &|value| !others.contains(value))
            }
            (Comparison::Unequal, Self::Between(interval), Some(Interval { least: gap, .. })) => {
                match gap {
                    _ if gap == interval.least => at_least(gap.saturating_add(1)),
                    _ if gap == interval.greatest => at_most(gap.saturating_sub(1)),
                    _ => self.clone(),
                }
            }
            (Comparison::Less, _, Some(other)) => at_most(other.greatest.saturating_sub(1)),
            (Comparison::AtMost, _, Some(other)) => at_most(other.greatest),
            (Comparison::Greater, _, Some(other)) => at_least(other.least.saturating_add(1)),
            (Comparison::AtLeast, _, Some(other)) => at_least(other.least),
            _ => self.clone(),
        }
    }
}
