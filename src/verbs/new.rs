//! `rulefab new`

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;
use clap::builder::PossibleValuesParser;
use include_dir::{Dir, File, include_dir};
use rulefab_files as files;
use serde_json::json;

use crate::results::outcome::Outcome;

static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");
/// Each with its folder, and the file to begin with.
const STARTS: [(&str, &str, &str); 11] = [
    ("tank", "tank", "tank.rules"),
    ("dispatch", "dispatch", "dispatch.rules"),
    ("japanese", "japanese", "dispatch.rules"),
    ("routing", "workloads/routing", "routing.dl"),
    ("conveyor", "conveyor", "conveyor.lad"),
    ("press", "press", "project.toml"),
    ("handshake", "handshake", "project.toml"),
    ("ring", "ring", "project.toml"),
    ("interlock", "interlock", "project.toml"),
    ("drilling", "drilling", "project.toml"),
    ("factory", "factory", "project.toml"),
];

#[derive(Args)]
pub struct Arguments {
    /// The folder to make
    folder: PathBuf,
    /// What to start from
    #[arg(long, default_value = STARTS[0].0, value_parser = PossibleValuesParser::new(STARTS.map(|it| it.0)))]
    example: String,
}

fn all_files<'a>(folder: &'a Dir) -> Vec<&'a File<'a>> {
    folder.files().chain(folder.dirs().flat_map(all_files)).collect()
}

pub fn run(Arguments { folder, example }: &Arguments) -> Result<Outcome> {
    let (_, source, first) = STARTS.into_iter().find(|it| it.0 == example).unwrap_or(STARTS[0]);
    let own = all_files(&EXAMPLES)
        .into_iter()
        .filter_map(|it| Some((folder.join(it.path().strip_prefix(source).ok()?), it.contents())));
    let (own, first) = (Vec::from_iter(own), folder.join(first));
    for (path, _) in &own {
        ensure!(
            path.symlink_metadata().is_err(),
            "{} exists already: choose another folder",
            path.display()
        );
    }
    own.iter().try_for_each(|(path, contents)| files::write(path, contents))?;
    let has_stimulus = own
        .iter()
        .any(|it| it.0.ends_with("inputs.csv") || it.0.extension() == Some("facts".as_ref()));
    let listed: String = own.iter().map(|it| format!("  {}\n", it.0.display())).collect();
    let text = format!(
        "wrote\n{listed}try it: rulefab sim {}{}\n",
        shlex::try_quote(&first.to_string_lossy())?,
        if has_stimulus { "" } else { " --until 100us" }
    );
    Ok(Outcome::done(text, json!({ "path": Path::to_string_lossy(&first) })))
}
