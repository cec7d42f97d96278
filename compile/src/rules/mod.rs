//! Compiles rule programs for the rule engine, and rule controllers for the hardware around it.

mod assemble;
mod controller;
mod datalog;
mod encoding;
mod indexes;
mod lanes;
mod options;
mod plan;
mod planner;
mod pruning;
mod rehearsal;
mod schedule;
mod size;
mod sizing;
mod statistics;

pub use assemble::Origin;
pub(crate) use controller::compile_within;
pub use controller::{CompiledController, WorstCase, compile_controller};
pub use datalog::{Beat, Compiled, compile};
pub use encoding::Encoding;
pub use indexes::Storage;
pub use options::{Options, Revision};
pub use size::Size;
