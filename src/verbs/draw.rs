//! `rulefab draw`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use rulefab_lang::project::Monitoring;
use rulefab_lang::{Loaded, Source, printable};
use rulefab_view as view;

use crate::Procedure;
use crate::options::read;
use crate::results::{Outcome, Written};
use crate::usage::BadUsage;

#[derive(Args)]
pub struct Arguments {
    /// A `.rules`, `.dl`, `.steps`, `.lad`, PLCopen `.xml` or `.chart` program, or a `.toml` project
    file: PathBuf,
    #[arg(short, long, value_name = "FILE.svg")]
    output: PathBuf,
}

pub fn run(Arguments { file, output }: &Arguments, procedures: &[Procedure]) -> Result<Outcome> {
    let is_svg = Source::extension(&output.to_string_lossy()) == "svg";
    ensure!(is_svg, BadUsage("the picture is SVG, so its name must end in .svg".into()));
    let picture = match read(file, procedures, Monitoring::Blind)? {
        Loaded::Datalog(program) => view::rules::graph(&program, None)?,
        Loaded::Project(project) => view::picture(&project)?,
    };
    Ok(Outcome::new(Written::write(output, &printable(picture))?))
}
