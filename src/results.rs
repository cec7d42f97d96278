//! Delivers the output relations of `run` and `sim`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use rulefab_lang::rules::{Facts, Program, Relation, Row, Value, facts};
use serde_json::json;

#[derive(Args)]
pub struct Destination {
    /// Write each output relation to its file in this folder, rather than print it
    #[arg(short = 'D', long = "output-dir", value_name = "DIR")]
    folder: Option<PathBuf>,
}

impl Destination {
    /// Writes the files, or else returns the text to print.
    pub fn deliver(&self, program: &Program, results: &Facts) -> Result<String> {
        let mut text = String::new();
        for (relation, rows) in outputs(program, results) {
            match self.folder.as_deref().filter(|folder| *folder != Path::new("-")) {
                None => text += &format!("{}:\n{}\n", relation.name, facts::format(rows, "\t")),
                Some(folder) => {
                    for file in &relation.outputs {
                        write(&folder.join(&file.name), &facts::format(rows, &file.delimiter))?;
                    }
                }
            }
        }
        Ok(text)
    }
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

fn outputs<'a>(
    program: &'a Program,
    results: &'a Facts,
) -> impl Iterator<Item = (&'a Relation, &'a std::collections::BTreeSet<Row>)> {
    program.relations.iter().zip(results).filter(|(relation, _)| !relation.outputs.is_empty())
}

/// Writes a file, and makes its folder if need be.
pub fn write(path: &Path, text: &str) -> Result<()> {
    let made = path.parent().map_or(Ok(()), fs::create_dir_all);
    made.and_then(|()| fs::write(path, text))
        .with_context(|| format!("cannot write {}", path.display()))
}
