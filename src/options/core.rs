//! What a core takes from a file, in the place of a board's options.

use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Result, ensure};
use rulefab_compile::project::CompiledProject;
use rulefab_compile::scans_to_settle;
use rulefab_files::tell;
use rulefab_lang::project::Project;
use rulefab_lang::{Loaded, Source};
use rulefab_model::analysis::slowest_path;
use rulefab_sim::CLOCK_MHZ;
use rulefab_synth::ModuleName;

use crate::usage::BadUsage;

/// Sequencers need some cycles in a microsecond, and the longest scan period must fit 32 bits.
const CLOCKS_MHZ: RangeInclusive<u32> = 10..=400;

/// No PLL has to make it. `given` overrides the project's key.
pub fn clock_mhz(given: Option<u32>, loaded: &Loaded) -> Result<u32> {
    let mhz = given.or(loaded.mounting().clock_mhz).unwrap_or(CLOCK_MHZ);
    let (least, most) = CLOCKS_MHZ.into_inner();
    ensure!(
        CLOCKS_MHZ.contains(&mhz),
        BadUsage(format!(
            "a core's clock is {least} to {most} MHz, not {mhz}: give another --clock"
        ))
    );
    Ok(mhz)
}

/// The stem of the file. That of a `project.toml` says nothing, so its folder stands in.
pub fn usual_module(source: &Source) -> ModuleName {
    let file = Path::new(&source.name);
    let is_project = file.file_name().is_some_and(|name| name.eq_ignore_ascii_case("project.toml"));
    let folder = file.with_file_name(".").canonicalize().ok().filter(|_| is_project);
    let name = folder.as_deref().and_then(Path::file_name).or(file.file_stem());
    ModuleName::made_legal(&name.unwrap_or_default().to_string_lossy())
}

pub fn note_board_keys(project: &Project) {
    let mounting = &project.mounting;
    let keys = [
        ("`board`", mounting.board.is_some()),
        ("`shield`", mounting.has_shield),
        ("`debounce`", mounting.debounce.is_some()),
        ("`pins`", !project.pins.is_empty()),
    ];
    let given =
        Vec::from_iter(keys.into_iter().filter_map(|(key, is_given)| is_given.then_some(key)));
    if !given.is_empty() {
        let ports = if project.pins.is_empty() { "" } else { "; each signal in `pins` is a port" };
        tell(format!("note: a core has no board, so it leaves out {}{ports}", given.join(", ")));
    }
}

/// The most scans that a change takes from an input port to an output port.
pub fn response_scans(project: &Project, compiled: &CompiledProject, clock_mhz: u32) -> usize {
    let Some(link) = &compiled.blueprint.link else { return 1 };
    // A signal that a board leaves to Modbus has a port too.
    let mut ported = project.clone();
    ported.pins.retain(|given| !given.pins.is_empty());
    slowest_path(&ported, scans_to_settle(project, link, clock_mhz)).map_or(1, |path| path.scans)
}
