//! What surrounds the controllers in a core, which is a design for somebody else's chip.

mod datalog;
mod fact_gate;
mod project;
mod result_gate;
mod rule_status;
mod supervisor;

pub use datalog::DatalogCore;
pub use project::{RuleState, Status};
pub use result_gate::UNKNOWN_RELATION;

/// Those of a [`crate::rules::Fault`].
pub const FAULT_BITS: usize = 4;
