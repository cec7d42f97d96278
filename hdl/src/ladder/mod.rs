//! Scan cores and logic on a link bus. docs/link.md describes the cores and the bus.

mod arithmetic;
mod blueprint;
mod checks;
mod core;
mod input_slot;
mod link_bus;
mod logic;
mod monitor;
mod outbox;
mod output_slot;
mod pulse_generator;
mod rises;
mod roll_call;
mod table;
mod wiring;

pub use blueprint::{AxisBlueprint, CoreBlueprint, LinkBlueprint, Slot, Terminal};
pub use checks::{Check, MonitorBlueprint, Test};
pub use link_bus::LinkFault;
pub use logic::{LogicBlueprint, LogicPort};
pub use monitor::{Alarm, CYCLES_FOR_A_CHECK};
pub(crate) use rises::Rises;
pub use table::{Instruction, Op, ScanCoreSizes, Source};
pub(crate) use wiring::Linked;

/// What stands before the names of the outputs of an output group's monitor, in a design for
/// simulation.
pub fn monitor_prefix(group: usize) -> String {
    format!("monitor{group}_")
}

/// On/off signals travel on the link bus in words of so many.
pub const BITS_IN_A_SLOT: usize = 16;
/// The width of a cell and of the link bus, where there are numbers.
pub const NUMBER_BITS: usize = 32;
/// The slots that end an exchange. Nobody sends in them, so their cells are always 0.
pub const IDLE_SLOTS: usize = 2;
