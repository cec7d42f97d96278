//! Value range analysis: which facts a program can have, for any inputs.
//!
//! It is an abstract interpretation with widening, over small sets of values and intervals. It may
//! allow for facts that never hold, and it misses none.

mod reading;
mod values;
mod warnings;

use std::collections::{BTreeMap, BTreeSet};

use super::*;
use reading::RuleReading;
use values::{Interval, Values};

/// A bit for each group.
type Groups = u32;
const ALL_GROUPS: Groups = Groups::MAX;
/// Facts that have changed in so many rounds are taken to be in a recursion.
const CHANGES_BEFORE_WIDENING: usize = 32;
/// Each reader of a relation looks at each of its rules in every round. Past this, the rules are pooled.
const MOST_PAIRS_TOLD_APART: usize = 20_000;

/// What one rule, memory or input can add to a relation.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Supply {
    columns: Vec<Values>,
    /// The most facts in one decision.
    count: u64,
    groups: Groups,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Supplier {
    Input(usize),
    Rule(usize),
    Memory(usize),
    /// All rules of a relation as one.
    Pool(RelationId),
}

pub struct Ranges<'a> {
    program: &'a Program,
    memories: &'a [Memory],
    /// For each rule.
    groups: Vec<Groups>,
    /// For each relation.
    supplies: Vec<BTreeMap<Supplier, Supply>>,
}

impl<'a> Ranges<'a> {
    pub fn of_program(program: &'a Program) -> Self {
        let mut ranges = Self::new(program, &[], vec![ALL_GROUPS; program.rules.len()]);
        for (relation, supplies) in program.relations.iter().zip(&mut ranges.supplies) {
            if !relation.inputs.is_empty() {
                let columns = relation.columns.iter().map(|&kind| Values::any(kind)).collect();
                supplies.insert(Supplier::Input(0), Supply::new(columns, u64::MAX, ALL_GROUPS));
            }
        }
        ranges.settled()
    }

    pub fn of_controller(controller: &'a Controller) -> Self {
        let mut groups = vec![0; controller.program.rules.len()];
        for (number, group) in controller.groups.iter().enumerate() {
            for &rule in &group.rules {
                groups[rule] |= 1 << number;
            }
        }
        let mut ranges = Self::new(&controller.program, &controller.memories, groups);
        for (number, Input { signal, fact }) in controller.inputs.iter().enumerate() {
            let Some(fact) = fact else { continue };
            let columns = fact.terms.iter().map(|term| match term {
                Term::Constant(value) => Values::only(value),
                _ => Values::between(*signal.range().start(), *signal.range().end()),
            });
            let supply = Supply::new(columns.collect(), 1, ALL_GROUPS);
            ranges.supplies[fact.relation].insert(Supplier::Input(number), supply);
        }
        ranges.settled()
    }

    fn new(program: &'a Program, memories: &'a [Memory], groups: Vec<Groups>) -> Self {
        Self { program, memories, groups, supplies: vec![BTreeMap::new(); program.relations.len()] }
    }

    /// With values of so many bits, a decision faults only where it does with 32.
    pub fn bits_of_results(&self) -> usize {
        let results = (0..self.program.rules.len()).map(|rule| RuleReading::of(self, rule).results);
        let Interval { least, greatest } = results.fold(Interval::default(), Interval::hull);
        (65 - greatest.max(!least).leading_zeros() as usize).min(32)
    }

