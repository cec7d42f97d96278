//! Runs the hardware cycle by cycle, and compares it with the reference model.

mod bench;
mod engine;
mod progress;
pub mod rules;
mod waveform;

pub use bench::{Bench, PortId, Setup};
pub use engine::Engine;

/// The clock that simulated times are stated for.
pub const CLOCK_MHZ: u32 = 100;
