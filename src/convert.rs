//! `rulefab convert`

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::Args;
use rulefab_lang::Source;
use rulefab_lang::ladder::{Ladder, listing, plcopen};

use crate::outcome::{BadUsage, Outcome};
use crate::results;

#[derive(Args)]
pub struct Arguments {
    /// A ladder: a `.lad` listing, or PLCopen `.xml`
    file: PathBuf,
    /// The ladder to write; its name ends in `.lad` or `.xml`
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(Arguments { file, output }: &Arguments) -> Result<Outcome> {
    let write = match output.extension().and_then(|extension| extension.to_str()) {
        Some("lad") => listing::write,
        Some("xml") => plcopen::write,
        _ => bail!(BadUsage("the name of the output must end in .lad or .xml".into())),
    };
    let is_ladder = file.extension().is_some_and(|it| it == "lad" || it == "xml");
    ensure!(is_ladder, "{} is not a ladder: its name must end in .lad or .xml", file.display());
    let is_input =
        file.canonicalize().is_ok_and(|own| output.canonicalize().is_ok_and(|it| it == own));
    ensure!(!is_input, BadUsage("the output would replace the ladder itself".into()));
    let ladder = Ladder::parse(Source::read(file)?)?;
    ladder.warnings.iter().for_each(|it| eprintln!("{}", ladder.source.warning(it.clone())));
    results::deliver_file(output, &write(&ladder))
}
