//! The five workloads: their decisions against software, their cost, and how fast they simulate.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use rulefab_compile::board::byte_ports;
use rulefab_compile::rules::Options;
use rulefab_hdl::board::BoardBlueprint;
use rulefab_hdl::rules::RuleEngine;
use rulefab_sim::rules::Driver;
use rulefab_sim::{Bench, Engine, Setup};

use crate::workload::{Workload, numbers, table};
use crate::{build, clips, compiled_datalog};

const SIMULATOR_TIME: Duration = Duration::from_secs(2);

pub fn print_decisions(workloads: &[Workload]) -> Result<()> {
    table(
        "Decisions",
        "cycles | stream bound | fmax, MHz | logic cells | block RAMs | µs at 100 MHz | Ascent, µs | CLIPS, µs",
        workloads,
        decision,
    )?;
    table(
        "Cycles by join units",
        "1 | 2 | 3 | 4 | gain from 1 to 2 | from 1 to 4",
        workloads,
        scaling,
    )
}

pub fn print_simulators(workloads: &[Workload]) -> Result<()> {
    table("Simulated cycles a second", "native | verilator | icarus", workloads, simulators)
}

fn decision(workload: &Workload) -> Result<String> {
    let (cycles, results) = workload.simulate(2)?;
    // The build fails unless it meets its clock.
    let built = build(
        &BoardBlueprint { payload: workload.compile(2)?.payload(), modbus: None },
        &byte_ports(),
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
        .map(|units| workload.simulate(units).map(|(cycles, _)| cycles))
        .collect::<Result<Vec<_>>>()?;
    let cells: String = cycles.iter().map(|cycles| format!("{cycles} | ")).collect();
    let [to_two, to_four] = [1, 3].map(|index| cycles[0] as f64 / cycles[index] as f64);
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
