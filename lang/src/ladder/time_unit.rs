//! How finely a ladder tells time, and what follows from that for its variables.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::{Kind, Ladder, MILLISECOND, Operand, Type, VariableId};
use crate::{Problem, Signal, Span, Time};

/// A time, and where the source has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeLiteral {
    pub nanoseconds: i64,
    pub span: Span,
}

impl TimeLiteral {
    /// The largest of 1 ms, 1 µs and 1 ns that it is a whole number of.
    fn unit(self) -> Time {
        let divides = |unit: &u64| self.nanoseconds.unsigned_abs().is_multiple_of(*unit);
        Time([MILLISECOND, 1000].into_iter().find(divides).unwrap_or(1))
    }

    pub(crate) fn common_unit(literals: impl IntoIterator<Item = Self>) -> Time {
        literals.into_iter().map(Self::unit).fold(Time(MILLISECOND), Time::min)
    }
}

impl Ladder {
    /// Whether its time unit is below a millisecond.
    pub fn is_fine(&self) -> bool {
        self.time_unit < Time(MILLISECOND)
    }

    /// What a 1 in a signal of that type is worth.
    pub fn unit_of(&self, kind: Type) -> i64 {
        if kind == Type::Time { self.time_unit.0 as i64 } else { 1 }
    }

    /// The values that it can hold, in nanoseconds for a TIME. A public one must fit its signal.
    pub fn range_of(&self, variable: VariableId) -> RangeInclusive<i64> {
        let variable = &self.variables[variable];
        match variable.is_public() {
            true => variable.kind.range_in(self.unit_of(variable.kind)),
            false => variable.kind.range(),
        }
    }

    /// That of a public variable.
    pub fn signal(&self, variable: VariableId) -> Signal {
        let variable = &self.variables[variable];
        let unit = self.unit_of(variable.kind);
        Signal {
            initial: (variable.initial / unit) as i32,
            decimals: match variable.kind {
                Type::Time => MILLISECOND.ilog10() - unit.ilog10(),
                _ => 0,
            },
            ..Signal::new(&variable.name, variable.span, variable.kind.width())
        }
    }

    /// What a value does not fit, for a message that says "out of range for".
    pub fn limit_of(&self, variable: VariableId) -> String {
        let (kind, range) = (self.variables[variable].kind, self.range_of(variable));
        if range == kind.range() {
            return kind.name().into();
        }
        let [unit, least, greatest] =
            [self.unit_of(kind), *range.start(), *range.end()].map(|time| kind.literal(time));
        let name = &self.variables[variable].name;
        format!("`{name}`: in steps of {unit}, it holds {least} to {greatest}")
    }

    /// Of the `written` times, those that nothing uses do not count, since a conversion drops them.
    pub(crate) fn settle_time_unit(&mut self, mut written: Vec<TimeLiteral>) {
        let operands = self.elements().flat_map(|element| match &element.kind {
            Kind::Function { operands, .. } => &operands[..],
            Kind::Block { preset, .. } => preset.as_slice(),
            _ => &[],
        });
        let initial_values = (self.variables.iter())
            .map(|variable| Operand::Constant(variable.initial, variable.kind));
        let used: HashSet<_> =
            operands.copied().chain(initial_values).filter_map(Operand::nanoseconds).collect();
        written.retain(|literal| {
            literal.unit() < Time(MILLISECOND) && used.contains(&literal.nanoseconds)
        });
        self.first_fine_time = written.iter().map(|literal| literal.span).min();
        self.time_unit = TimeLiteral::common_unit(written);
    }

    pub(super) fn initial_values_out_of_range(&self) -> impl Iterator<Item = Problem> {
        let variables = self.variables.iter().enumerate();
        let beyond =
            variables.filter(|(id, variable)| !self.range_of(*id).contains(&variable.initial));
        beyond.map(|(id, variable)| {
            let (value, limit) = (variable.kind.literal(variable.initial), self.limit_of(id));
            Problem::new(variable.span, format!("{value} is out of range for {limit}")).help(
                "the ladder's finest time sets the step: write this one as a literal where it is used",
            )
        })
    }
}
