//! The cost of step sequencers: copies of the handshake's drill, each handing on to the next.

use anyhow::Result;
use rulefab_compile::project::compile_project;
use rulefab_compile::rules::Options;
use rulefab_lang::Source;
use rulefab_lang::project::Project;

use crate::{BOARD, build_project};

pub fn print() -> Result<()> {
    println!("## Sequencers\n\n| design | fmax, MHz | logic cells | block RAMs |");
    println!("| --- | ---: | ---: | ---: |");
    let folder = crate::example("handshake");
    let drill = Source::read(&folder.join("drill.steps"))?.text;
    for cores in [2, 4, 8] {
        row(&format!("{cores} cores and the bus"), &ring(&drill, cores)?)?;
    }
    row("the handshake example", &Project::read(&folder.join("project.toml"), &[])?)?;
    println!();
    Ok(())
}

fn ring(program: &str, cores: usize) -> Result<Project> {
    let controllers = (1..=cores).map(|core| {
        let next = core % cores + 1;
        format!("{{ name = 'c{core}', machine = {core}, program = '{next}.steps' }},")
    });
    let file = format!("version = 1\ncontrollers = [{}]", String::from_iter(controllers));
    let read = |name: &str| {
        let next = name.trim_end_matches(".steps");
        Ok(Source::new(name, program.replace("F2 SET 1", &format!("F1 SET {next}"))))
    };
    Ok(Project::parse(Source::new("ring.toml", file), &read)?)
}

fn row(name: &str, project: &Project) -> Result<()> {
    let built = build_project(
        project,
        &compile_project(project, &Options::default(), BOARD.clock_mhz)?,
        false,
    )?;
    println!("| {name} | {:.1} | {} | {} |", built.fmax_mhz, built.logic_cells, built.block_rams);
    Ok(())
}
