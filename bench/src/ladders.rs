//! The scan time and the cost of ladder cores, and how fast they simulate.

use std::time::Instant;

use anyhow::{Result, ensure};
use rulefab_compile::project::{CompiledProject, compile_project};
use rulefab_compile::rules::Options;
use rulefab_lang::ladder::Ladder;
use rulefab_lang::project::Project;
use rulefab_lang::trace::{Moment, Trace};
use rulefab_lang::{Source, Time};
use rulefab_sim::Scenario;
use rulefab_sim::project::simulate;
use rulefab_sim::{Engine, Pace, Setup};

use crate::{BOARD, build_project, example};

pub const HEADER: &str = "| ladder | cores | scan, cycles | fmax, MHz | logic cells | block RAMs |\n| --- | ---: | ---: | ---: | ---: | ---: |";
const MINUTE: Time = Time(60_000_000_000);

pub fn print() -> Result<()> {
    println!("## Ladders\n\n{HEADER}");
    for cores in 1..=4 {
        row("1000 bit instructions in four parts", &parts(4, 50, None)?, cores)?;
    }
    let conveyor = Source::read(&example("conveyor/conveyor.lad"))?;
    row("the conveyor example", &Project::lone(Ladder::parse(conveyor)?.into()), 1)?;

    println!(
        "\n| 200 instructions | scan, cycles | a minute on Verilator, s |\n| --- | ---: | ---: |"
    );
    for (name, timers) in [("bit instructions only", None), ("ten of them timers", Some(4))] {
        let project = parts(1, 40, timers)?;
        let compiled = compile(&project, 1)?;
        minute(&project, &compiled, Time(0))?;
        let start = Instant::now();
        minute(&project, &compiled, MINUTE)?;
        println!("| {name} | {} | {:.1} |", scan_cycles(&compiled), start.elapsed().as_secs_f64());
    }
    println!();
    Ok(())
}

/// Rungs of five instructions, each of which reads what the one before has just written. Every so
/// many end in a timer.
fn parts(count: usize, rungs: usize, timers: Option<usize>) -> Result<Project> {
    let mut text = String::new();
    for part in 0..count {
        text.extend(
            (0..6).map(|index| {
                format!("INPUT in{part}_{index}\nOUTPUT bit{part}_{}\n", rungs - index)
            }),
        );
        for rung in 1..=rungs {
            let (last, other) = (if rung == 1 { rungs } else { rung - 1 }, 1 + rung * 11 % rungs);
            text += &format!(
                "LD bit{part}_{last}\nOR in{part}_{}\nANDNOT bit{part}_{other}\nOR in{part}_{}\n",
                rung % 6,
                rung / 6 % 6
            );
            let is_timer = timers.is_some_and(|every| rung.is_multiple_of(every));
            text += &if is_timer {
                format!("TIMH bit{part}_{rung} #0003\n")
            } else {
                format!("OUT bit{part}_{rung}\n")
            };
        }
    }
    Ok(Project::lone(Ladder::parse(Source::new("parts.lad", text))?.into()))
}

fn compile(project: &Project, cores: usize) -> Result<CompiledProject> {
    compile_project(project, &Options { cores: Some(cores), ..Options::default() }, BOARD.clock_mhz)
}

fn scan_cycles(compiled: &CompiledProject) -> usize {
    compiled.link.as_ref().map_or(0, |link| link.blueprint.scan_cycles())
}

pub fn row(name: &str, project: &Project, cores: usize) -> Result<()> {
    let compiled = compile(project, cores)?;
    let built = build_project(project, &compiled, false)?;
    println!(
        "| {name} | {cores} | {} | {:.1} | {} | {} |",
        scan_cycles(&compiled),
        built.fmax_mhz,
        built.logic_cells,
        built.block_rams
    );
    Ok(())
}

/// The inputs count up, every 50 ms.
fn minute(project: &Project, compiled: &CompiledProject, until: Time) -> Result<()> {
    let row = |count: u64| Moment {
        time: Time(count * 50_000_000),
        values: (0..6).map(|bit| (count >> bit & 1) as i32).collect(),
    };
    let inputs = Trace { signals: Vec::new(), rows: (0..1200).map(row).collect() };
    let setup = Setup { engine: Engine::Verilator, ..Setup::default() };
    let run =
        simulate(project, compiled, Scenario::new(&inputs, Some(until)), Pace::SkipWaits, &setup)?;
    ensure!(run.mismatch.is_none(), "{:?}", run.mismatch);
    Ok(())
}
