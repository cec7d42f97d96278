//! Delivers the results of `run` and `sim`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use rulefab_files as files;
use rulefab_lang::rules::{Facts, Program, Relation, Row, Value, facts};
use rulefab_view::Table;
use serde_json::json;

use crate::options::input::{CONTROLLER, DATALOG, only_for};
use crate::options::loaded::Loaded;
use rulefab_export::TraceFile;

#[derive(Args)]
pub struct Destination {
    /// Write each output relation of a `.dl` program to its file in this folder, rather than print it
    #[arg(short = 'D', long = "output-dir", value_name = "DIR")]
    folder: Option<PathBuf>,
    /// Write a trace of a controller's outputs
    #[arg(long, value_name = "CSV")]
    pub trace: Option<PathBuf>,
}

impl Destination {
    pub fn check(&self, loaded: &Loaded) -> Result<()> {
        match loaded {
            Loaded::Datalog(_) => only_for(CONTROLLER, "--trace", self.trace.is_some()),
            _ => only_for(DATALOG, "-D", self.folder.is_some()),
        }
    }

    pub fn trace_file(&self, signals: &[String]) -> Result<TraceFile> {
        TraceFile::create(self.trace.as_deref(), signals)
    }

    /// Writes the files, or else returns the text to print.
    pub fn deliver(&self, program: &Program, results: &Facts) -> Result<String> {
        let Some(folder) = self.folder.as_deref().filter(|folder| *folder != Path::new("-")) else {
            return Ok(to_text(program, results));
        };
        for (relation, rows) in outputs(program, results) {
            for file in &relation.outputs {
                files::write(&folder.join(&file.name), facts::format(rows, &file.delimiter))?;
            }
        }
        Ok(String::new())
    }
}

pub fn to_text(program: &Program, results: &Facts) -> String {
    outputs(program, results)
        .map(|(relation, rows)| format!("{}:\n{}\n", relation.name, facts::format(rows, "\t")))
        .collect()
}

pub fn to_json(program: &Program, results: &Facts) -> serde_json::Value {
    let value = |value: &Value| match value {
        Value::Number(number) => json!(number),
        Value::Symbol(symbol) => json!(**symbol),
    };
    let row = |row: &Row| row.iter().map(value).collect::<serde_json::Value>();
    let relations = outputs(program, results);
    relations
        .map(|(relation, rows)| {
            (relation.name.clone(), rows.iter().map(row).collect::<serde_json::Value>())
        })
        .collect()
}

pub fn to_table(program: &Program, results: &Facts) -> Table {
    let facts = outputs(program, results)
        .flat_map(|(relation, rows)| rows.iter().map(|row| vec![relation.fact(row)]));
    Table { title: "Results".into(), header: vec!["fact"], rows: facts.collect() }
}

fn outputs<'a>(
    program: &'a Program,
    results: &'a Facts,
) -> impl Iterator<Item = (&'a Relation, &'a std::collections::BTreeSet<Row>)> {
    program.relations.iter().zip(results).filter(|(relation, _)| !relation.outputs.is_empty())
}
