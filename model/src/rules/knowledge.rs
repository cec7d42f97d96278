//! The least set of facts that some rules leave unchanged.

use std::collections::BTreeSet;

use rulefab_lang::rules::{Facts, Program, Row, Rule, Test};

use super::Fault;
use super::search::{Search, term_value};
use super::store::Store;

/// Past this many derived facts, a program is taken never to settle.
const MOST_FACTS: usize = 1 << 20;

pub struct Knowledge<'a> {
    pub(super) program: &'a Program,
    pub(super) rules: Vec<&'a Rule>,
    pub(super) store: Store,
    /// How many facts were there before any rule.
    pub(super) given: usize,
}

impl<'a> Knowledge<'a> {
    pub fn of_all_rules(program: &'a Program, given: &Facts) -> Result<Self, Fault> {
        Self::new(program, &Vec::from_iter(0..program.rules.len()), given)
    }

    pub(super) fn new(program: &'a Program, rules: &[usize], given: &Facts) -> Result<Self, Fault> {
        let (rules, store) =
            (rules.iter().map(|&id| &program.rules[id]).collect(), Store::new(given));
        let mut known = Self { program, rules, given: store.total(), store };
        for rules in known.strata() {
            // Each round uses only combinations that hold a fact of the round before.
            let mut old: Option<Vec<usize>> = None;
            while old != Some(known.store.sizes()) {
                let sizes = known.store.sizes();
                rules.iter().try_for_each(|rule| known.apply(rule, old.as_deref()))?;
                old = Some(sizes);
            }
        }
        Ok(known)
    }

    pub fn into_facts(self) -> Facts {
        self.store.into_facts()
    }

    /// Adds what `rule` concludes. The first `old` rows of each relation have been tried together.
    fn apply(&mut self, rule: &Rule, old: Option<&[usize]>) -> Result<(), Fault> {
        let searches = match old {
            None => vec![None],
            Some(old) => (rule.body.iter())
                .filter_map(|condition| match &condition.test {
                    Test::Present(atom) if self.store.size(atom.relation) > old[atom.relation] => {
                        Some(Some((atom, old[atom.relation])))
                    }
                    _ => None,
                })
                .collect(),
        };
        let within = |facts: usize| {
            if facts > MOST_FACTS { Err(Fault::NeverSettles(rule.span)) } else { Ok(()) }
        };
        for only_new in searches {
            let mut found = BTreeSet::new();
            let search = Search { store: &self.store, only_new };
            search.each(&rule.body, &vec![None; rule.variables.len()], &mut |bindings| {
                let values = rule.head.terms.iter().map(|term| term_value(term, bindings).cloned());
                found.insert(values.collect::<Option<Row>>().expect("the head is bound"));
                within(found.len())
            })?;
            found.into_iter().for_each(|row| self.store.insert(rule.head.relation, row));
        }
        within(self.store.total() - self.given)
    }

    /// Groups the rules so that whatever one negates, aggregates or chooses from is complete in an
    /// earlier group.
    fn strata(&self) -> Vec<Vec<&'a Rule>> {
        let mut stratum = vec![0; self.program.relations.len()];
        let mut before = Vec::new();
        while stratum != before {
            before.clone_from(&stratum);
            for Rule { head, body, .. } in &self.rules {
                for condition in body {
                    let gap = usize::from(!matches!(condition.test, Test::Present(_)));
                    let after =
                        condition.test.atoms().map(|atom| stratum[atom.relation] + gap).max();
                    stratum[head.relation] = stratum[head.relation].max(after.unwrap_or(0));
                }
            }
        }
        let mut groups = vec![Vec::new(); stratum.iter().max().map_or(0, |last| last + 1)];
        self.rules.iter().for_each(|rule| groups[stratum[rule.head.relation]].push(*rule));
        groups
    }
}
