//! What a procedure keeps.

use std::collections::HashSet;

use rulefab_lang::rules::{Exclusion, Procedure, Row};

pub fn keep(procedure: &Procedure, mut rows: Vec<Row>) -> Vec<Row> {
    rows.sort();
    if procedure.descending {
        rows.sort_by(|a, b| b[0].cmp(&a[0]));
    }
    // A row is excluded if a kept one has its values in any of these sets of columns.
    let keys = match &procedure.exclusion {
        Exclusion::AllOf(columns) => vec![columns.clone()],
        Exclusion::AnyOf(columns) => columns.iter().map(|&column| vec![column]).collect(),
        Exclusion::Custom(_, custom) => return keep_by(custom.excludes, rows),
    };
    let mut taken = HashSet::new();
    rows.retain(|row| {
        let values =
            |key: &Vec<usize>| Vec::from_iter(key.iter().map(|&column| row[column].clone()));
        let row_keys = Vec::from_iter(keys.iter().map(values).enumerate());
        let is_kept = row_keys.iter().all(|key| !taken.contains(key));
        taken.extend(row_keys.into_iter().filter(|_| is_kept));
        is_kept
    });
    rows
}

fn keep_by(excludes: fn(&[Row], &Row) -> bool, mut rows: Vec<Row>) -> Vec<Row> {
    let mut kept = Vec::new();
    while !rows.is_empty() {
        kept.push(rows.remove(0));
        rows.retain(|row| !excludes(&kept, row));
    }
    kept
}
