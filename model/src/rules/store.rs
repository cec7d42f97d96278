//! The facts known so far, in the order in which they became known.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};

use rulefab_lang::rules::{Facts, RelationId, Row, Value};

/// Past this many rows looked at, a program is taken never to settle.
const MOST_VISITS: u64 = 1 << 29;

pub struct Store {
    tables: Vec<Table>,
    total: usize,
    visits: Cell<u64>,
}

#[derive(Clone, Default)]
struct Table {
    /// For each row, how many facts were known before it.
    ages: BTreeMap<Row, usize>,
    rows: Vec<Row>,
    /// The positions in `rows` that have a value in a column.
    holding: HashMap<(usize, Value), Vec<usize>>,
}

impl Store {
    pub fn new(facts: &Facts) -> Self {
        let mut store =
            Self { tables: vec![Table::default(); facts.len()], total: 0, visits: Cell::new(0) };
        for (relation, rows) in facts.iter().enumerate() {
            for row in rows {
                store.insert(relation, row.clone());
            }
        }
        store
    }

    pub fn insert(&mut self, relation: RelationId, row: Row) {
        let table = &mut self.tables[relation];
        if !table.ages.contains_key(&row) {
            table.ages.insert(row.clone(), self.total);
            self.total += 1;
            for place in row.iter().cloned().enumerate() {
                table.holding.entry(place).or_default().push(table.rows.len());
            }
            table.rows.push(row);
        }
    }

    pub fn size(&self, relation: RelationId) -> usize {
        self.tables[relation].rows.len()
    }

    pub fn total(&self) -> usize {
        self.total
    }

    pub fn age(&self, relation: RelationId, row: &Row) -> usize {
        self.tables[relation].ages[row]
    }

    pub fn rows(&self, relation: RelationId) -> &[Row] {
        &self.tables[relation].rows
    }

    /// The rows from position `first` on that might hold the `known` values.
    pub fn candidates<'a>(
        &'a self,
        relation: RelationId,
        known: &[Option<&Value>],
        first: usize,
    ) -> impl Iterator<Item = &'a Row> + use<'a> {
        let table = &self.tables[relation];
        let lists = known.iter().enumerate().filter_map(|(column, value)| {
            Some(table.holding.get(&(column, (*value)?.clone())).map_or(&[][..], Vec::as_slice))
        });
        let (listed, unlisted) = match lists.min_by_key(|list| list.len()) {
            Some(list) => (&list[list.partition_point(|&at| at < first)..], &[][..]),
            None => (&[][..], &table.rows[first..]),
        };
        let rows = listed.iter().map(|&at| &table.rows[at]).chain(unlisted);
        rows.inspect(|_| self.visits.set(self.visits.get() + 1))
    }

    pub fn is_overworked(&self) -> bool {
        self.visits.get() > MOST_VISITS
    }

    pub fn into_facts(self) -> Facts {
        self.tables.into_iter().map(|table| table.rows.into_iter().collect()).collect()
    }
}
