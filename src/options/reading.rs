//! Reads the file that a verb is given.

use std::path::Path;

use anyhow::{Result, bail};
use rulefab_files::tell;
use rulefab_lang::Loaded;
use rulefab_lang::project::{Monitoring, Project};
use rulefab_synth::Board;

use crate::Procedure;

/// Reads and checks a program, and shows its warnings.
pub fn read(file: &Path, procedures: &[Procedure], monitoring: Monitoring) -> Result<Loaded> {
    let procedures: Vec<_> = procedures.iter().map(Procedure::for_parser).collect();
    let loaded = Loaded::read(file, &procedures, monitoring)?;
    if let Loaded::Project(project) = &loaded {
        Board::check_names(project)?;
    }
    loaded.warnings().iter().for_each(tell);
    Ok(loaded)
}

pub fn with_ladders(loaded: Loaded, file: &Path) -> Result<Project> {
    match loaded {
        Loaded::Project(project) if project.ladders().next().is_some() => Ok(*project),
        _ => bail!("{} has no ladder and no chart", file.display()),
    }
}
