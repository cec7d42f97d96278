//! Prints the tables of docs/figures.md.

mod boards;
mod clips;
mod compiled_datalog;
mod controllers;
mod diagnosis;
mod ladders;
mod sequencers;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use rulefab_compile::board::{Hosted, byte_port_lines, pin_lines};
use rulefab_compile::project::CompiledProject;
use rulefab_compile::rules::{Compiled, Options, compile};
use rulefab_hdl::board::{BoardBlueprint, PinLine};
use rulefab_hdl::modbus::Parity;
use rulefab_hdl::rules::RuleEngine;
use rulefab_lang::Source;
use rulefab_lang::project::Project;
use rulefab_lang::rules::{Facts, Program, Value, datalog, facts};
use rulefab_sim::rules::{Driver, Run, Verdict, simulate};
use rulefab_sim::{Bench, Engine, Setup};
use rulefab_synth::{Board, Report, Target};

/// Software is timed by its best of so many decisions.
const RUNS: usize = 2000;
const SIMULATOR_TIME: Duration = Duration::from_secs(2);
const BOARD: Board = Board::ALCHITRY_CU;

type Print = fn() -> Result<()>;
type Rows = Vec<Vec<i32>>;

struct Workload {
    name: String,
    stream_bound: String,
    program: Program,
    facts: Facts,
}

/// The arguments name the parts to measure. Without any, all are.
fn main() -> Result<()> {
    let parts: [(&str, Print); 7] = [
        ("workloads", decisions),
        ("controllers", controllers::print),
        ("sequencers", sequencers::print),
        ("ladders", ladders::print),
        ("diagnosis", diagnosis::print),
        ("boards", boards::print),
        ("simulators", || {
            table(
                "Simulated cycles a second",
                "native | verilator | icarus",
                &workloads()?,
                simulators,
            )
        }),
    ];
    let wanted: Vec<_> = std::env::args().skip(1).collect();
    let names = parts.map(|it| it.0);
    ensure!(wanted.iter().all(|it| names.contains(&&**it)), "the parts are {}", names.join(", "));
    parts
        .into_iter()
        .filter(|it| wanted.is_empty() || wanted.iter().any(|name| name == it.0))
        .try_for_each(|it| it.1())
}

fn example(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(path)
}

fn decisions() -> Result<()> {
    let workloads = workloads()?;
    table(
        "Decisions",
        "cycles | stream bound | µs at 100 MHz | Ascent, µs | CLIPS, µs",
        &workloads,
        decision,
    )?;
    table("Cycles by join units", "1 | 2 | 3 | 4 | gain from 1 to 2", &workloads, scaling)?;
    table(
        "Area and clock",
        "fmax, MHz | logic cells | block RAMs | value bits | rows",
        &workloads,
        area,
    )
}

fn table(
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

fn workloads() -> Result<Vec<Workload>> {
    let root = example("workloads");
    let index = std::fs::read_to_string(root.join("index.tsv"))?;
    let read = |line: &str| {
        let cells: Vec<_> = line.split('\t').collect();
        let [name, .., stream_bound] = cells[..] else { bail!("a short line in index.tsv") };
        let program = datalog::parse(Source::read(&root.join(format!("{name}/{name}.dl")))?)?;
        let facts = facts::read(&program, &root.join(name).join("facts"), 32)?;
        Ok(Workload { name: name.into(), stream_bound: stream_bound.into(), program, facts })
    };
    index.lines().skip(1).map(read).collect()
}

impl Workload {
    fn compile(&self, join_units: usize) -> Result<Compiled> {
        compile(&self.program, Some(&self.facts), &Options { join_units, ..Options::default() })
    }

    fn simulate(&self, join_units: usize) -> Result<(u64, Facts)> {
        match simulate(&self.program, &self.compile(join_units)?, &self.facts, &Setup::default())? {
            Run { cycles, verdict: Verdict::Matches(results), .. } => Ok((cycles, results)),
            run => bail!("{:?}", run.verdict),
        }
    }
}

fn numbers(facts: &Facts) -> Vec<Rows> {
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
    let mut row = format!(
        "{cycles} | {} | {:.1}",
        workload.stream_bound,
        cycles as f64 / f64::from(BOARD.clock_mhz)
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
    Ok(format!("{cells}{:.2}", cycles[0] as f64 / cycles[1] as f64))
}

fn build(blueprint: &BoardBlueprint, lines: &[PinLine]) -> Result<Report> {
    let target = Target::from(BOARD);
    rulefab_synth::build(
        &target.sources(blueprint, lines)?,
        &target,
        tempfile::tempdir()?.path(),
        &|_| (),
    )
}

fn build_project(
    project: &Project,
    compiled: &CompiledProject,
    has_modbus: bool,
) -> Result<Report> {
    let serial = Target::from(BOARD).serial(1, 115_200, Parity::Even)?;
    let blueprint = match has_modbus {
        true => Hosted::project(project, compiled, BOARD.clock_mhz)?.blueprint(serial),
        false => BoardBlueprint { payload: compiled.payload(project), modbus: None },
    };
    build(&blueprint, &pin_lines(project))
}

fn area(workload: &Workload) -> Result<String> {
    let compiled = workload.compile(2)?;
    let (built, sizes) = (
        build(&BoardBlueprint { payload: compiled.payload(), modbus: None }, &byte_port_lines())?,
        compiled.sizes,
    );
    Ok(format!(
        "{:.1} | {} | {} | {} | {}",
        built.fmax_mhz, built.logic_cells, built.block_rams, sizes.value_bits, sizes.rows
    ))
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
