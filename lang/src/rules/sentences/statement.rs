//! The statements of a `.rules` file, as written.

use crate::rules::syntax::{Atom, Formula};
use crate::{FlagWrite, Signal, Span};

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A sentence is an atom whose name is its text, with `<_>` for each slot.
pub enum Statement {
    Input(Signal, Atom),
    Output(Signal, Option<FlagWrite>, Atom),
    Memory(usize, Atom),
    Group { name: Name, trigger: Name },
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
    /// The variable that orders the rows, and whether from the greatest down.
    pub order: Option<(Name, bool)>,
    pub method: Method,
    pub variables: Vec<Name>,
    pub span: Span,
}

pub enum Method {
    OneForEach,
    OneToOne,
    Custom(Name),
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
