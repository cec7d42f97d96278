//! A checked rule program: all that the model and the compiler share.

use std::fmt;
use std::sync::Arc;

use super::Procedure;
use crate::{Source, Span};

/// An index into [`Program::relations`].
pub type RelationId = usize;
/// An index into [`Rule::variables`].
pub type Variable = usize;

#[derive(Clone, Debug)]
pub struct Program {
    pub source: Source,
    pub relations: Vec<Relation>,
    /// A fact written in the program is a rule without conditions.
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
pub struct Relation {
    pub name: String,
    /// The text before, between and after the values of a fact.
    pub wording: Vec<String>,
    pub role: Role,
    pub span: Span,
    /// `None` for a column that nothing in the program gives a kind.
    pub columns: Vec<Option<Kind>>,
    pub inputs: Vec<FactFile>,
    pub outputs: Vec<FactFile>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Fact,
    Command,
    /// What is to be remembered, or forgotten.
    MemoryChange,
    /// The bindings that a procedure chooses from, and those that it keeps.
    Candidates,
    Kept,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FactFile {
    pub name: String,
    pub delimiter: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    Symbol,
}

/// Numbers order by size and symbols by their bytes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Number(i32),
    Symbol(Arc<str>),
}

/// One conclusion and the conditions that must all hold for it.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Holds no [`Term::Any`].
    pub head: Atom,
    /// In an order that gives each variable its value before it is needed.
    pub body: Vec<Condition>,
    /// The name of each variable; empty for one that stands for an expression.
    pub variables: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub test: Test,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Test {
    Present(Atom),
    Absent(Atom),
    /// With `Equal`, a side that is a variable without a value takes that of the other side.
    Compare(Expression, Comparison, Expression),
    Aggregate(Aggregate),
    /// Holds for the facts that the procedure keeps. It is the only condition of its rule, which
    /// concludes them as they are.
    Chosen(Atom, Procedure),
}

#[derive(Clone, Debug)]
pub struct Atom {
    pub relation: RelationId,
    pub terms: Vec<Term>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Variable(Variable),
    Constant(Value),
    Any,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expression {
    Variable(Variable),
    Constant(Value),
    Binary(Box<Expression>, Operator, Box<Expression>),
}

/// Folds `value` over every combination of facts that satisfies `body`.
#[derive(Clone, Debug)]
pub struct Aggregate {
    /// Gets its value here and nowhere else.
    pub result: Variable,
    pub function: Function,
    pub value: Expression,
    pub body: Vec<Condition>,
    /// The variables that take their values from outside. The others are its own.
    pub outer: Vec<Variable>,
}

/// A count is the sum of 1. The least and the greatest of nothing do not exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Sum,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Program {
    /// The atom that has variable `c` in each column `c`.
    pub fn whole(&self, relation: RelationId, span: Span) -> Atom {
        Atom {
            relation,
            terms: (0..self.relations[relation].columns.len()).map(Term::Variable).collect(),
            span,
        }
    }
}

impl Role {
    /// No sentence names such a relation.
    pub fn is_hidden(self) -> bool {
        matches!(self, Role::Candidates | Role::Kept)
    }
}

impl Relation {
    /// A fact as the program would write it, with this text for its values.
    pub fn phrase(&self, values: impl IntoIterator<Item = String>) -> String {
        let mut values = values.into_iter();
        self.wording
            .iter()
            .flat_map(|piece| [piece.clone()].into_iter().chain(values.next()))
            .collect()
    }

    pub fn fact(&self, row: &[Value]) -> String {
        self.phrase(row.iter().map(Value::written))
    }
}

impl Value {
    /// As in a program: a symbol has quotes.
    pub fn written(&self) -> String {
        match self {
            Value::Number(number) => number.to_string(),
            Value::Symbol(symbol) => {
                format!("\"{}\"", symbol.replace('\\', "\\\\").replace('"', "\\\""))
            }
        }
    }

    pub fn kind(&self) -> Kind {
        match self {
            Value::Number(_) => Kind::Number,
            Value::Symbol(_) => Kind::Symbol,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Number(number) => number.fmt(f),
            Value::Symbol(symbol) => symbol.fmt(f),
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Kind::Number => "number",
            Kind::Symbol => "symbol",
        })
    }
}

impl Comparison {
    /// The comparison that holds with its sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Comparison::Less => Comparison::Greater,
            Comparison::Greater => Comparison::Less,
            Comparison::AtMost => Comparison::AtLeast,
            Comparison::AtLeast => Comparison::AtMost,
            same => same,
        }
    }
}

impl Atom {
    /// Whether no constant tells the two apart.
    pub fn may_equal(&self, other: &Atom) -> bool {
        let differs =
            |pair: (&Term, &Term)| matches!(pair, (Term::Constant(a), Term::Constant(b)) if a != b);
        self.relation == other.relation && !self.terms.iter().zip(&other.terms).any(differs)
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.terms.iter().filter_map(|term| match term {
            Term::Variable(variable) => Some(*variable),
            _ => None,
        })
    }
}

impl Expression {
    /// The variables and constants, from left to right.
    pub fn leaves(&self) -> Vec<&Expression> {
        match self {
            Expression::Binary(left, _, right) => [left.leaves(), right.leaves()].concat(),
            leaf => vec![leaf],
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.leaves().into_iter().filter_map(|leaf| match leaf {
            Expression::Variable(variable) => Some(*variable),
            _ => None,
        })
    }
}

impl Test {
    /// The variables that it shares with the conditions beside it.
    pub fn variables(&self) -> Vec<Variable> {
        match self {
            Test::Present(atom) | Test::Absent(atom) | Test::Chosen(atom, _) => {
                atom.variables().collect()
            }
            Test::Compare(left, _, right) => left.variables().chain(right.variables()).collect(),
            Test::Aggregate(aggregate) => [&aggregate.outer[..], &[aggregate.result]].concat(),
        }
    }

    /// This test and, for an aggregate, all those inside it.
    pub fn with_inner(&self) -> Vec<&Test> {
        let mut tests = vec![self];
        if let Test::Aggregate(aggregate) = self {
            tests.extend(aggregate.body.iter().flat_map(|inner| inner.test.with_inner()));
        }
        tests
    }

    /// Whether it adds, subtracts or multiplies, and so may have a result out of range.
    pub fn computes(&self) -> bool {
        let is_operation = |side: &Expression| matches!(side, Expression::Binary(..));
        self.with_inner().into_iter().any(|test| match test {
            Test::Compare(left, _, right) => is_operation(left) || is_operation(right),
            Test::Aggregate(aggregate) => {
                aggregate.function == Function::Sum || is_operation(&aggregate.value)
            }
            _ => false,
        })
    }

    /// Every atom that it reads.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.with_inner().into_iter().filter_map(|test| match test {
            Test::Present(atom) | Test::Absent(atom) | Test::Chosen(atom, _) => Some(atom),
            _ => None,
        })
    }
}

impl Rule {
    /// Every atom that its conditions read.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.body.iter().flat_map(|condition| condition.test.atoms())
    }
}
