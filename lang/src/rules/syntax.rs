//! Rules as written, before names are resolved.

use super::{Comparison, Function, Operator, Value};
use crate::Span;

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
}

impl Expression {
    pub fn number(number: i32, span: Span) -> Self {
        Self { form: Form::Constant(Value::Number(number)), span }
    }

    pub fn binary(left: Self, operator: Operator, right: Self) -> Self {
        let span = left.span.to(right.span);
        Self { form: Form::Binary(Box::new(left), operator, Box::new(right)), span }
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
