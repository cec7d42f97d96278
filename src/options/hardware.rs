//! The options that fix sizes of the hardware.

use anyhow::{Context, Result};
use clap::Args;
use rulefab_compile::rules::{Options, Size};

use super::Input;
use crate::Procedure;

#[derive(Args)]
pub struct Hardware {
    /// How many join units work side by side
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u8).range(1..=4))]
    join_units: u8,
    /// Fix a size that `check` lists, such as `rows=1022` or `value-bits=16`
    #[arg(long = "size", value_name = "NAME=N", value_parser = parse_size)]
    sizes: Vec<(Size, usize)>,
}

impl Hardware {
    pub fn options(&self, input: &Input, procedures: &[Procedure]) -> Options {
        Options {
            join_units: self.join_units.into(),
            sizes: self.sizes.iter().copied().collect(),
            cores: input.cores(),
            ..usual_options(procedures)
        }
    }
}

pub fn usual_options(procedures: &[Procedure]) -> Options {
    Options {
        procedures: procedures.iter().map(|procedure| procedure.hardware).collect(),
        ..Options::default()
    }
}

fn parse_size(text: &str) -> Result<(Size, usize)> {
    let (name, value) = text.split_once('=').context("write it as NAME=N")?;
    let (size, value): (Size, _) = (name.parse()?, value.parse()?);
    size.check(value)?;
    Ok((size, value))
}
