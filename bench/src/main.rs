//! Prints the tables of docs/figures.md.

mod boards;
mod clips;
mod compiled_datalog;
mod controllers;
mod decisions;
mod diagnosis;
mod ladders;
mod other_facts;
mod sequencers;
mod workload;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use rulefab_compile::board::{Hosted, pinned_ports};
use rulefab_compile::project::CompiledProject;
use rulefab_hdl::board::{BoardBlueprint, PinnedPort};
use rulefab_lang::project::Project;
use rulefab_synth::ModbusSettings;
use rulefab_synth::{Board, Report, Target};

const BOARD: Board = Board::ALCHITRY_CU;

type Print = fn() -> Result<()>;

/// The arguments name the parts to measure. Without any, all are.
fn main() -> Result<()> {
    let parts: [(&str, Print); 8] = [
        ("workloads", || decisions::print_decisions(&workload::all()?)),
        ("facts", || other_facts::print(&workload::all()?)),
        ("controllers", controllers::print),
        ("sequencers", sequencers::print),
        ("ladders", ladders::print),
        ("diagnosis", diagnosis::print),
        ("boards", boards::print),
        ("simulators", || decisions::print_simulators(&workload::all()?)),
    ];
    let wanted: Vec<_> = std::env::args().skip(1).collect();
    let names = parts.map(|(name, _)| name);
    ensure!(
        wanted.iter().all(|name| names.contains(&&**name)),
        "the parts are {}",
        names.join(", ")
    );
    for (part, print) in parts {
        if wanted.is_empty() || wanted.iter().any(|name| name == part) {
            print()?;
        }
    }
    Ok(())
}

fn example(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(path)
}

fn build(blueprint: &BoardBlueprint, ports: &[PinnedPort]) -> Result<Report> {
    let target = Target::from(BOARD);
    rulefab_synth::build(
        &target.sources(blueprint, ports)?,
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
    let serial = Target::from(BOARD).serial(ModbusSettings::USUAL)?;
    let blueprint = match has_modbus {
        true => Hosted::project(project, compiled, BOARD.clock_mhz)?.blueprint(serial),
        false => BoardBlueprint { payload: compiled.payload(project), modbus: None },
    };
    build(&blueprint, &pinned_ports(project))
}
