//! Chooses the hash indexes and the lists of each relation, and shares out the buckets.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use rulefab_lang::rules::{Program, RelationId};

use super::plan::{Key, Plan, Routine};
use super::statistics::Statistics;
use super::{Options, Size};

/// An index on fewer columns serves a search too, if that costs no more than so many extra rows.
const EXTRA_ROWS_TO_SEARCH: f64 = 2.0;
/// A block RAM holds this many buckets anyway.
const FEWEST_BUCKETS: usize = 256;
/// Up to here, buckets are kept few to save block RAM.
const MOST_KEYS_ON_A_CHIP: f64 = 800.0;

#[derive(Debug)]
pub struct Index {
    pub key: Key,
    pub base: usize,
    pub hash_bits: usize,
}

pub struct Indexes {
    /// For each relation. Every index holds a copy of each fact.
    pub of: Vec<Vec<Index>>,
    /// For each relation, its list or 0.
    pub lists: Vec<usize>,
    pub buckets: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Fill {
    pub rows: usize,
    pub facts: usize,
}

/// What each fact of a relation takes in the engine.
#[derive(Clone, Copy, Debug)]
pub struct Storage {
    pub rows: usize,
    pub is_listed: bool,
    /// It may take a round of its own.
    pub is_recursive: bool,
}

impl Fill {
    pub fn max(self, other: Fill) -> Fill {
        Fill { rows: self.rows.max(other.rows), facts: self.facts.max(other.facts) }
    }
}

impl Indexes {
    pub fn choose(
        program: &Program,
        plans: &[Plan],
        reported: &[RelationId],
        statistics: &Statistics,
        options: &Options,
    ) -> Result<Self> {
        let routines = || plans.iter().flat_map(Plan::routines);
        // Looking for a duplicate is a search by all columns.
        let whole = program
            .relations
            .iter()
            .map(|relation| (0..relation.columns.len()).collect())
            .enumerate();
        let searches = routines().flat_map(Routine::searches).chain(whole);
        let shortest_first: BTreeSet<_> =
            searches.map(|(relation, key): (_, Key)| (key.len(), relation, key)).collect();
        let mut of: Vec<Vec<Index>> = program.relations.iter().map(|_| Vec::new()).collect();
        for (_, relation, key) in shortest_first {
            let group = |key: &Key| statistics.spread(relation, key).group;
            let serves = |index: &Index| {
                covers(&key, &index.key)
                    && !index.key.is_empty()
                    && group(&index.key) <= group(&key) + EXTRA_ROWS_TO_SEARCH
            };
            if !(statistics.is_sampled(relation) && of[relation].iter().any(serves)) {
                of[relation].push(Index { key, base: 0, hash_bits: 0 });
            }
        }
        for (relation, indexes) in of.iter_mut().enumerate() {
            let group = |index: &Index| statistics.spread(relation, &index.key).group;
            indexes
                .sort_by(|a, b| group(a).total_cmp(&group(b)).then(b.key.len().cmp(&a.key.len())));
        }
        let buckets = share_buckets(&mut of, statistics, options)?;
        let swept =
            routines().filter_map(|routine| routine.sweep.as_ref()).map(|sweep| sweep.relation);
        let listed: BTreeSet<_> = swept.chain(reported.iter().copied()).collect();
        let mut lists = vec![0; of.len()];
        for (relation, list) in listed.into_iter().zip(1..) {
            lists[relation] = list;
        }
        Ok(Self { of, lists, buckets })
    }

    /// The rows and the listed facts that relations of these sizes take.
    pub fn fill(&self, sizes: impl IntoIterator<Item = usize>) -> Fill {
        let mut fill = Fill::default();
        for (relation, size) in sizes.into_iter().enumerate() {
            fill.rows += size * self.of[relation].len();
            fill.facts += size * usize::from(self.lists[relation] != 0);
        }
        fill
    }

    pub fn storage(&self, plans: &[Plan]) -> Vec<Storage> {
        let recursions = plans.iter().flat_map(|plan| &plan.stages).filter(|stage| stage.repeats);
        let recursive: BTreeSet<_> = recursions
            .flat_map(|stage| &stage.routines)
            .map(|routine| routine.conclusion)
            .collect();
        let storage = (0..self.of.len()).map(|relation| Storage {
            rows: self.of[relation].len(),
            is_listed: self.lists[relation] != 0,
            is_recursive: recursive.contains(&relation),
        });
        storage.collect()
    }

    /// The index with the shortest chains for a search by `key`. The first serves all columns.
    pub fn serving(&self, relation: RelationId, key: &Key) -> &Index {
        self.of[relation]
            .iter()
            .find(|index| covers(key, &index.key))
            .expect("each search has an index")
    }
}

fn covers(key: &Key, part: &Key) -> bool {
    part.iter().all(|column| key.contains(column))
}

/// Greedy: keeps doubling the most crowded index that there is room for. Returns the number of buckets.
fn share_buckets(
    of: &mut [Vec<Index>],
    statistics: &Statistics,
    options: &Options,
) -> Result<usize> {
    let mut keys_and_indexes = Vec::new();
    for (relation, indexes) in of.iter_mut().enumerate() {
        keys_and_indexes.extend(
            indexes.iter_mut().map(|index| (statistics.spread(relation, &index.key).keys, index)),
        );
    }
    let keys = keys_and_indexes.iter().map(|(keys, _)| keys).sum::<f64>();
    let keys = keys * if keys <= MOST_KEYS_ON_A_CHIP { 1.25 } else { 2.5 };
    let buckets = options
        .size(Size::Buckets)
        .unwrap_or((keys as usize).next_power_of_two().max(FEWEST_BUCKETS));
    ensure!(
        buckets >= keys_and_indexes.len(),
        "the program needs at least {} buckets: raise `--size buckets`",
        keys_and_indexes.len()
    );

    let mut spare = buckets - keys_and_indexes.len();
    let load = |(keys, index): &(f64, &mut Index)| keys / (1 << index.hash_bits) as f64;
    while let Some((_, index)) = (keys_and_indexes.iter_mut())
        .filter(|(_, index)| !index.key.is_empty() && 1 << index.hash_bits <= spare)
        .max_by(|a, b| load(a).total_cmp(&load(b)))
    {
        spare -= 1 << index.hash_bits;
        index.hash_bits += 1;
    }
    // The largest first, so that each starts at a multiple of its size.
    keys_and_indexes.sort_by_key(|(_, index)| std::cmp::Reverse(index.hash_bits));
    let mut base = 0;
    for (_, index) in keys_and_indexes {
        index.base = base;
        base += 1 << index.hash_bits;
    }
    Ok(buckets)
}
