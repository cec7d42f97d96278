//! `rulefab new`

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use clap::builder::PossibleValuesParser;
use include_dir::{Dir, File, include_dir};
use rulefab_files as files;
use serde::Serialize;

use crate::results::{Outcome, Report};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");

struct Example {
    name: &'static str,
    folder: &'static str,
    /// The file to begin with.
    program: &'static str,
}

const EXAMPLES: [Example; 11] = [
    Example { name: "tank", folder: "tank", program: "tank.rules" },
    Example { name: "dispatch", folder: "dispatch", program: "dispatch.rules" },
    Example { name: "japanese", folder: "japanese", program: "dispatch.rules" },
    Example { name: "routing", folder: "workloads/routing", program: "routing.dl" },
    Example { name: "conveyor", folder: "conveyor", program: "conveyor.lad" },
    Example { name: "press", folder: "press", program: "project.toml" },
    Example { name: "handshake", folder: "handshake", program: "project.toml" },
    Example { name: "ring", folder: "ring", program: "project.toml" },
    Example { name: "interlock", folder: "interlock", program: "project.toml" },
    Example { name: "drilling", folder: "drilling", program: "project.toml" },
    Example { name: "factory", folder: "factory", program: "project.toml" },
];

#[derive(Args)]
pub struct Arguments {
    /// The folder to make
    folder: PathBuf,
    /// What to start from
    #[arg(long, default_value = EXAMPLES[0].name, value_parser = PossibleValuesParser::new(EXAMPLES.map(|example| example.name)))]
    example: String,
}

#[derive(Serialize)]
struct Started {
    /// That of the file to begin with.
    path: String,
    #[serde(skip)]
    written: Vec<PathBuf>,
    /// What to try first.
    #[serde(skip)]
    command: String,
}

pub fn run(Arguments { folder, example }: &Arguments) -> Result<Outcome> {
    let example = EXAMPLES.iter().find(|known| known.name == example).context("no such example")?;
    let copies = all_files(&FILES).into_iter().filter_map(|file| {
        Some((folder.join(file.path().strip_prefix(example.folder).ok()?), file.contents()))
    });
    let (written, contents): (Vec<_>, Vec<_>) = copies.unzip();
    for path in &written {
        ensure!(
            path.symlink_metadata().is_err(),
            "{} exists already: choose another folder",
            path.display()
        );
    }
    for (path, contents) in written.iter().zip(contents) {
        files::write(path, contents)?;
    }
    let path = folder.join(example.program).display().to_string();
    let end = if written.iter().any(|path| is_stimulus(path)) { "" } else { " --until 100us" };
    let command = format!("rulefab sim {}{end}", shlex::try_quote(&path)?);
    Ok(Outcome::new(Started { path, written, command }))
}

fn all_files<'a>(folder: &'a Dir) -> Vec<&'a File<'a>> {
    folder.files().chain(folder.dirs().flat_map(all_files)).collect()
}

fn is_stimulus(path: &Path) -> bool {
    path.ends_with("inputs.csv") || path.extension() == Some("facts".as_ref())
}

impl Report for Started {}

impl Display for Started {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "wrote")?;
        for path in &self.written {
            writeln!(f, "  {}", path.display())?;
        }
        writeln!(f, "try it: {}", self.command)
    }
}
