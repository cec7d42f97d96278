//! The abstract domain of the cardinality bounds: how many facts a relation can hold, and which values.

use std::collections::{BTreeMap, BTreeSet};

use rulefab_hdl::rules::hash;

use crate::rules::Encoding;
use crate::rules::indexes::Index;

/// Counts stop here. It is more than any table holds.
pub const COUNTLESS: u64 = 1 << 24;
/// More keys than this are not hashed one by one.
const MOST_KEYS_HASHED: u64 = 4096;

/// Where values come from that are known only at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Input(usize),
    Memory { relation: usize, column: usize },
    Computed { rule: usize, routine: usize, variable: usize },
}

/// The values that a column or a variable can take in one decision.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Domain {
    known: BTreeSet<i32>,
    /// At most so many from each source.
    unknown: BTreeMap<Source, u64>,
}

impl Domain {
    pub fn only(value: i32) -> Self {
        Self { known: [value].into(), ..Self::default() }
    }

    pub fn unknown(source: Source, count: u64) -> Self {
        Self { unknown: [(source, count.min(COUNTLESS))].into(), ..Self::default() }
    }

    pub fn is_known(&self) -> bool {
        self.unknown.is_empty()
    }

    pub fn size(&self) -> u64 {
        self.known.len() as u64 + self.unknown.values().sum::<u64>()
    }

    pub fn include(&mut self, other: &Domain) {
        self.known.extend(&other.known);
        for (source, count) in &other.unknown {
            let most = self.unknown.entry(*source).or_default();
            *most = (*most).max(*count);
        }
    }
}

pub fn combinations<'a>(domains: impl IntoIterator<Item = &'a Domain>) -> u64 {
    domains
        .into_iter()
        .fold(1, |product: u64, domain| product.saturating_mul(domain.size()).min(COUNTLESS))
}

/// An upper bound on the facts of one relation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RelationBound {
    /// How many times a fact can be added. Some of those may be the same fact.
    added: u64,
    pub columns: Vec<Domain>,
}

impl RelationBound {
    pub fn empty(arity: usize) -> Self {
        Self { added: 0, columns: vec![Domain::default(); arity] }
    }

    /// Allows for `count` more facts with values from `domains`.
    pub fn add(&mut self, count: u64, domains: &[Domain]) {
        self.added = (self.added + count.min(combinations(domains))).min(COUNTLESS);
        for (column, domain) in self.columns.iter_mut().zip(domains) {
            column.include(domain);
        }
    }

    /// Allows for every combination of values, as recursion may reach them all.
    pub fn add_any_of(&mut self, domains: &[Domain]) {
        self.add(0, domains);
        self.added = COUNTLESS;
    }

    pub fn rows(&self) -> u64 {
        self.added.min(combinations(&self.columns))
    }

    /// How many facts can share their values in the `key` columns.
    pub fn group(&self, key: &[usize]) -> u64 {
        let others = self.columns.iter().enumerate().filter(|(column, _)| !key.contains(column));
        self.rows().min(combinations(others.map(|(_, domain)| domain)))
    }

    /// How many facts can share a bucket. The hash is an exclusive or, so whatever the unknown
    /// columns hold only moves the known keys to other buckets together.
    pub fn chain(&self, index: &Index, value_bits: usize) -> u64 {
        let known: Vec<_> =
            index.key.iter().copied().filter(|&column| self.columns[column].is_known()).collect();
        if combinations(known.iter().map(|&column| &self.columns[column])) > MOST_KEYS_HASHED {
            return self.rows();
        }
        let mut hashes = vec![0];
        for &column in &known {
            let values = self.columns[column]
                .known
                .iter()
                .filter_map(|&value| Encoding::to_bits(value, value_bits));
            hashes = values
                .flat_map(|value| hashes.iter().map(move |sum| sum ^ hash(column, value)))
                .collect();
        }
        let mut loads = BTreeMap::<u32, u64>::new();
        for sum in hashes {
            *loads.entry(sum % (1 << index.hash_bits)).or_default() += 1;
        }
        self.rows().min(loads.into_values().max().unwrap_or(0) * self.group(&known))
    }
}
