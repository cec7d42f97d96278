//! `rulefab check`

use anyhow::Result;
use clap::Args;
use rulefab_compile::rules::Size;
use serde_json::{Value, json};

use crate::arguments::{Hardware, Input};
use crate::outcome::Outcome;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    hardware: Hardware,
}

pub fn run(arguments: &Arguments) -> Result<Outcome> {
    let (program, compiled, basis) = arguments.input.compile(&arguments.hardware)?;
    let (join_units, block_rams) = (compiled.sizes.join_units, compiled.sizes.block_rams());
    let sizes = Size::ALL.map(|size| (size.name(), size.of(&compiled.sizes)));

    let mut text = format!("{}: no errors\n{basis}\n", program.source.name);
    for (name, value) in
        [("join units", join_units), ("block RAMs", block_rams)].iter().chain(&sizes)
    {
        text += &format!("  {name:<14}{value:>7}\n");
    }
    let json = json!({ "join_units": join_units, "block_rams": block_rams, "sizes": Value::from_iter(sizes) });
    Ok(Outcome::done(text, json))
}
