//! What every system needs to fit a program into a design that is already on a board.

use anyhow::{Result, ensure};

/// Stands for a name.
pub fn tag(name: &str) -> u16 {
    crc32fast::hash(name.as_bytes()) as u16
}

/// Takes the design's size in the place of the program's, which must not be larger.
pub fn widen(needed: &mut usize, fixed: usize, what: &str) -> Result<()> {
    ensure!(*needed <= fixed, "it needs {needed} {what}, and the design has {fixed}");
    *needed = fixed;
    Ok(())
}
