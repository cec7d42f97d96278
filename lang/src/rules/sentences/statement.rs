//! The statements of a `.rules` file, as written.

use crate::rules::syntax::{Atom, Formula};
use crate::{FlagWrite, Signal, Span};

#[derive(Clone, Debug)]
pub struct Identifier {
    pub text: String,
    pub span: Span,
}

/// A sentence is an atom whose name is its text, with `<_>` for each slot.
pub enum Statement {
    Input(Signal, Atom),
    Output(Signal, Option<FlagWrite>, Atom),
    Memory(usize, Atom),
    Group { name: Identifier, trigger: Identifier },
    Rule(Box<WrittenRule>),
}

/// A `FACT` is a rule without conditions.
pub struct WrittenRule {
    pub conditions: Formula,
    pub conclusions: Vec<(Action, Atom)>,
    pub keep: Option<Keep>,
    pub span: Span,
}

/// What is done with a concluded sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    Infer,
    Command,
    Remember,
    Forget,
}

pub struct Keep {
    pub order: Option<Order>,
    pub method: Method,
    pub variables: Vec<Identifier>,
    pub span: Span,
}

/// How a `KEEP` ranks its rows.
pub struct Order {
    pub variable: Identifier,
    /// From the greatest down.
    pub descending: bool,
}

pub enum Method {
    OneForEach,
    OneToOne,
    Custom(Identifier),
}

impl Action {
    pub const ALL: [Action; 4] = [Action::Infer, Action::Command, Action::Remember, Action::Forget];

    /// What is written before the sentence.
    pub fn prefix(self) -> &'static str {
        match self {
            Action::Infer => "",
            Action::Command => "COMMAND ",
            Action::Remember => "REMEMBER ",
            Action::Forget => "FORGET ",
        }
    }
}
