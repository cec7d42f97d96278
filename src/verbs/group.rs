//! `rulefab group`

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use rulefab_files as files;
use rulefab_lang::project::Monitoring;
use rulefab_view::diagnosis::coupling_table;

use crate::Procedure;
use crate::options::{Grouping, read, with_ladders};
use crate::results::Outcome;
use crate::results::groups::Groups;
use crate::usage::BadUsage;

/// The table grows with the square of these.
const MOST_OUTPUTS_IN_A_TABLE: usize = 200;

#[derive(Args)]
pub struct Arguments {
    /// A ladder, a chart, or a project that has some
    file: PathBuf,
    #[command(flatten)]
    grouping: Grouping,
    /// Draw the coupling table
    #[arg(short, long, value_name = "FILE.svg")]
    output: Option<PathBuf>,
}

pub fn run(
    Arguments { file, grouping, output }: &Arguments,
    procedures: &[Procedure],
) -> Result<Outcome> {
    let project = with_ladders(read(file, procedures, Monitoring::Blind)?, file)?;
    let grouped = grouping.apply(&project)?;
    let names = grouped.names();
    let couplings = (names.len() <= MOST_OUTPUTS_IN_A_TABLE).then(|| grouped.couplings());
    if let Some(path) = output {
        let couplings = couplings.as_ref().context(BadUsage(format!(
            "a table has at most {MOST_OUTPUTS_IN_A_TABLE} outputs: choose some with --outputs"
        )))?;
        files::write(
            path,
            coupling_table(&names, &grouped.groups(), couplings, grouping.measure()),
        )?;
    }
    Ok(Outcome::new(Groups::new(&grouped, couplings.as_deref(), grouping.measure())))
}
