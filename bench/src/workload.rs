//! A Datalog program of the examples, with its facts.

use anyhow::{Context, Result, bail};
use rulefab_compile::rules::{CompiledDatalog, Options, compile};
use rulefab_lang::Source;
use rulefab_lang::rules::{Facts, Program, Value, datalog, facts};
use rulefab_sim::Setup;
use rulefab_sim::rules::{Run, Verdict, simulate};

use crate::example;

/// Software is timed by its best of so many decisions.
pub const RUNS: usize = 2000;

pub type Rows = Vec<Vec<i32>>;

#[derive(Clone)]
pub struct Workload {
    pub name: String,
    pub stream_bound: String,
    pub program: Program,
    pub facts: Facts,
}

pub fn all() -> Result<Vec<Workload>> {
    let root = example("workloads");
    let index = std::fs::read_to_string(root.join("index.tsv"))?;
    let read = |line: &str| {
        let cells: Vec<_> = line.split('\t').collect();
        let [name, .., stream_bound] = cells[..] else { bail!("a short line in index.tsv") };
        let program = datalog::parse(Source::read(&root.join(format!("{name}/{name}.dl")))?)?;
        let (facts, _) = facts::read(&program, &root.join(name).join("facts"), 32)?;
        Ok(Workload { name: name.into(), stream_bound: stream_bound.into(), program, facts })
    };
    index.lines().skip(1).map(read).collect()
}

impl Workload {
    pub fn compile(&self, join_units: usize) -> Result<CompiledDatalog> {
        compile(&self.program, Some(&self.facts), &Options { join_units, ..Options::default() })
    }

    pub fn simulate(&self, join_units: usize) -> Result<(u64, Facts)> {
        match simulate(&self.program, &self.compile(join_units)?, &self.facts, &Setup::default())? {
            Run { cycles, verdict: Verdict::Matches(results), .. } => Ok((cycles, results)),
            run => bail!("{:?}", run.verdict),
        }
    }
}

pub fn numbers(facts: &Facts) -> Vec<Rows> {
    let number = |value: &Value| match value {
        Value::Number(number) => *number,
        Value::Symbol(_) => panic!("the workloads hold numbers only"),
    };
    facts
        .iter()
        .map(|rows| rows.iter().map(|row| row.iter().map(number).collect()).collect())
        .collect()
}

pub fn table(
    title: &str,
    columns: &str,
    workloads: &[Workload],
    row: fn(&Workload) -> Result<String>,
) -> Result<()> {
    println!(
        "## {title}\n\n| workload | {columns} |\n| --- |{}",
        " ---: |".repeat(columns.split('|').count())
    );
    for workload in workloads {
        println!(
            "| {} | {} |",
            workload.name,
            row(workload).with_context(|| workload.name.clone())?
        );
    }
    println!();
    Ok(())
}
