//! The examples as `build` makes them, with the Modbus server.

use anyhow::Result;
use rulefab_compile::project::compile_project;
use rulefab_compile::rules::Options;
use rulefab_lang::Source;
use rulefab_lang::project::{Program, Project};
use rulefab_lang::rules::sentences;

use crate::{BOARD, build_project, example};

pub fn print() -> Result<()> {
    println!(
        "## On the board\n\n| example | Modbus | fmax, MHz | logic cells | block RAMs |\n| --- | --- | ---: | ---: | ---: |"
    );
    let dispatch = sentences::parse(Source::read(&example("dispatch/dispatch.rules"))?, &[])?;
    let dispatch = Project::lone(Program::Rules(dispatch));
    row("dispatch", &dispatch, false)?;
    row("dispatch", &dispatch, true)?;
    for name in ["handshake", "press", "drilling", "factory"] {
        row(name, &Project::read(&example(&format!("{name}/project.toml")), &[])?, true)?;
    }
    println!();
    Ok(())
}

fn row(name: &str, project: &Project, has_modbus: bool) -> Result<()> {
    let built = build_project(
        project,
        &compile_project(project, &Options::default(), BOARD.clock_mhz)?,
        has_modbus,
    )?;
    let modbus = if has_modbus { "yes" } else { "no" };
    println!(
        "| {name} | {modbus} | {:.1} | {} | {} |",
        built.fmax_mhz, built.logic_cells, built.block_rams
    );
    Ok(())
}
