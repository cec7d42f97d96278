//! `rulefab convert`

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use rulefab_export::{Format, convert, plcopen};
use rulefab_files::tell;
use rulefab_lang::ladder::Ladder;
use rulefab_lang::{Source, chart};

use crate::results::{Outcome, Written};
use crate::usage::BadUsage;

#[derive(Args)]
pub struct Arguments {
    /// A `.lad` listing, PLCopen `.xml`, or a `.chart`
    file: PathBuf,
    /// The ladder to write; its name ends in `.lad` or `.xml`
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(Arguments { file, output }: &Arguments) -> Result<Outcome> {
    let format = match &*Source::extension(&output.to_string_lossy()) {
        "lad" => Format::Listing,
        "xml" => Format::Xml,
        _ => bail!(BadUsage("the name of the output must end in .lad or .xml".into())),
    };
    let ladder = match &*Source::extension(&file.to_string_lossy()) {
        "lad" | "xml" => Ladder::parse(Source::read(file)?)?,
        "chart" => chart::parse(Source::read(file)?)?.ladder(),
        _ => bail!(
            "{} is not a ladder or a chart: its name must end in .lad, .xml or .chart",
            file.display()
        ),
    };
    ladder.source.warnings(ladder.warnings.clone()).iter().for_each(tell);
    let text = convert(&ladder, format)?;
    if format == Format::Xml {
        ladder.source.warnings(plcopen::differences(&ladder)).iter().for_each(tell);
    }
    Ok(Outcome::new(Written::write(output, &text)?))
}
