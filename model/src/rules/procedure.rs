//! What a procedure keeps.

use rulefab_lang::rules::{Exclusion, Procedure, Row};

pub fn keep(procedure: &Procedure, mut rows: Vec<Row>) -> Vec<Row> {
    rows.sort();
    if procedure.descending {
        rows.sort_by(|a, b| b[0].cmp(&a[0]));
    }
    let mut kept = Vec::new();
    while !rows.is_empty() {
        let first = rows.remove(0);
        kept.push(first.clone());
        rows.retain(|row| !match &procedure.exclusion {
            Exclusion::AllOf(columns) => columns.iter().all(|&column| row[column] == first[column]),
            Exclusion::AnyOf(columns) => columns.iter().any(|&column| row[column] == first[column]),
            Exclusion::Custom(_, custom) => (custom.excludes)(&kept, row),
        });
    }
    kept
}
