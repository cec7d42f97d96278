//! How many facts the sample has, and how they spread over keys.

use std::cell::RefCell;
use std::collections::HashMap;

use rulefab_lang::rules::RelationId;

use super::plan::{Key, Rows};

/// Assumed of a relation that is empty in the sample.
const ASSUMED_ROWS: f64 = 16.0;
const ASSUMED_VALUES_IN_COLUMN: f64 = 5.0;

pub struct Statistics<'a> {
    rows: &'a [Rows],
    spreads: RefCell<HashMap<(RelationId, Key), Spread>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Spread {
    /// How many different keys there are.
    pub keys: f64,
    /// How many facts share the key of an average fact.
    pub group: f64,
}

impl<'a> Statistics<'a> {
    pub fn new(rows: &'a [Rows]) -> Self {
        Self { rows, spreads: RefCell::default() }
    }

    pub fn is_sampled(&self, relation: RelationId) -> bool {
        !self.rows[relation].is_empty()
    }

    pub fn rows(&self, relation: RelationId) -> f64 {
        if self.is_sampled(relation) { self.rows[relation].len() as f64 } else { ASSUMED_ROWS }
    }

    pub fn spread(&self, relation: RelationId, key: &[usize]) -> Spread {
        if !self.is_sampled(relation) {
            let keys = ASSUMED_VALUES_IN_COLUMN.powi(key.len() as i32).min(ASSUMED_ROWS);
            return Spread { keys, group: ASSUMED_ROWS / keys };
        }
        *self.spreads.borrow_mut().entry((relation, key.to_vec())).or_insert_with(|| {
            let mut groups = HashMap::<Vec<i32>, usize>::new();
            for row in &self.rows[relation] {
                *groups.entry(key.iter().map(|&column| row[column]).collect()).or_default() += 1;
            }
            let pairs: usize = groups.values().map(|size| size * size).sum();
            Spread { keys: groups.len() as f64, group: pairs as f64 / self.rows(relation) }
        })
    }
}
