//! The arguments that several verbs share.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;
use rulefab_compile::rules::{Compiled, Options, Size, compile};
use rulefab_lang::Source;
use rulefab_lang::rules::{Facts, Program, datalog, facts};

#[derive(Args)]
pub struct Input {
    /// The program: a Datalog `.dl` file
    file: PathBuf,
    /// The folder of the input facts [default: `facts` beside the program, else the current one]
    #[arg(short = 'F', long = "fact-dir", value_name = "DIR")]
    facts: Option<PathBuf>,
}

impl Input {
    pub fn program(&self) -> Result<Program> {
        match self.file.extension().and_then(|extension| extension.to_str()) {
            Some("dl") => Ok(datalog::parse(Source::read(&self.file)?)?),
            _ => bail!("{} is not a program: its name must end in .dl", self.file.display()),
        }
    }

    fn folder(&self) -> Option<PathBuf> {
        self.facts
            .clone()
            .or_else(|| Some(self.file.with_file_name("facts")).filter(|beside| beside.is_dir()))
    }

    pub fn facts(&self, program: &Program, options: &Options) -> Result<Facts> {
        let folder = self.folder();
        let value_bits = options.size(Size::ValueBits).unwrap_or(32);
        Ok(facts::read(program, folder.as_deref().unwrap_or(Path::new(".")), value_bits)?)
    }

    /// Compiles with the facts as a sample, if there is a folder of them. Also says which it was.
    pub fn compile(&self, hardware: &Hardware) -> Result<(Program, Compiled, String)> {
        let (program, options) = (self.program()?, hardware.options());
        let folder =
            self.folder().filter(|_| program.relations.iter().any(|it| !it.inputs.is_empty()));
        let sample = folder.as_ref().map(|_| self.facts(&program, &options)).transpose()?;
        let compiled = compile(&program, sample.as_ref(), &options)?;
        let basis = folder.map_or("the program alone".into(), |folder| {
            format!("the facts in {}", folder.display())
        });
        Ok((program, compiled, format!("sized for {basis}")))
    }
}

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
    pub fn options(&self) -> Options {
        Options { join_units: self.join_units.into(), sizes: self.sizes.iter().copied().collect() }
    }
}

fn parse_size(text: &str) -> Result<(Size, usize)> {
    let (name, value) = text.split_once('=').context("write it as NAME=N")?;
    let (size, value): (Size, _) = (name.parse()?, value.parse()?);
    size.check(value)?;
    Ok((size, value))
}
