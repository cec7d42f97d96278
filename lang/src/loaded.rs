//! Reads a file of any kind.

use std::path::Path;

use crate::project::{self, Monitoring, Mounting, Project};
use crate::rules::{CustomProcedure, Program, datalog};
use crate::{Error, Source};

pub enum Loaded {
    /// It has no signals, and makes one decision.
    Datalog(Program),
    /// Any other program by itself is a project of one.
    Project(Box<Project>),
}

impl Loaded {
    pub fn read(
        path: &Path,
        procedures: &[CustomProcedure],
        monitoring: Monitoring,
    ) -> Result<Self, Error> {
        let project = match &*Source::extension(&path.to_string_lossy()) {
            "dl" => return datalog::parse(Source::read(path)?).map(Loaded::Datalog),
            "toml" => Project::read_with(path, procedures, monitoring)?,
            "rules" | "steps" | "lad" | "xml" | "chart" => {
                Project::lone(project::Program::parse(Source::read(path)?, procedures)?)
            }
            _ => {
                return Err(Error::unplaced(format!(
                    "{} is not a program: its name must end in .rules, .dl, .steps, .lad, .xml, .chart or .toml",
                    path.display()
                )));
            }
        };
        Ok(Loaded::Project(Box::new(project)))
    }

    pub fn source(&self) -> &Source {
        match self {
            Loaded::Datalog(program) => &program.source,
            Loaded::Project(project) => &project.source,
        }
    }

    pub fn is_datalog(&self) -> bool {
        matches!(self, Loaded::Datalog(_))
    }

    /// Ready to show.
    pub fn warnings(&self) -> Vec<String> {
        match self {
            Loaded::Datalog(program) => program.source.warnings(datalog::warnings(program)),
            Loaded::Project(project) => project.warnings(),
        }
    }

    pub fn mounting(&self) -> Mounting {
        match self {
            Loaded::Datalog(_) => Mounting::default(),
            Loaded::Project(project) => project.mounting.clone(),
        }
    }
}
