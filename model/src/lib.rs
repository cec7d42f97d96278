//! What a program means, in plain Rust: the reference that the hardware is checked against.

pub mod analysis;
pub mod campaign;
mod chart;
mod clock;
pub mod diagnosis;
pub mod ladder;
pub mod plant;
pub mod project;
pub mod rules;
pub mod steps;
mod trouble;

pub use trouble::Trouble;
