//! The options that say what the program is, and where a `.dl` program has its facts.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use rulefab_compile::ladder::{MOST_CORES, compile_link};
use rulefab_compile::rules::{CompiledDatalog, Options, Size, compile};
use rulefab_files::tell;
use rulefab_lang::Loaded;
use rulefab_lang::ladder::Scan;
use rulefab_lang::project::{Backend, Monitoring, Project};
use rulefab_lang::rules::{Facts, Program, facts};
use rulefab_model::ladder::Timing;
use rulefab_sim::{CLOCK_MHZ, ladder};

use super::reading::{read, with_ladders};
use crate::Procedure;
use crate::usage::{DATALOG, only_for};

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
    /// What ladders and charts become: `tables` or `logic` [default: tables where they can run it]
    #[arg(long, value_name = "KIND")]
    backend: Option<Backend>,
    /// Split a ladder over so many cores
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=MOST_CORES as i64))]
    cores: Option<u8>,
}

/// A `.dl` program that is compiled for its sample of facts.
pub struct Sampled {
    pub compiled: CompiledDatalog,
    /// What its sizes were chosen for, ready to show.
    pub basis: String,
}

impl Input {
    pub fn load(&self, procedures: &[Procedure]) -> Result<Loaded> {
        self.load_with(procedures, Monitoring::AsTheFileSays)
    }

    pub fn load_for_board(&self, procedures: &[Procedure]) -> Result<Loaded> {
        let loaded = self.load(procedures)?;
        if let Loaded::Project(project) = &loaded {
            project.check_for_board()?;
        }
        Ok(loaded)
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
        let mut loaded = read(&self.file, procedures, monitoring)?;
        match &mut loaded {
            Loaded::Project(project) if project.ladders().next().is_some() => {
                project.set_scan(self.scan.unwrap_or(project.scan));
                if let Some(backend) = self.backend {
                    project.set_backend(backend);
                }
            }
            _ => {
                let is_split = self.cores.is_some_and(|cores| cores > 1);
                only_for("a ladder", "--scan and --cores", self.scan.is_some() || is_split)?;
                only_for("a ladder", "--backend logic", self.backend == Some(Backend::Logic))?
            }
        }
        only_for(DATALOG, "-F", self.facts.is_some() && !loaded.is_datalog())?;
        Ok(loaded)
    }

    pub fn cores(&self) -> Option<usize> {
        self.cores.map(usize::from)
    }

    /// That of the project's ladders, for a run without hardware.
    pub fn timing(&self, project: &Project) -> Result<Option<Timing>> {
        Ok(compile_link(project, self.cores(), CLOCK_MHZ)?.as_ref().map(ladder::timing))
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

    /// The facts that `watch` sends to a board. They guide the join orders, so `load` plans by the
    /// same ones. Unlike a sample, they may be in the current folder.
    pub fn facts_for_board(&self, program: &Program) -> Result<Option<Facts>> {
        let mut files = program.relations.iter().flat_map(|relation| &relation.inputs).peekable();
        let are_there = self.folder().is_some()
            || files.peek().is_none()
            || files.any(|file| Path::new(&file.name).exists());
        are_there.then(|| self.facts(program, &Options::default())).transpose()
    }

    /// The facts are the sample, if there is a folder of them.
    pub fn compile(&self, program: &Program, options: &Options) -> Result<Sampled> {
        let has_inputs = program.relations.iter().any(|relation| !relation.inputs.is_empty());
        let (sample, basis) = match self.folder().filter(|_| has_inputs) {
            Some(folder) => (
                Some(self.facts(program, options)?),
                format!("sized for the facts in {}", folder.display()),
            ),
            None => (None, "sized for the program alone".into()),
        };
        Ok(Sampled { compiled: compile(program, sample.as_ref(), options)?, basis })
    }
}
