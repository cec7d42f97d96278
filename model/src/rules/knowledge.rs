//! The least set of facts that some rules leave unchanged, by semi-naive evaluation of each stratum.

use std::cell::Cell;
use std::collections::{BTreeSet, HashMap};

use rulefab_lang::Span;
use rulefab_lang::rules::{Condition, Facts, Program, RelationId, Row, Rule, Test};

use super::Fault;
use super::search::{Search, term_value, usages};
use super::store::Store;

/// Past this many derived facts, a program is taken never to settle.
const MOST_FACTS: usize = 1 << 20;

pub struct Knowledge<'a> {
    pub(super) program: &'a Program,
    pub(super) rules: Vec<&'a Rule>,
    pub(super) store: Store,
    /// How many facts were there before any rule.
    pub(super) given: usize,
    value_bits: usize,
    /// In a survey, the rules that have had a result out of range.
    overflowed: Option<BTreeSet<Span>>,
}

/// What some rules come to if no fault stops them: a binding that would fault concludes nothing. It
/// bounds what a machine can have met before its first fault, in whatever order it works.
pub struct Survey {
    pub facts: Facts,
    /// The places of the rules that fault on a result out of range.
    pub overflowed: BTreeSet<Span>,
    /// The model has given up, so there are more facts than these.
    pub unsettled: Option<Fault>,
}

impl Survey {
    pub fn new(program: &Program, rules: &[usize], given: &Facts, value_bits: usize) -> Self {
        let blank = Knowledge::blank(program, rules, given, value_bits);
        let mut known = Knowledge { overflowed: Some(BTreeSet::new()), ..blank };
        let unsettled = known.conclude().err();
        Self {
            overflowed: known.overflowed.take().unwrap_or_default(),
            facts: known.into_facts(),
            unsettled,
        }
    }
}

/// Those of `rules` that lead to a `wanted` relation. No other is run, so no other can fault.
pub fn leading_to(
    wanted: impl IntoIterator<Item = RelationId>,
    program: &Program,
    rules: &[usize],
) -> Vec<usize> {
    let mut by_head = vec![Vec::new(); program.relations.len()];
    for &id in rules {
        by_head[program.rules[id].head.relation].push(id);
    }
    let (mut waiting, mut needed) = (Vec::from_iter(wanted), Vec::new());
    while let Some(relation) = waiting.pop() {
        for id in std::mem::take(&mut by_head[relation]) {
            waiting.extend(program.rules[id].atoms().map(|atom| atom.relation));
            needed.push(id);
        }
    }
    needed.sort();
    needed
}

impl<'a> Knowledge<'a> {
    pub(super) fn new(
        program: &'a Program,
        rules: &[usize],
        given: &Facts,
        value_bits: usize,
    ) -> Result<Self, Fault> {
        let mut known = Self::blank(program, rules, given, value_bits);
        known.conclude()?;
        Ok(known)
    }

    fn blank(program: &'a Program, rules: &[usize], given: &Facts, value_bits: usize) -> Self {
        let (rules, store) =
            (rules.iter().map(|&id| &program.rules[id]).collect(), Store::new(given));
        Self { program, rules, given: store.total(), store, value_bits, overflowed: None }
    }

    fn conclude(&mut self) -> Result<(), Fault> {
        self.strata().iter().try_for_each(|rules| self.settle(rules))
    }

    pub fn into_facts(self) -> Facts {
        self.store.into_facts()
    }

    /// Applies each rule once, and again whenever a relation that it reads has grown.
    fn settle(&mut self, rules: &[&Rule]) -> Result<(), Fault> {
        let mut readers = HashMap::<_, Vec<_>>::new();
        for (at, rule) in rules.iter().enumerate() {
            for atom in rule.atoms() {
                readers.entry(atom.relation).or_default().push(at);
            }
        }
        let (mut round, mut tried) = (BTreeSet::from_iter(0..rules.len()), vec![None; rules.len()]);
        while !round.is_empty() {
            for at in std::mem::take(&mut round) {
                let (rule, total) = (rules[at], self.store.total());
                let sizes = rule.body.iter().map(|condition| match &condition.test {
                    Test::Present(atom) => self.store.size(atom.relation),
                    _ => 0,
                });
                let sizes: Vec<_> = sizes.collect();
                match tried[at].replace(sizes.clone()) {
                    None => self.apply(rule, &rule.body, 0)?,
                    // Only combinations with a new fact are new, so the search begins with that.
                    Some(old) => {
                        for grown in (0..sizes.len()).filter(|&index| sizes[index] > old[index]) {
                            let mut body = rule.body.clone();
                            body[..=grown].rotate_right(1);
                            self.apply(rule, &body, old[grown])?;
                        }
                    }
                }
                if self.store.total() > total {
                    round.extend(readers.get(&rule.head.relation).into_iter().flatten());
                }
            }
        }
        Ok(())
    }

    /// Adds what `rule` concludes from `body`, whose first condition skips `old` rows.
    fn apply(&mut self, rule: &Rule, body: &[Condition], old: usize) -> Result<(), Fault> {
        let only_new = body.first().and_then(|first| match &first.test {
            Test::Present(atom) => Some((atom, old)),
            _ => None,
        });
        let within = |facts: usize| {
            if facts > MOST_FACTS { Err(Fault::NeverSettles(rule.span)) } else { Ok(()) }
        };
        let (mut found, usages, overflow) = (BTreeSet::new(), usages(rule), Cell::new(false));
        let mut search = Search::new(&self.store, &usages);
        (search.only_new, search.value_bits) = (only_new, self.value_bits);
        search.overflow = self.overflowed.is_some().then_some(&overflow);
        search.for_each_match(body, &vec![None; rule.variables.len()], &mut |bindings| {
            let values = rule.head.terms.iter().map(|term| term_value(term, bindings).cloned());
            found.insert(values.collect::<Option<Row>>().expect("the head is bound"));
            within(found.len())
        })?;
        if let Some(overflowed) = &mut self.overflowed {
            overflowed.extend(overflow.get().then_some(rule.span));
        }
        for row in found {
            self.store.insert(rule.head.relation, row);
        }
        within(self.store.total() - self.given)
    }

    /// Stratification: whatever a rule negates, aggregates or chooses from is complete in an
    /// earlier stratum.
    fn strata(&self) -> Vec<Vec<&'a Rule>> {
        let mut readers = vec![Vec::new(); self.program.relations.len()];
        for Rule { head, body, .. } in &self.rules {
            for condition in body {
                let gap = usize::from(!matches!(condition.test, Test::Present(_)));
                for atom in condition.test.atoms() {
                    readers[atom.relation].push((head.relation, gap));
                }
            }
        }
        let (mut stratum, mut raised) = (vec![0; readers.len()], Vec::from_iter(0..readers.len()));
        while let Some(relation) = raised.pop() {
            for &(reader, gap) in &readers[relation] {
                if stratum[reader] < stratum[relation] + gap {
                    stratum[reader] = stratum[relation] + gap;
                    raised.push(reader);
                }
            }
        }
        let mut strata = vec![Vec::new(); stratum.iter().max().map_or(0, |last| last + 1)];
        for rule in &self.rules {
            strata[stratum[rule.head.relation]].push(*rule);
        }
        strata
    }
}
