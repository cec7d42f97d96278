//! Type inference: which columns hold numbers and which symbols. Refuses rules that mix them.

use std::collections::{BTreeMap, BTreeSet};

use super::*;
use crate::{Problem, Span};

/// Looks at each rule once, and again whenever a column of one of its relations gets its kind.
pub fn infer(relations: &mut [Relation], rules: &[Rule]) -> Vec<Problem> {
    let named = |rule: &Rule| {
        BTreeSet::from_iter(rule.atoms().chain([&rule.head]).map(|atom| atom.relation))
    };
    let mut users = vec![Vec::new(); relations.len()];
    for (id, rule) in rules.iter().enumerate() {
        for relation in named(rule) {
            users[relation].push(id);
        }
    }
    let mut round = BTreeSet::from_iter(0..rules.len());
    let mut problems = BTreeMap::new();
    while !round.is_empty() {
        for id in std::mem::take(&mut round) {
            let used = named(&rules[id]).into_iter();
            let before = Vec::from_iter(
                used.map(|relation| (relation, relations[relation].columns.clone())),
            );
            problems.insert(id, infer_rule(relations, &rules[id]).err());
            for (relation, columns) in before {
                if relations[relation].columns != columns {
                    round.extend(&users[relation]);
                }
            }
        }
    }
    problems.into_values().flatten().collect()
}

fn infer_rule(relations: &mut [Relation], rule: &Rule) -> Result<(), Problem> {
    let mut kinds = Kinds { relations, rule, variables: vec![None; rule.variables.len()] };
    loop {
        let before = kinds.variables.clone();
        kinds.body(&rule.body)?;
        kinds.atom(&rule.head)?;
        if kinds.variables == before {
            return Ok(());
        }
    }
}

struct Kinds<'a> {
    relations: &'a mut [Relation],
    rule: &'a Rule,
    variables: Vec<Option<Kind>>,
}

impl Kinds<'_> {
    fn body(&mut self, body: &[Condition]) -> Result<(), Problem> {
        for Condition { test, span } in body {
            match test {
                Test::Present(atom) | Test::Absent(atom) | Test::Chosen(atom, _) => {
                    self.atom(atom)?
                }
                Test::Compare(left, _, right) => {
                    let kind = self.expression(left, None, *span)?;
                    let kind = self.expression(right, kind, *span)?;
                    self.expression(left, kind, *span)?;
                }
                Test::Aggregate(aggregate) => {
                    self.body(&aggregate.body)?;
                    self.expression(&aggregate.value, Some(Kind::Number), *span)?;
                    self.expression(
                        &Expression::Variable(aggregate.result),
                        Some(Kind::Number),
                        *span,
                    )?;
                }
            }
        }
        Ok(())
    }

    fn atom(&mut self, atom: &Atom) -> Result<(), Problem> {
        for (column, term) in atom.terms.iter().enumerate() {
            let value = match term {
                Term::Variable(variable) => Expression::Variable(*variable),
                Term::Constant(value) => Expression::Constant(value.clone()),
                Term::Any => continue,
            };
            let wanted = self.relations[atom.relation].columns[column];
            self.relations[atom.relation].columns[column] =
                self.expression(&value, wanted, atom.span)?;
        }
        Ok(())
    }

    /// The kind of `expression`, which must be the `wanted` one.
    fn expression(
        &mut self,
        expression: &Expression,
        wanted: Option<Kind>,
        span: Span,
    ) -> Result<Option<Kind>, Problem> {
        let found = match expression {
            Expression::Constant(value) => Some(value.kind()),
            Expression::Variable(variable) => {
                self.variables[*variable] = self.variables[*variable].or(wanted);
                self.variables[*variable]
            }
            Expression::Binary(left, _, right) => {
                self.expression(left, Some(Kind::Number), span)?;
                self.expression(right, Some(Kind::Number), span)?
            }
        };
        match (found, wanted) {
            (Some(found), Some(wanted)) if found != wanted => {
                let what = self.describe(expression);
                Err(Problem::new(
                    span,
                    format!("{what} is a {found}, but a {wanted} is needed here"),
                ))
            }
            _ => Ok(found),
        }
    }

    fn describe(&self, expression: &Expression) -> String {
        match expression {
            Expression::Constant(value) => format!("`{value}`"),
            Expression::Variable(variable) if !self.rule.variables[*variable].is_empty() => {
                format!("`{}`", self.rule.variables[*variable])
            }
            _ => "the computed value".to_owned(),
        }
    }
}
