//! A pulse motor, which a ladder commands through variables.

use super::{Ladder, Role, Type, Variable, VariableId};
use crate::{Problem, Span, Time};

#[derive(Clone, Debug)]
pub struct Axis {
    pub name: String,
    pub span: Span,
    /// In pulses a second.
    pub rate: u32,
    /// Its initial value is where the motor is at power-on.
    pub target: VariableId,
    pub run: VariableId,
    pub position: VariableId,
}

impl Axis {
    pub const FASTEST: u32 = 100_000;
    /// After its name: its three variables, and its two pins.
    pub const SUFFIXES: [&str; 5] = ["_target", "_run", "_position", "_step", "_dir"];

    /// `find` gives the variable of that name, which it makes if there is none.
    pub(crate) fn new(
        name: &str,
        rate: u32,
        span: Span,
        mut find: impl FnMut(Variable) -> VariableId,
    ) -> Self {
        let kinds = [(Type::Int, Role::Local), (Type::Bool, Role::Local), (Type::Int, Role::Input)];
        let [target, run, position] = [0, 1, 2].map(|at| {
            let (kind, role) = kinds[at];
            find(Variable::new(format!("{name}{}", Self::SUFFIXES[at]), span, kind, role))
        });
        Self { name: name.into(), span, rate, target, run, position }
    }

    pub(crate) fn parse_rate(text: &str) -> Result<u32, String> {
        let rate = text.parse().ok().filter(|rate| (1..=Self::FASTEST).contains(rate));
        rate.ok_or(format!("a rate is from 1 to {} steps a second", Self::FASTEST))
    }

    /// How long its step signal is on, and then off: whole microseconds.
    pub fn half_period(&self) -> Time {
        Time(1000 * 500_000_u64.div_ceil(self.rate.into()))
    }

    pub(super) fn check(&self, ladder: &Ladder) -> Result<(), Problem> {
        let writers = ladder.writers();
        let name = &self.name;
        let is = |variable: VariableId, kind, is_written| {
            let declared = &ladder.variables[variable];
            declared.kind == kind
                && declared.is_public()
                && writers[variable].is_some() == is_written
        };
        let is_taken = |suffix: &&str| {
            ladder
                .variables
                .iter()
                .any(|variable| variable.name.eq_ignore_ascii_case(&format!("{name}{suffix}")))
        };
        let is_single = ladder.axes.iter().filter(|axis| axis.target == self.target).count() == 1;
        let is_right = is(self.target, Type::Int, true)
            && is(self.run, Type::Bool, true)
            && is(self.position, Type::Int, false);
        (is_right && is_single && !Self::SUFFIXES[3..].iter().any(is_taken)).then_some(()).ok_or_else(|| {
            Problem::new(self.span, format!("the ladder must write the INT `{name}_target` and the BOOL `{name}_run`"))
                .help(format!("the INT `{name}_position`, `{name}_step` and `{name}_dir` belong to the motor, which is declared once"))
        })
    }
}
