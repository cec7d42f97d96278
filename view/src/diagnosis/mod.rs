//! The coupling table, and what the monitor has found.

mod couplings;
mod finding;
mod wording;

pub use couplings::coupling_table;
pub use finding::finding;
pub use wording::Wording;
