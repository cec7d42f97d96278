//! Writes files whole or not at all, and never over one that this process has read.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::{TempDir, TempPath};

use crate::limits::LARGEST_FILE;

static INPUTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn locked(paths: &Mutex<Vec<PathBuf>>) -> MutexGuard<'_, Vec<PathBuf>> {
    paths.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is being read. It fails at the limit, which a pipe does not state beforehand.
pub(crate) struct Limited {
    file: File,
    bytes_left: u64,
}

pub(crate) fn open(path: &Path) -> io::Result<Limited> {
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

pub(crate) fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path)?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A file in the making. It takes the place of its path when it is finished.
pub struct Draft {
    writer: BufWriter<File>,
    path: PathBuf,
    /// A device or a pipe has none, and is written as it is.
    stand_in: Option<TempPath>,
}

impl Draft {
    /// Makes its folder if need be.
    pub fn new(path: &Path) -> io::Result<Self> {
        Self::open(path).map_err(|error| unwritable(path, &error))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let direct =
            |file| Self { writer: BufWriter::new(file), path: path.into(), stand_in: None };
        // It may lead to a file that the shell has opened, which is not ours to replace.
        #[cfg(unix)]
        if path == Path::new("/dev/stdout") {
            return Ok(direct(
                std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?.into(),
            ));
        }
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|it| !it.is_file()) {
            return File::options().write(true).open(path).map(direct);
        }
        let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        if locked(&INPUTS).contains(&path) {
            return Err(io::Error::other("it is an input of this run"));
        }
        if old.as_ref().is_some_and(|it| it.permissions().readonly()) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        let folder = path.parent().unwrap_or(&path);
        fs::create_dir_all(folder)?;
        let (file, stand_in) = tempfile::Builder::new()
            .prefix(".rulefab")
            .make_in(folder, |it| File::create_new(it))?
            .into_parts();
        locked(&UNFINISHED).push(stand_in.to_path_buf());
        old.into_iter().try_for_each(|it| file.set_permissions(it.permissions()))?;
        Ok(Self { writer: BufWriter::new(file), path, stand_in: Some(stand_in) })
    }

    pub fn finish(&mut self) -> io::Result<()> {
        self.flush()?;
        let persisted = self.stand_in.take().map_or(Ok(()), |it| it.persist(&self.path));
        persisted.map_err(|it| unwritable(&self.path, &it.error))
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| unwritable(&self.path, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| unwritable(&self.path, &error))
    }
}

/// A pipe that nobody reads ends the process quietly, with the status that a shell has for that.
fn unwritable(path: &Path, error: &io::Error) -> io::Error {
    const PIPE_CLOSED: i32 = 141;
    if error.kind() == io::ErrorKind::BrokenPipe {
        abandon_and_exit(PIPE_CLOSED);
    }
    io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}

pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
    let mut draft = Draft::new(path)?;
    draft.write_all(contents.as_ref())?;
    draft.finish()
}

pub fn scratch_folder() -> io::Result<TempDir> {
    let folder = tempfile::Builder::new().prefix("rulefab").tempdir()?;
    locked(&UNFINISHED).push(folder.path().into());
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
    paths.iter().for_each(|path| _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path)));
}

/// A line on standard error, which nobody need be reading.
pub fn tell(line: impl std::fmt::Display) {
    _ = writeln!(io::stderr(), "{line}");
}
