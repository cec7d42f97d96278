//! The order of joins and the budget that the handlers of one routine share.

use std::cell::Cell;

/// Handlers can grow exponentially with a rule, so they hold at most this many conditions.
const MOST_CONDITIONS: usize = 100_000;

/// What all drafts of one routine share.
pub struct Handling {
    joins: Vec<usize>,
    conditions: Cell<usize>,
}

impl Handling {
    pub fn new(joins: Vec<usize>) -> Self {
        Self { joins, conditions: Cell::new(0) }
    }

    /// Handlers keep the routine's order of joins, so that they find its indexes.
    pub fn turn_of(&self, atom: usize) -> usize {
        self.joins.iter().position(|&joined| joined == atom).expect("the routine joins every atom")
    }

    pub fn has_given_up(&self) -> bool {
        self.conditions.get() > MOST_CONDITIONS
    }

    pub fn count(&self, conditions: usize) {
        self.conditions.set(self.conditions.get() + conditions);
    }
}
