//! The meaning of ladders: each rung in turn, scan after scan.

mod axis;
mod block;
mod core;
mod counter;
mod link;
mod machine;
mod unseen;

pub use link::{Link, Timing};
pub use machine::Machine;
