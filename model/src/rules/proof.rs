//! Traces a fact back to the rules and the given facts that it follows from.

use std::collections::BTreeSet;

use rulefab_lang::rules::*;

use super::explain::{Explanation, Givens, leaf, values};
use super::search::{Bindings, Extended, Search, usages};
use super::{Fault, Knowledge};

/// A proof by recursion can be as deep as its facts are many.
pub const DEEPEST_PROOF: usize = 40;

pub struct Prover<'a> {
    known: &'a Knowledge<'a>,
    givens: &'a dyn Givens,
    proved: BTreeSet<(RelationId, Row)>,
}

impl<'a> Prover<'a> {
    pub fn new(known: &'a Knowledge<'a>, givens: &'a dyn Givens) -> Self {
        Self { known, givens, proved: BTreeSet::new() }
    }

    pub fn prove(
        &mut self,
        relation: RelationId,
        row: &Row,
        depth: usize,
    ) -> Result<Explanation, Fault> {
        let Knowledge { program, store, given, .. } = self.known;
        let fact = program.relations[relation].fact(row);
        if store.age(relation, row) < *given {
            return Ok(leaf(format!("{fact}  ({})", self.givens.source(relation, row))));
        }
        let (rule, bindings) = self.derivation(relation, row)?;
        let line = program.source.line(rule.span);
        Ok(if rule.body.is_empty() {
            leaf(format!("{fact}  (stated at line {line})"))
        } else if depth >= DEEPEST_PROOF {
            leaf(format!("{fact}  (ask for this fact to go on)"))
        } else if !self.proved.insert((relation, row.clone())) {
            leaf(format!("{fact}  (as above)"))
        } else {
            Explanation {
                text: format!("{fact}  (rule at line {line})"),
                because: self.premises(rule, &bindings, depth)?,
            }
        })
    }

    /// A rule and bindings that conclude the fact from older ones, so that no proof is circular.
    fn derivation(&self, relation: RelationId, row: &Row) -> Result<(&'a Rule, Extended), Fault> {
        let store = &self.known.store;
        let fact = Atom {
            relation,
            terms: row.iter().cloned().map(Term::Constant).collect(),
            span: Default::default(),
        };
        for (rule, start) in self.known.candidates(&fact, &[]) {
            let mut found = None;
            Search::new(store, &usages(rule)).for_each_match(
                &rule.body,
                &start,
                &mut |bindings| {
                    let mut older = found.is_none();
                    for condition in &rule.body {
                        if let (true, Test::Present(atom)) = (older, &condition.test) {
                            older = store.age(atom.relation, &self.oldest(atom, bindings)?)
                                < store.age(relation, row);
                        }
                    }
                    if older {
                        found = Some(bindings.to_vec());
                    }
                    Ok(())
                },
            )?;
            if let Some(bindings) = found {
                return Ok((rule, bindings));
            }
        }
        unreachable!("a rule stored this fact")
    }

    fn oldest(&self, atom: &Atom, bindings: &Bindings) -> Result<Row, Fault> {
        let rows = self.known.rows(atom, bindings)?.into_iter();
        Ok(rows
            .min_by_key(|row| self.known.store.age(atom.relation, row))
            .expect("the condition holds"))
    }

    fn premises(
        &mut self,
        rule: &Rule,
        bindings: &Bindings,
        depth: usize,
    ) -> Result<Vec<Explanation>, Fault> {
        let known = self.known;
        let mut premises = Vec::new();
        for condition in &rule.body {
            match &condition.test {
                Test::Present(atom) | Test::Chosen(atom, _) => {
                    let row = self.oldest(atom, bindings)?;
                    if known.program.relations[atom.relation].role == Role::Fact {
                        premises.push(self.prove(atom.relation, &row, depth + 1)?);
                    } else {
                        let (inner, bindings) = self.derivation(atom.relation, &row)?;
                        premises.extend(self.premises(inner, &bindings, depth)?);
                    }
                    if let Test::Chosen(..) = condition.test {
                        let count = known.store.size(atom.relation);
                        premises.push(leaf(format!(
                            "{} chose this among {count}",
                            known.written(condition)
                        )));
                    }
                }
                Test::Absent(atom) => premises
                    .push(leaf(format!("not {}", known.filled(atom, bindings, &rule.variables)))),
                _ => premises
                    .push(leaf(known.written(condition) + &values(rule, condition, bindings))),
            }
        }
        Ok(premises)
    }
}
