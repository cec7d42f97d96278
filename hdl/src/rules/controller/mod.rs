//! The rule controller: the rule engine between input signals and output signals.
//!
//! In names that reach Verilog or other crates, a `line` is a signal.

mod chooser;
mod conductor;
mod custom;
mod feeder;
mod memory;
mod router;
mod routes;
mod sender;
mod sizes;
mod top;
mod watcher;

pub use custom::{MakeProcedure, ProcedureBlock, ProcedurePorts};
pub use routes::{Route, RouteKind};
pub use sizes::{ControllerSizes, NumericSignal};
pub use top::{ControllerBlueprint, RuleController};
