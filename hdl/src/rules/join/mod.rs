//! The AND-join unit, a barrel processor: a ring of eight stages, with one thread in each.
//!
//! A thread starts from one matched fact, and searches for the bindings that satisfy the rest of its
//! rule, by hash joins and backtracking. One *pass* round the ring tries one row for one join
//! instruction, which the signals here call a `step`. The ring never stalls: a thread that cannot go
//! on makes another pass. A name that ends in a digit holds its value in that stage.
//!
//! | stage | does |
//! | --- | --- |
//! | 0 | picks the instruction: the same, the next, the latest choice point or a new thread's |
//! | 1 | reads the instruction |
//! | 2 | selects the operands |
//! | 3 | hashes the key |
//! | 4 | reads the bucket's first row number |
//! | 5 | reads a row |
//! | 6 | compares and binds |
//! | 7 | decides |

mod arithmetic;
mod choice;
mod column;
mod flow;
mod index;
mod lane;
mod unit;

pub use column::hash;
pub use unit::JoinUnit;

/// Threads in a unit, which is also the cycles of a pass.
pub const THREADS: usize = 8;
