//! Compiles rule programs for the rule engine, and rule controllers for the hardware around it.

mod assemble;
mod controller;
mod datalog;
mod dead_rules;
mod encoding;
mod indexes;
mod lane_allocation;
mod options;
mod plan;
mod planner;
mod profiling;
mod size;
mod sizing;
mod statistics;
mod stratification;

pub use assemble::Origin;
pub(crate) use controller::compile_within;
pub use controller::{CompiledController, WorstCase, compile_controller};
pub use datalog::{Beat, CompiledDatalog, InputRelation, compile};
pub use encoding::Encoding;
pub use indexes::Storage;
pub use options::{Options, Revision};
pub use size::Size;
