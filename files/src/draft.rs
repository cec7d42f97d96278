//! Writes files whole or not at all, and never over one that this process has read.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::input::was_read;
use crate::unfinished::{self, abandon_and_exit};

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
        if old.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return File::options().write(true).open(path).map(direct);
        }
        let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        if was_read(&path) {
            return Err(io::Error::other("it is an input of this run"));
        }
        if old.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        let folder = path.parent().unwrap_or(&path);
        fs::create_dir_all(folder)?;
        let (file, stand_in) = tempfile::Builder::new()
            .prefix(".rulefab")
            .make_in(folder, |candidate| File::create_new(candidate))?
            .into_parts();
        unfinished::add(&stand_in);
        if let Some(metadata) = old {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(Self { writer: BufWriter::new(file), path, stand_in: Some(stand_in) })
    }

    pub fn finish(&mut self) -> io::Result<()> {
        self.flush()?;
        let persisted =
            self.stand_in.take().map_or(Ok(()), |stand_in| stand_in.persist(&self.path));
        persisted.map_err(|failure| unwritable(&self.path, &failure.error))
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
