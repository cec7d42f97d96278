//! Ladders: one form, and the readers of its two file formats.

mod axis;
mod block;
mod builder;
mod element;
pub mod listing;
pub mod mnemonics;
mod omron;
pub mod plcopen;
pub mod standard;
mod time_unit;
mod usage;
mod value;

use std::fmt;
use std::str::FromStr;

pub use axis::Axis;
pub use block::{BlockType, Comparison, Function, Instance, Pins};
pub use builder::Builder;
pub use element::{Coil, Element, Gate, Kind, Sense, Wire};
pub use omron::{Counter, Counting, Instruction, Word};
pub use time_unit::TimeLiteral;
pub use value::{MILLISECOND, Operand, Type};

use crate::{Problem, Source, Span, Time};

/// An index into [`Ladder::variables`].
pub type VariableId = usize;

#[derive(Clone, Debug)]
pub struct Ladder {
    pub source: Source,
    pub scan: Option<Scan>,
    /// 1 ms, 1 µs or 1 ns: the largest that all its times are multiples of. With 1 ms its clock is
    /// rounded down to milliseconds, and otherwise it is exact.
    pub time_unit: Time,
    /// The place of the first time that is no whole number of milliseconds.
    pub first_fine_time: Option<Span>,
    pub variables: Vec<Variable>,
    pub instances: Vec<Instance>,
    pub counters: Vec<Counter>,
    pub axes: Vec<Axis>,
    /// Otherwise its outputs are what it writes.
    pub declares_outputs: bool,
    pub rungs: Vec<Rung>,
    pub warnings: Vec<Problem>,
}

#[derive(Clone, Debug, Default)]
pub struct Rung {
    pub comment: String,
    /// In the order of their evaluation. A contact or a gate stands just before the first action
    /// that depends on it, with no other action between.
    pub elements: Vec<Element>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub span: Span,
    pub kind: Type,
    pub role: Role,
    /// In nanoseconds for a TIME.
    pub initial: i64,
    /// Such as `%IX0.1`.
    pub location: Option<String>,
    pub comment: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Input,
    Output,
    Local,
    /// Never written. It keeps its initial value, unless a trace or a project says otherwise.
    Preset,
    /// Left to the way in which the ladder uses it. No finished ladder has one.
    Undeclared,
    /// Made by a translation, and in no trace.
    Hidden,
    /// An output of an [`Instance`].
    Member,
    FirstScan,
    /// Off for the first half of so many milliseconds, and on for the second.
    Clock(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scan {
    Every(Time),
    /// Each scan begins as the one before ends.
    Free,
}

impl Ladder {
    /// Reads either format, as the name of the source says.
    pub fn parse(source: Source) -> Result<Self, crate::Error> {
        let ladder = match &*Source::extension(&source.name) {
            "xml" => plcopen::parse(source)?,
            _ => listing::parse(source.as_program("\"")?)?,
        };
        let mut problems = usage::bad_names(&ladder);
        problems.extend(ladder.axes.iter().filter_map(|axis| axis.check(&ladder).err()));
        problems.extend(ladder.initial_values_out_of_range());
        if problems.is_empty() { Ok(ladder) } else { Err(ladder.source.error(problems)) }
    }

    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.rungs.iter().flat_map(|rung| &rung.elements)
    }

    /// For each variable, the first element that reads it.
    pub fn readers(&self) -> Vec<Option<Span>> {
        self.first_uses(Element::reads)
    }

    /// For each variable, the first element that writes it.
    pub fn writers(&self) -> Vec<Option<Span>> {
        self.first_uses(Element::writes)
    }

    fn first_uses(&self, uses: fn(&Element, &Self) -> Vec<VariableId>) -> Vec<Option<Span>> {
        let mut first = vec![None; self.variables.len()];
        for element in self.elements() {
            for variable in uses(element, self) {
                first[variable].get_or_insert(element.span);
            }
        }
        first
    }
}

impl Rung {
    /// For each element, how many inputs take its output.
    pub fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.elements.len()];
        let wires = self.elements.iter().flat_map(|element| &element.inputs);
        for source in wires.filter_map(|wire| wire.source()) {
            uses[source] += 1;
        }
        uses
    }
}

impl Variable {
    pub fn new(name: impl Into<String>, span: Span, kind: Type, role: Role) -> Self {
        let name = name.into();
        Self { name, span, kind, role, initial: 0, location: None, comment: String::new() }
    }

    /// Whether it can be a signal of a trace or a project.
    pub fn is_public(&self) -> bool {
        matches!(self.role, Role::Input | Role::Output | Role::Local | Role::Preset)
    }
}

impl Scan {
    pub const DEFAULT: Scan = Scan::Every(Time(1_000_000));
    const LONGEST: Time = Time(10_000_000_000);

    fn every(period: Time) -> Result<Self, String> {
        match period <= Self::LONGEST && period.0 > 0 {
            true => Ok(Scan::Every(period)),
            false => {
                Err("a scan period is a whole number of nanoseconds, from 1 ns up to 10 s".into())
            }
        }
    }
}

/// Such as `10ms` or `free`.
impl FromStr for Scan {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.eq_ignore_ascii_case("free") {
            true => Ok(Scan::Free),
            false => Self::every(
                text.to_lowercase().parse().or(Err("write a period such as 10ms, or `free`"))?,
            ),
        }
    }
}

impl fmt::Display for Scan {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Scan::Every(Time(period)) if !period.is_multiple_of(1000) => write!(f, "{period}ns"),
            Scan::Every(period) => write!(f, "{}ms", period.milliseconds()),
            Scan::Free => f.write_str("free"),
        }
    }
}
