//! The five workloads: their decisions against software, their cost, and how fast they simulate.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use rulefab_compile::board::byte_port_lines;
use rulefab_compile::rules::{Compiled, Options, compile};
use rulefab_hdl::board::BoardBlueprint;
use rulefab_hdl::rules::RuleEngine;
use rulefab_lang::Source;
use rulefab_lang::rules::{Facts, Program, Value, datalog, facts};
use rulefab_sim::rules::{Driver, Run, Verdict, simulate};
use rulefab_sim::{Bench, Engine, Setup};

use crate::{build, clips, compiled_datalog, example};

/// Software is timed by its best of so many decisions.
pub const RUNS: usize = 2000;
const SIMULATOR_TIME: Duration = Duration::from_secs(2);

pub type Rows = Vec<Vec<i32>>;

#[derive(Clone)]
pub struct Workload {
    pub name: String,
    pub stream_bound: String,
    pub program: Program,
    pub facts: Facts,
}

pub fn print_decisions(all: &[Workload]) -> Result<()> {
    table(
        "Decisions",
        "cycles | stream bound | fmax, MHz | logic cells | block RAMs | µs at 100 MHz | Ascent, µs | CLIPS, µs",
        all,
        decision,
    )?;
    table("Cycles by join units", "1 | 2 | 3 | 4 | gain from 1 to 2 | from 1 to 4", all, scaling)
}

pub fn print_simulators(all: &[Workload]) -> Result<()> {
    table("Simulated cycles a second", "native | verilator | icarus", all, simulators)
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
    fn compile(&self, join_units: usize) -> Result<Compiled> {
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

fn decision(workload: &Workload) -> Result<String> {
    let (cycles, results) = workload.simulate(2)?;
    // The build fails unless it meets its clock.
    let built = build(
        &BoardBlueprint { payload: workload.compile(2)?.payload(), modbus: None },
        &byte_port_lines(),
    )?;
    let mut row = format!(
        "{cycles} | {} | {:.1} | {} | {} | {:.1}",
        workload.stream_bound,
        built.fmax_mhz,
        built.logic_cells,
        built.block_rams,
        cycles as f64 / f64::from(built.clock_mhz)
    );
    for (time, mut found) in [compiled_datalog::measure(workload)?, clips::measure(workload)?] {
        for (id, expected) in numbers(&results).iter().enumerate() {
            let relation = &workload.program.relations[id];
            found[id].sort();
            ensure!(
                relation.outputs.is_empty() || found[id] == *expected,
                "a rival disagrees on {}",
                relation.name
            );
        }
        row += &format!(" | {:.1}", time.as_secs_f64() * 1e6);
    }
    Ok(row)
}

fn scaling(workload: &Workload) -> Result<String> {
    let cycles = Options::JOIN_UNITS
        .map(|units| Ok(workload.simulate(units)?.0))
        .collect::<Result<Vec<_>>>()?;
    let cells: String = cycles.iter().map(|cycles| format!("{cycles} | ")).collect();
    let [to_two, to_four] = [1, 3].map(|it| cycles[0] as f64 / cycles[it] as f64);
    Ok(format!("{cells}{to_two:.2} | {to_four:.2}"))
}

fn simulators(workload: &Workload) -> Result<String> {
    let compiled = workload.compile(2)?;
    let beats = compiled.encode(&workload.facts)?;
    let speed = |engine| {
        let design = RuleEngine::new(&compiled.sizes, &compiled.image);
        let mut driver = Driver::new(Bench::new(design, &Setup { engine, ..Setup::default() })?)?;
        let start = Instant::now();
        while start.elapsed() < SIMULATOR_TIME {
            driver.decide(&beats)?;
        }
        let speed = driver.bench.cycles() as f64 / start.elapsed().as_secs_f64();
        driver.bench.finish()?;
        Ok(format!("{speed:.0}"))
    };
    Ok([Engine::Native, Engine::Verilator, Engine::Icarus]
        .map(speed)
        .into_iter()
        .collect::<Result<Vec<_>>>()?
        .join(" | "))
}
