//! Why a fact does not hold, down to the inputs.

use std::collections::BTreeSet;

use rulefab_lang::rules::*;

use super::explain::{Explanation, Givens, leaf, listed, values};
use super::proof::{DEEPEST_PROOF, Prover};
use super::search::{Bindings, Extended, Search, term_value, usages};
use super::{Fault, Knowledge};

/// A rule may fail for many bindings; these are enough to see why.
const FAILURES_SHOWN: usize = 4;
/// In a recursion, each missing fact may lack several others.
const MOST_FOLLOWED: usize = 200;

pub struct Refuter<'a> {
    known: &'a Knowledge<'a>,
    givens: &'a dyn Givens,
    prover: Prover<'a>,
    /// The missing facts whose causes have been sought.
    followed: BTreeSet<String>,
}

/// The last condition of a rule that any binding reaches.
#[derive(Default)]
struct Furthest {
    condition: usize,
    first_bindings: Vec<Extended>,
    count: usize,
}

impl<'a> Refuter<'a> {
    pub fn new(known: &'a Knowledge<'a>, givens: &'a dyn Givens) -> Self {
        Self { known, givens, prover: Prover::new(known, givens), followed: BTreeSet::new() }
    }

    pub fn refute(&mut self, pattern: &Atom) -> Result<Explanation, Fault> {
        let fact = self.known.filled(pattern, &[], &[]);
        self.followed.insert(fact.clone());
        let mut because = self.causes(pattern, &[], 0)?;
        if because.is_empty() {
            because.push(leaf("it is not given, and no rule in use concludes it".into()));
        }
        Ok(Explanation { text: format!("{fact} does not hold"), because })
    }

    /// Why nothing gives `atom`, and where each rule that could conclude it fails.
    fn causes(
        &mut self,
        atom: &Atom,
        bindings: &Bindings,
        depth: usize,
    ) -> Result<Vec<Explanation>, Fault> {
        let terms = atom.terms.iter().map(|term| term_value(term, bindings).cloned());
        let terms = terms.map(|value| value.map_or(Term::Any, Term::Constant)).collect();
        let silent = self.givens.silence(&Atom { terms, ..atom.clone() });
        let mut causes: Vec<_> = silent.into_iter().map(leaf).collect();
        for (rule, start) in self.known.candidates(atom, bindings) {
            let (usages, mut furthest) = (usages(rule), Furthest::default());
            furthest.seek(&Search::new(&self.known.store, &usages), &rule.body, 0, start)?;
            if let Some(condition) = rule.body.get(furthest.condition) {
                causes.extend(self.failure(rule, condition, &furthest, depth)?);
            }
        }
        Ok(causes)
    }

    fn failure(
        &mut self,
        rule: &Rule,
        condition: &Condition,
        Furthest { first_bindings: reached, count, .. }: &Furthest,
        depth: usize,
    ) -> Result<Vec<Explanation>, Fault> {
        let (known, mut because) = (self.known, Vec::<Explanation>::new());
        match &condition.test {
            // The user wrote one rule, so its hidden parts speak for it.
            Test::Present(atom) if known.program.relations[atom.relation].role == Role::Kept => {
                return self.causes(atom, &reached[0], depth);
            }
            Test::Chosen(atom, _) if known.rows(atom, &reached[0])?.is_empty() => {
                return self.causes(atom, &reached[0], depth);
            }
            Test::Chosen(..) => {
                let kept = known.rows(&rule.head, &vec![None; rule.variables.len()])?;
                because.extend(
                    kept.iter()
                        .map(|row| leaf(format!("it kept {}", listed(&rule.variables, row)))),
                );
            }
            _ => {
                for bindings in reached {
                    let reason = self.why_not(rule, condition, bindings, depth)?;
                    if !because
                        .iter()
                        .any(|earlier| earlier.text == reason.text.trim_end_matches(AS_ABOVE))
                    {
                        because.push(reason);
                    }
                }
                let more = count - reached.len();
                because.extend(
                    (more > 0).then(|| leaf(format!("and so for {more} more combinations"))),
                );
            }
        }
        let (line, written) = (known.program.source.line(rule.span), known.written(condition));
        let not = if matches!(condition.test, Test::Absent(_)) { "not " } else { "" };
        Ok(vec![Explanation {
            text: format!("the rule at line {line} fails at: {not}{written}"),
            because,
        }])
    }

    fn why_not(
        &mut self,
        rule: &Rule,
        condition: &Condition,
        bindings: &Bindings,
        depth: usize,
    ) -> Result<Explanation, Fault> {
        let known = self.known;
        let is_out_of_range = || {
            let usages = usages(rule);
            Search::new(&known.store, &usages).extend(condition, bindings).is_err()
        };
        let with_values = |text: &str| leaf(format!("{text}{}", values(rule, condition, bindings)));
        Ok(match &condition.test {
            Test::Present(atom) => self.missing(atom, bindings, &rule.variables, depth + 1)?,
            Test::Absent(atom) => {
                let row = &known.rows(atom, bindings)?[0];
                let proof = self.prover.prove(atom.relation, row, depth + 1)?;
                Explanation { text: format!("there is the fact: {}", proof.text), ..proof }
            }
            _ if is_out_of_range() => with_values("its result is out of range"),
            Test::Aggregate(_) => with_values("it has no facts to range over"),
            _ => with_values("it is false"),
        })
    }

    fn missing(
        &mut self,
        atom: &Atom,
        bindings: &Bindings,
        names: &[String],
        depth: usize,
    ) -> Result<Explanation, Fault> {
        let fact = self.known.filled(atom, bindings, names);
        let text = format!("there is no fact: {fact}");
        let is_derived = self.known.candidates(atom, bindings).next().is_some();
        Ok(if is_derived && self.followed.contains(&fact) {
            leaf(text + AS_ABOVE)
        } else if is_derived && (depth >= DEEPEST_PROOF || self.followed.len() >= MOST_FOLLOWED) {
            leaf(text + "  (ask for this fact to go on)")
        } else {
            self.followed.extend(is_derived.then_some(fact));
            Explanation { text, because: self.causes(atom, bindings, depth)? }
        })
    }
}

const AS_ABOVE: &str = "  (as above)";

impl Furthest {
    fn seek(
        &mut self,
        search: &Search,
        body: &[Condition],
        at: usize,
        bindings: Extended,
    ) -> Result<(), Fault> {
        let extended = match body.get(at).map(|condition| search.extend(condition, &bindings)) {
            // There was no fault, so a later condition is false too.
            None | Some(Err(Fault::OutOfRange(_))) => Vec::new(),
            Some(extended) => extended?,
        };
        if at > self.condition {
            *self = Self { condition: at, ..Self::default() };
        }
        if at == self.condition {
            self.count += 1;
            self.first_bindings.extend((self.count <= FAILURES_SHOWN).then_some(bindings));
        }
        extended.into_iter().try_for_each(|bindings| self.seek(search, body, at + 1, bindings))
    }
}
