//! The meaning of a project: its controllers, wires and flag bus over time.

mod calm;
mod companion;
mod deadlock;
mod history;
mod ideal_rules;
mod ladders_alone;
mod recorder;
mod run;
mod scenario;
mod system;

pub use companion::Companion;
pub use history::{History, Sent};
pub use ideal_rules::{Decided, IdealRules, IdealRun, run_ideally};
pub use ladders_alone::{Stretch, run_ladders};
pub use run::{Pace, run};
pub use scenario::Scenario;
pub use system::{CYCLES_TO_OUTPUTS_OFF, System};
