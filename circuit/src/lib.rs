//! A word-level graph of operations, registers and memories, and all that is done with it.

mod names;

pub use names::Names;
