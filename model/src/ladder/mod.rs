//! The meaning of ladders: each rung in turn, scan after scan.

mod axis;
mod block;
mod core;
mod counter;
mod link;
mod machine;

pub use link::{Link, Timing, run};
pub use machine::Machine;
