//! The meaning of a project: its controllers, wires and flag bus over time.

mod calm;
mod deadlock;
mod history;
mod ideal_rules;
mod run;
mod system;

pub use history::{History, Sent, Trouble};
pub use ideal_rules::{Decided, IdealRules, run_ideally};
pub use run::{Companion, Pace, run};
pub use system::{CYCLES_TO_OUTPUTS_OFF, System};
