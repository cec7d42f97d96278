//! Runs the hardware cycle by cycle, and compares it with the reference model.

mod bench;
mod engine;
pub mod ladder;
mod monitor;
mod progress;
pub mod project;
pub mod rules;
mod waveform;

pub use bench::{Bench, PortId, Setup};
pub use engine::Engine;
pub use rulefab_model::project::Pace;

/// The clock that simulated times are stated for.
pub const CLOCK_MHZ: u32 = 100;
pub const CYCLE_NANOSECONDS: u64 = 1000 / CLOCK_MHZ as u64;

pub fn microseconds(cycles: u64) -> f64 {
    cycles as f64 / f64::from(CLOCK_MHZ)
}