    fn settled(mut self) -> Self {
        let readers = self.readers();
        let mut pairs = vec![0; readers.len()];
        for Rule { head, .. } in &self.program.rules {
            pairs[head.relation] += readers[head.relation].len();
        }
        let thresholds = thresholds(self.program);
        let mut changes = BTreeMap::<_, usize>::new();
        let mut round: BTreeSet<_> = (0..self.program.rules.len()).map(Supplier::Rule).collect();
        while !round.is_empty() {
            let mut grown = BTreeMap::<_, BTreeSet<_>>::new();
            for supplier in std::mem::take(&mut round) {
                let Some((relation, mut supply)) = self.supply(supplier) else { continue };
                let supplies = &mut self.supplies[relation];
                let is_pooled = pairs[relation] > MOST_PAIRS_TOLD_APART;
                let supplier = if is_pooled { Supplier::Pool(relation) } else { supplier };
                let before = supplies.get(&supplier);
                if let Some(before) = before {
                    supply.include(before);
                }
                if is_pooled {
                    supply = Supply::new(supply.columns, u64::MAX, ALL_GROUPS);
                }
                match before {
                    Some(before) if supply == *before => continue,
                    Some(before) if changes.get(&supplier) > Some(&CHANGES_BEFORE_WIDENING) => {
                        supply.widen(before, &thresholds)
                    }
                    _ => {}
                }
                supplies.insert(supplier, supply);
                grown.entry(relation).or_default().insert(supplier);
            }
            for (relation, suppliers) in grown {
                round.extend(&readers[relation]);
                for supplier in suppliers {
                    *changes.entry(supplier).or_default() += 1;
                }
            }
        }
        self
    }

    /// For each relation.
    fn readers(&self) -> Vec<Vec<Supplier>> {
        let mut readers = vec![Vec::new(); self.supplies.len()];
        for (id, rule) in self.program.rules.iter().enumerate() {
            for atom in rule.atoms() {
                readers[atom.relation].push(Supplier::Rule(id));
            }
        }
        for (id, memory) in self.memories.iter().enumerate() {
            readers[memory.remember].push(Supplier::Memory(id));
        }
        readers
    }

    /// What follows from the supplies so far.
    fn supply(&self, supplier: Supplier) -> Option<(RelationId, Supply)> {
        match supplier {
            Supplier::Input(_) | Supplier::Pool(_) => None,
            Supplier::Rule(id) => Some((
                self.program.rules[id].head.relation,
                RuleReading::of(self, id).conclusion()?,
            )),
            Supplier::Memory(id) => {
                let Memory { relation, remember, capacity, .. } = self.memories[id];
                let mut supplies = self.supplies[remember].values();
                let mut union = supplies.next()?.clone();
                for supply in supplies {
                    union.include(supply);
                }
                Some((relation, Supply::new(union.columns, capacity as u64, ALL_GROUPS)))
            }
        }
    }
}

impl Supply {
    fn new(columns: Vec<Values>, most: u64, groups: Groups) -> Self {
        let combinations = columns.iter().map(Values::count).fold(1, u64::saturating_mul);
        Self { columns, count: most.min(combinations), groups }
    }

    fn include(&mut self, other: &Self) {
        for (column, other) in self.columns.iter_mut().zip(&other.columns) {
            column.include(other);
        }
        self.count = self.count.max(other.count);
    }

    fn widen(&mut self, before: &Self, thresholds: &BTreeSet<i64>) {
        for (now, before) in self.columns.iter_mut().zip(&before.columns) {
            now.widen(before, thresholds);
        }
        if self.count > before.count {
            *self = Self::new(std::mem::take(&mut self.columns), u64::MAX, self.groups);
        }
    }
}

/// Where a growing bound may come to rest: at the end of a width, or at a number that `!=` keeps it from passing.
fn thresholds(program: &Program) -> BTreeSet<i64> {
    let widths = (0..32).flat_map(|bits| [(1 << bits) - 1, -(1 << bits)]);
    let sides = program.rules.iter().flat_map(|rule| &rule.body).flat_map(|condition| {
        match &condition.test {
            Test::Compare(left, Comparison::Unequal, right) => vec![left, right],
            _ => Vec::new(),
        }
    });
    let numbers = sides.filter_map(|side| match side {
        Expression::Constant(Value::Number(number)) => Some(i64::from(*number)),
        _ => None,
    });
    widths.chain(numbers).collect()
}
