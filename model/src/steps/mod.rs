//! The meaning of step programs and of the flag bus, cycle by cycle. docs/steps.md has it in words.

mod bus;
mod sequencer;

pub use bus::{Bus, Outcome, Transfer};
pub use sequencer::Sequencer;

pub const CYCLES_IN_A_MICROSECOND: u64 = 100;
