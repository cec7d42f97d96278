//! The output relations of a `.dl` program.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use rulefab_lang::rules::{Facts, Program, Relation, Row, Value, facts};
use rulefab_view::Table;
use serde::{Serialize, Serializer};

use super::Report;

#[derive(Serialize)]
pub struct OutputFacts {
    #[serde(serialize_with = "by_name")]
    outputs: Vec<OutputRelation>,
    /// Then they are not printed.
    #[serde(skip)]
    are_in_files: bool,
}

struct OutputRelation {
    relation: Relation,
    rows: BTreeSet<Row>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Cell<'a> {
    Number(i32),
    Symbol(&'a str),
}

impl OutputFacts {
    pub fn new(program: &Program, results: Facts, are_in_files: bool) -> Self {
        let relations = program.relations.iter().zip(results);
        let outputs = relations
            .filter(|(relation, _)| !relation.outputs.is_empty())
            .map(|(relation, rows)| OutputRelation { relation: relation.clone(), rows });
        Self { outputs: outputs.collect(), are_in_files }
    }

    pub fn to_table(&self) -> Table {
        let facts = self.outputs.iter().flat_map(|OutputRelation { relation, rows }| {
            rows.iter().map(|row| vec![relation.fact(row)])
        });
        Table { title: "Results".into(), header: vec!["fact"], rows: facts.collect() }
    }
}

fn by_name<S: Serializer>(outputs: &[OutputRelation], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(outputs.iter().map(|OutputRelation { relation, rows }| {
        (&relation.name, Vec::from_iter(rows.iter().map(cells)))
    }))
}

fn cells(row: &Row) -> Vec<Cell<'_>> {
    let cells = row.iter().map(|value| match value {
        Value::Number(number) => Cell::Number(*number),
        Value::Symbol(symbol) => Cell::Symbol(symbol),
    });
    cells.collect()
}

impl Report for OutputFacts {}

impl Display for OutputFacts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if !self.are_in_files {
            for OutputRelation { relation, rows } in &self.outputs {
                writeln!(f, "{}:\n{}", relation.name, facts::format(rows, "\t"))?;
            }
        }
        Ok(())
    }
}
