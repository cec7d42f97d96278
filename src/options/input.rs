//! The arguments that several verbs share.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use rulefab_compile::ladder::{MOST_CORES, compile_link};
use rulefab_compile::project::{CompiledProject, compile_project};
use rulefab_compile::rules::{Compiled, Options, Size, compile};
use rulefab_files::tell;
use rulefab_lang::ladder::Scan;
use rulefab_lang::project::{Monitoring, Project};
use rulefab_lang::rules::{Facts, Program, facts};
use rulefab_model::ladder::Timing;
use rulefab_sim::{CLOCK_MHZ, ladder};

use crate::Procedure;
use crate::options::loaded::{Loaded, load, with_ladders};
use crate::results::outcome::BadUsage;

pub const DATALOG: &str = "a .dl program";
pub const CONTROLLER: &str = "a controller or a project";

/// Refuses `flags` if one of them is given.
pub fn only_for(kind: &str, flags: &str, is_given: bool) -> Result<()> {
    ensure!(!is_given, BadUsage(format!("only {kind} takes {flags}")));
    Ok(())
}

#[derive(Args)]
pub struct Input {
    /// A `.rules`, `.dl`, `.steps`, `.lad`, PLCopen `.xml` or `.chart` program, or a `.toml` project
    file: PathBuf,
    /// The folder of a `.dl` program's input facts [default: `facts` beside it, else the current one]
    #[arg(short = 'F', long = "fact-dir", value_name = "DIR")]
    facts: Option<PathBuf>,
    /// The scan period of ladders, such as `10ms`, or `free` [default: what the file says]
    #[arg(long, value_name = "PERIOD")]
    scan: Option<Scan>,
    /// Split a ladder over so many cores
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=MOST_CORES as i64))]
    cores: Option<u8>,
}

impl Input {
    pub fn load(&self, procedures: &[Procedure]) -> Result<Loaded> {
        self.load_with(procedures, Monitoring::AsTheFileSays)
    }

    /// For the verbs that are about ladders.
    pub fn load_ladders(
        &self,
        procedures: &[Procedure],
        monitoring: Monitoring,
    ) -> Result<Project> {
        with_ladders(self.load_with(procedures, monitoring)?, &self.file)
    }

    fn load_with(&self, procedures: &[Procedure], monitoring: Monitoring) -> Result<Loaded> {
        let mut loaded = load(&self.file, procedures, monitoring)?;
        match &mut loaded {
            Loaded::Project(project) if project.ladders().next().is_some() => {
                project.set_scan(self.scan.unwrap_or(project.scan))
            }
            _ => only_for(
                "a ladder",
                "--scan and --cores",
                self.scan.is_some() || self.cores.is_some_and(|it| it > 1),
            )?,
        }
        only_for(DATALOG, "-F", self.facts.is_some() && !matches!(loaded, Loaded::Datalog(_)))?;
        Ok(loaded)
    }

    pub fn compile_project(
        &self,
        project: &Project,
        options: &Options,
        clock_mhz: u32,
    ) -> Result<CompiledProject> {
        compile_project(
            project,
            &Options { cores: self.cores.map(usize::from), ..options.clone() },
            clock_mhz,
        )
    }

    /// That of the project's ladders, for a run without hardware.
    pub fn timing(&self, project: &Project) -> Result<Option<Timing>> {
        Ok(compile_link(project, self.cores.map(usize::from), CLOCK_MHZ)?
            .as_ref()
            .map(ladder::timing))
    }

    /// For a project that has ladders.
    pub fn ladder_timing(&self, project: &Project) -> Result<Timing> {
        self.timing(project)?.context("there is no ladder")
    }

    pub fn beside(&self, name: &str) -> PathBuf {
        self.file.with_file_name(name)
    }

    fn folder(&self) -> Option<PathBuf> {
        self.facts.clone().or_else(|| Some(self.beside("facts")).filter(|beside| beside.is_dir()))
    }

    pub fn facts(&self, program: &Program, options: &Options) -> Result<Facts> {
        let folder = self.folder();
        let value_bits = options.size(Size::ValueBits).unwrap_or(32);
        let (facts, warnings) =
            facts::read(program, folder.as_deref().unwrap_or(Path::new(".")), value_bits)?;
        warnings.iter().for_each(tell);
        Ok(facts)
    }

    /// The facts, if there is a folder of them.
    pub fn sample(&self, program: &Program, options: &Options) -> Result<Option<Facts>> {
        let has_inputs = program.relations.iter().any(|it| !it.inputs.is_empty());
        self.folder().filter(|_| has_inputs).map(|_| self.facts(program, options)).transpose()
    }

    /// The facts that `watch` sends to a board. They guide the join orders, so `load` plans by the
    /// same ones. Unlike a sample, they may be in the current folder.
    pub fn facts_for_board(&self, program: &Program) -> Result<Option<Facts>> {
        let mut files = program.relations.iter().flat_map(|relation| &relation.inputs).peekable();
        let are_there = self.folder().is_some()
            || files.peek().is_none()
            || files.any(|file| Path::new(&file.name).exists());
        are_there.then(|| self.facts(program, &Options::default())).transpose()
    }

    /// Compiles with that sample. Also says which it was.
    pub fn compile(&self, program: &Program, options: &Options) -> Result<(Compiled, String)> {
        let sample = self.sample(program, options)?;
        let folder = self.folder().filter(|_| sample.is_some());
        let basis = folder.map_or("the program alone".into(), |folder| {
            format!("the facts in {}", folder.display())
        });
        Ok((compile(program, sample.as_ref(), options)?, format!("sized for {basis}")))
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
    pub fn options(&self, procedures: &[Procedure]) -> Options {
        Options {
            join_units: self.join_units.into(),
            sizes: self.sizes.iter().copied().collect(),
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
