//! Why a fact holds, or why it does not, in the program's own words.

use std::collections::BTreeSet;
use std::fmt;

use rulefab_lang::rules::*;
use serde::Serialize;

use super::search::{Bindings, Extended, Search, term_value, unify};
use super::{Fault, Knowledge};

/// A statement, and what it rests on. Its fields are keys of `explain --json`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Explanation {
    pub text: String,
    pub because: Vec<Explanation>,
}

/// Speaks for the facts that no rule makes.
pub trait Givens {
    /// Where such a fact came from.
    fn source(&self, relation: RelationId, row: &Row) -> String;
    /// For each thing that could give a fact that fits the pattern, why it does not.
    fn silence(&self, pattern: &Atom) -> Vec<String>;
}

pub(super) fn leaf(text: String) -> Explanation {
    Explanation { text, because: Vec::new() }
}

impl<'a> Knowledge<'a> {
    pub(super) fn rows(&self, atom: &Atom, bindings: &Bindings) -> Result<Vec<Row>, Fault> {
        let fitting = Search::new(&self.store, &[]).fitting(atom, bindings, usize::MAX)?;
        let mut rows: Vec<_> = fitting.into_iter().map(|(row, _)| row.clone()).collect();
        rows.sort();
        Ok(rows)
    }

    /// The atom with the values known, and names for the rest.
    pub(super) fn filled(&self, atom: &Atom, bindings: &Bindings, names: &[String]) -> String {
        let slots = atom.terms.iter().map(|term| match (term_value(term, bindings), term) {
            (Some(value), _) => value.written(),
            (None, Term::Variable(variable)) if !names[*variable].is_empty() => {
                names[*variable].clone()
            }
            _ => "_".into(),
        });
        self.program.relations[atom.relation].phrase(slots)
    }

    pub(super) fn written(&self, condition: &Condition) -> String {
        self.program.source.excerpt(condition.span).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The rules that could conclude `atom`, each with the values that this gives its variables.
    pub(super) fn candidates(
        &self,
        atom: &Atom,
        bindings: &Bindings,
    ) -> impl Iterator<Item = (&'a Rule, Extended)> {
        self.rules.iter().filter(|rule| rule.head.relation == atom.relation).filter_map(|&rule| {
            let known = rule.head.terms.iter().zip(&atom.terms);
            let (terms, row) = known
                .filter_map(|(term, wanted)| {
                    Some((term.clone(), term_value(wanted, bindings)?.clone()))
                })
                .unzip();
            Some((
                rule,
                unify(
                    &Atom { terms, ..rule.head.clone() },
                    &row,
                    &vec![None; rule.variables.len()],
                )?,
            ))
        })
    }
}

/// Such as `, with w = 3, s = 1`.
pub(super) fn values(rule: &Rule, condition: &Condition, bindings: &Bindings) -> String {
    let variables: BTreeSet<_> = condition.test.variables().into_iter().collect();
    let known = variables.into_iter().filter_map(|variable| {
        let name = Some(rule.variables[variable].as_str()).filter(|name| !name.is_empty());
        Some((name.unwrap_or("the result").to_owned(), bindings[variable].clone()?))
    });
    let (names, row): (Vec<_>, Row) = known.unzip();
    if names.is_empty() { String::new() } else { format!(", with {}", listed(&names, &row)) }
}

pub(super) fn listed(names: &[String], row: &Row) -> String {
    names
        .iter()
        .zip(row)
        .map(|(name, value)| format!("{name} = {}", value.written()))
        .collect::<Vec<_>>()
        .join(", ")
}

impl Explanation {
    fn write(&self, f: &mut fmt::Formatter, depth: usize) -> fmt::Result {
        writeln!(f, "{}{}", "  ".repeat(depth), self.text)?;
        self.because.iter().try_for_each(|reason| reason.write(f, depth + 1))
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write(f, 0)
    }
}
