//! `rulefab draw`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use rulefab_lang::project::Monitoring;
use rulefab_lang::{Source, printable};
use rulefab_view::rules::graph;

use crate::Procedure;
use crate::options::loaded::{Loaded, load};
use crate::results::outcome::{BadUsage, Outcome};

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
    let picture = match load(file, procedures, Monitoring::Blind)? {
        Loaded::Datalog(program) => graph(&program, None)?,
        Loaded::Project(project) => rulefab_view::project::graph(&project),
        Loaded::Controller(controller) => graph(&controller.program, Some(&controller))?,
    };
    Outcome::of_writing(output, &printable(picture))
}
