//! Runs the hardware cycle by cycle, and compares it with the reference model.

mod bench;
mod engine;
pub mod ladder;
pub mod monitor;
mod progress;
pub mod project;
pub mod rules;
mod serial;
mod virtual_board;
mod waveform;

pub use bench::{Bench, PortId};
pub use engine::{Chip, Engine, Setup};
pub use rulefab_model::project::{Pace, Scenario};
pub use serial::SerialPort;
pub use virtual_board::{Clocked, VirtualBoard};

/// The clock that simulated times are stated for.
pub const CLOCK_MHZ: u32 = 100;
pub const CYCLE_NANOSECONDS: u64 = 1000 / CLOCK_MHZ as u64;

/// The first cycle that sees an input of this time.
fn cycle_of(time: rulefab_lang::Time) -> u64 {
    time.0.div_ceil(CYCLE_NANOSECONDS)
}

pub fn microseconds(cycles: u64) -> f64 {
    cycles as f64 / f64::from(CLOCK_MHZ)
}
