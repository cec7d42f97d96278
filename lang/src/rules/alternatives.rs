//! Puts a formula in disjunctive normal form: alternatives, each a list of literals that must all
//! hold.

use super::Comparison;
use super::syntax::{Atom, Expression, Formula};
use crate::Span;
use crate::limits::MOST_CONDITIONS;

pub const MOST_ALTERNATIVES: usize = 4096;

#[derive(Clone, Copy)]
pub enum Literal<'a> {
    Present(&'a Atom),
    Absent(&'a Atom),
    Compare(&'a Expression, Comparison, &'a Expression),
    Never(Span),
}

impl<'a> Literal<'a> {
    /// The variables outside aggregates.
    pub fn names(self) -> Vec<&'a str> {
        match self {
            Literal::Present(atom) | Literal::Absent(atom) => {
                atom.arguments.iter().flat_map(Expression::names).collect()
            }
            Literal::Compare(left, _, right) => [left.names(), right.names()].concat(),
            Literal::Never(_) => Vec::new(),
        }
    }
}

/// `None` if there are more than [`MOST_ALTERNATIVES`], or one has more than [`MOST_CONDITIONS`].
pub fn alternatives(formula: &Formula) -> Option<Vec<Vec<Literal<'_>>>> {
    expand(formula, true)
}

fn expand(formula: &Formula, holds: bool) -> Option<Vec<Vec<Literal<'_>>>> {
    let only = |literal| Some(vec![vec![literal]]);
    match (formula, holds) {
        (Formula::Not(inner), _) => expand(inner, !holds),
        (Formula::Atom(atom), true) => only(Literal::Present(atom)),
        (Formula::Atom(atom), false) => only(Literal::Absent(atom)),
        (Formula::Compare(left, how, right), true) => only(Literal::Compare(left, *how, right)),
        (Formula::Compare(left, how, right), false) => {
            only(Literal::Compare(left, opposite(*how), right))
        }
        (Formula::Truth(truth, _), _) if *truth == holds => Some(vec![Vec::new()]),
        (Formula::Truth(_, span), _) => only(Literal::Never(*span)),
        (Formula::Any(parts), true) | (Formula::All(parts), false) => {
            parts.iter().try_fold(Vec::new(), |mut so_far, part| {
                so_far.extend(expand(part, holds)?);
                (so_far.len() <= MOST_ALTERNATIVES).then_some(so_far)
            })
        }
        (Formula::All(parts), true) | (Formula::Any(parts), false) => {
            parts.iter().try_fold(vec![Vec::new()], |starts, part| {
                let ends = expand(part, holds)?;
                let joined = starts
                    .iter()
                    .flat_map(|start| ends.iter().map(|end| [&start[..], end].concat()));
                let longest =
                    |alternatives: &[Vec<_>]| alternatives.iter().map(Vec::len).max().unwrap_or(0);
                (starts.len() * ends.len() <= MOST_ALTERNATIVES
                    && longest(&starts) + longest(&ends) <= MOST_CONDITIONS)
                    .then(|| joined.collect())
            })
        }
    }
}

fn opposite(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Equal => Comparison::Unequal,
        Comparison::Unequal => Comparison::Equal,
        Comparison::Less => Comparison::AtLeast,
        Comparison::AtLeast => Comparison::Less,
        Comparison::Greater => Comparison::AtMost,
        Comparison::AtMost => Comparison::Greater,
    }
}
