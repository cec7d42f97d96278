//! Time charts: the front end for `.chart` files, and the ladder that each one becomes.

mod declarations;
mod generate;
mod grammar;
mod limits;
mod resolve;
mod syntax;
mod waits;

pub use resolve::parse;

use crate::ladder::{Scan, TimeLiteral};
use crate::{Source, Span, Time};

/// The signals that every chart has.
pub const RESET: &str = "reset";
pub const FAULT: &str = "fault";
pub const FAULT_MARK: &str = "fault_mark";

#[derive(Clone, Debug)]
pub struct Chart {
    pub source: Source,
    pub scan: Option<Scan>,
    pub rows: Vec<Row>,
    pub latches: Vec<Latch>,
    /// One machine cycle.
    pub body: Vec<Item>,
}

/// What a chart declares: an input, a timer, a relay, a device or a motor.
#[derive(Clone, Debug)]
pub struct Row {
    pub name: String,
    pub span: Span,
    pub comment: String,
    pub kind: RowKind,
    /// The level that a device or a relay takes in the scan of a fault. Without one it keeps its own.
    pub safe_level: Option<bool>,
}

/// Turns a device or a relay on in each scan in which the test begins to hold, after that scan's orders.
#[derive(Clone, Debug)]
pub struct Latch<S = State> {
    pub row: usize,
    pub test: Test<S>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RowKind {
    Input,
    Timer {
        time: TimeLiteral,
    },
    /// A relay, which the keyword `FLAG` declares.
    Relay {
        starts_on: bool,
    },
    Device {
        starts_on: bool,
    },
    /// It starts at its first position. The rate is in pulses a second.
    Motor {
        rate: u32,
        positions: Vec<(String, i32)>,
    },
}

/// A row in a state: off or on, or for a motor at the position of that index. A timer is on once it
/// has run out, and an order to be on starts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State {
    pub row: usize,
    pub state: usize,
    pub span: Span,
}

/// `S` names a row in a state: by text as written, and by number once checked.
#[derive(Clone, Debug)]
pub enum Item<S = State> {
    Step(Step<S>),
    /// Threads that run side by side. What follows waits for all of them.
    Fork(Vec<Vec<Item<S>>>),
    /// Each begins with a step. The first whose event comes is taken.
    Choice(Vec<Vec<Item<S>>>),
    Loop {
        body: Vec<Item<S>>,
        end: LoopEnd<S>,
        span: Span,
    },
}

#[derive(Clone, Debug)]
pub enum LoopEnd<S = State> {
    Times(i32),
    Until(Test<S>),
}

#[derive(Clone, Debug)]
pub struct Step<S = State> {
    pub label: Option<String>,
    pub span: Span,
    /// Without one, the step occurs at once.
    pub event: Option<Test<S>>,
    pub marks: Vec<Mark<S>>,
    pub actions: Vec<S>,
}

/// Holds if, in one of the alternatives, each state holds or does not, as the `bool` beside it says.
#[derive(Clone, Debug)]
pub struct Test<S = State> {
    pub span: Span,
    pub alternatives: Vec<Vec<(S, bool)>>,
}

/// What can fail.
#[derive(Clone, Debug)]
pub struct Mark<S = State> {
    /// From 1, in the order of the text.
    pub number: i32,
    pub span: Span,
    pub demand: Demand<S>,
}

#[derive(Clone, Debug)]
pub enum Demand<S = State> {
    /// When the event comes.
    If(Test<S>),
    /// All through the wait.
    While(Test<S>),
    Within {
        time: TimeLiteral,
    },
}

impl Row {
    /// The state that it has at power-on and after a reset.
    pub fn start(&self) -> usize {
        matches!(
            self.kind,
            RowKind::Relay { starts_on: true } | RowKind::Device { starts_on: true }
        )
        .into()
    }

    pub fn positions(&self) -> &[(String, i32)] {
        if let RowKind::Motor { positions, .. } = &self.kind { positions } else { &[] }
    }

    /// The signal that reports a motor's arrival there.
    pub fn arrival(&self, position: usize) -> String {
        let (position_name, _) = &self.positions()[position];
        format!("{}_at_{position_name}", self.name)
    }
}

/// In the order of the text.
pub fn steps<S>(items: &[Item<S>]) -> Vec<&Step<S>> {
    let steps_of_items = items.iter().flat_map(|item| match item {
        Item::Step(step) => vec![step],
        Item::Fork(parts) | Item::Choice(parts) => {
            parts.iter().flat_map(|part| steps(part)).collect()
        }
        Item::Loop { body, .. } => steps(body),
    });
    steps_of_items.collect()
}

impl Chart {
    pub fn marks(&self) -> impl Iterator<Item = &Mark> {
        steps(&self.body).into_iter().flat_map(|step| &step.marks)
    }

    /// Those of its timers and its time-outs.
    fn times(&self) -> impl Iterator<Item = TimeLiteral> {
        let of_timers = self.rows.iter().filter_map(|row| match row.kind {
            RowKind::Timer { time } => Some(time),
            _ => None,
        });
        of_timers.chain(self.marks().filter_map(|mark| match mark.demand {
            Demand::Within { time } => Some(time),
            _ => None,
        }))
    }

    /// As [`crate::ladder::Ladder::time_unit`].
    pub fn time_unit(&self) -> Time {
        TimeLiteral::common_unit(self.times())
    }

    pub fn latch_of(&self, row: usize) -> Option<&Latch> {
        self.latches.iter().find(|latch| latch.row == row)
    }

    /// On one line, without comments.
    pub fn text(&self, span: Span) -> String {
        let lines = self.source.excerpt(span).lines().flat_map(|line| line.split('#').next());
        lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }

    /// Such as "time-out at line 12: WITHIN 2s".
    pub fn describe(&self, mark: &Mark) -> String {
        let kind = if let Demand::Within { .. } = mark.demand { "time-out" } else { "condition" };
        format!("{kind} at line {}: {}", self.source.line(mark.span), self.text(mark.span))
    }
}
