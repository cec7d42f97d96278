//! Reads files up to a limit, and remembers them, so that none is written over.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::locked;

/// docs/limits.md states it.
const LARGEST_FILE: u64 = 256 << 20;

static INPUTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A file that is being read. It fails at the limit, which a pipe does not state beforehand.
pub struct Limited {
    file: File,
    bytes_left: u64,
}

pub fn open(path: &Path) -> io::Result<Limited> {
    let file = File::open(path)?;
    if file.metadata()?.len() > LARGEST_FILE {
        return Err(too_large());
    }
    locked(&INPUTS).extend(path.canonicalize());
    Ok(Limited { file, bytes_left: LARGEST_FILE })
}

impl Read for Limited {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(bytes)?;
        self.bytes_left = self.bytes_left.checked_sub(count as u64).ok_or_else(too_large)?;
        Ok(count)
    }
}

fn too_large() -> io::Error {
    io::Error::other(format!("it is larger than {} MB", LARGEST_FILE >> 20))
}

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path)?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// `path` is canonical.
pub(crate) fn was_read(path: &PathBuf) -> bool {
    locked(&INPUTS).contains(path)
}
