//! Rules as written, before names are resolved.

use super::{Comparison, Function, Operator, Value};
use crate::{Problem, Span};

#[derive(Clone, Debug)]
pub struct Clause {
    pub heads: Vec<Atom>,
    pub body: Formula,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Atom {
    pub name: String,
    pub arguments: Vec<Expression>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Formula {
    Atom(Atom),
    Compare(Expression, Comparison, Expression),
    Truth(bool, Span),
    Not(Box<Formula>),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

#[derive(Clone, Debug)]
pub struct Expression {
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Form {
    Variable(String),
    Wildcard,
    Constant(Value),
    Binary(Box<Expression>, Operator, Box<Expression>),
    Aggregate(Function, Box<Expression>, Box<Formula>),
    /// What can be read and not computed, with the reason. The text may yet turn out to be a sentence.
    Refused(Problem),
}

impl Expression {
    pub fn number(number: i32, span: Span) -> Self {
        Self { form: Form::Constant(Value::Number(number)), span }
    }

    /// Applies the operators from left to right.
    pub fn chain(first: Self, rest: impl IntoIterator<Item = (Operator, Self)>) -> Self {
        rest.into_iter().fold(first, |left, (operator, right)| {
            let span = left.span.to(right.span);
            Self { form: Form::Binary(Box::new(left), operator, Box::new(right)), span }
        })
    }

    pub fn aggregate(function: Function, value: Self, body: Formula, span: Span) -> Self {
        Self { form: Form::Aggregate(function, Box::new(value), Box::new(body)), span }
    }

    fn each_atom(&mut self, visit: &mut impl FnMut(&mut Atom)) {
        match &mut self.form {
            Form::Binary(left, _, right) => {
                left.each_atom(visit);
                right.each_atom(visit);
            }
            Form::Aggregate(_, value, body) => {
                value.each_atom(visit);
                body.each_atom(visit);
            }
            _ => {}
        }
    }

    /// The variables outside aggregates.
    pub fn names(&self) -> Vec<&str> {
        match &self.form {
            Form::Variable(name) => vec![name],
            Form::Binary(left, _, right) => [left.names(), right.names()].concat(),
            _ => Vec::new(),
        }
    }
}

impl Formula {
    pub fn each_atom(&mut self, visit: &mut impl FnMut(&mut Atom)) {
        match self {
            Formula::Atom(atom) => {
                for argument in &mut atom.arguments {
                    argument.each_atom(visit);
                }
                visit(atom);
            }
            Formula::Compare(left, _, right) => {
                left.each_atom(visit);
                right.each_atom(visit);
            }
            Formula::Truth(..) => {}
            Formula::Not(inner) => inner.each_atom(visit),
            Formula::All(parts) | Formula::Any(parts) => {
                for part in parts {
                    part.each_atom(visit);
                }
            }
        }
    }
}

/// The text of a string between double quotes.
pub fn unquote(quoted: &str) -> String {
    let mut text = String::new();
    let mut letters = quoted[1..quoted.len() - 1].chars();
    while let Some(letter) = letters.next() {
        if letter != '\\' {
            text.push(letter);
            continue;
        }
        match letters.next() {
            Some('t') => text.push('\t'),
            Some('n') => text.push('\n'),
            Some('r') => text.push('\r'),
            Some(same @ ('"' | '\\' | '\'')) => text.push(same),
            other => text.extend(Some('\\').into_iter().chain(other)),
        }
    }
    text
}
