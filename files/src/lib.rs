//! How every other crate reads and writes files.

mod draft;
mod input;
mod spool;
mod unfinished;

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use draft::{Draft, write};
pub use input::{Limited, open, read};
pub use spool::{Reader, Record, Spool};
pub use unfinished::{abandon, abandon_and_exit, scratch_folder};

/// A line on standard error, which nobody need be reading.
pub fn tell(line: impl std::fmt::Display) {
    _ = writeln!(io::stderr(), "{line}");
}

/// A panic elsewhere leaves what is guarded here usable.
fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
