//! Removes drafts and scratch folders when the process ends early.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{fs, io};

use tempfile::TempDir;

use crate::locked;

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub(crate) fn add(path: &Path) {
    locked(&UNFINISHED).push(path.into());
}

pub fn scratch_folder() -> io::Result<TempDir> {
    let folder = tempfile::Builder::new().prefix("rulefab").tempdir()?;
    add(folder.path());
    Ok(folder)
}

/// Removes drafts and scratch folders.
pub fn abandon() {
    remove(&locked(&UNFINISHED));
}

pub fn abandon_and_exit(status: i32) -> ! {
    // Held to the end, so that no other thread adds one.
    let unfinished = locked(&UNFINISHED);
    remove(&unfinished);
    std::process::exit(status)
}

/// Most are gone already.
fn remove(paths: &[PathBuf]) {
    for path in paths {
        _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
    }
}
