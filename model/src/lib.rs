//! What a program means, in plain Rust: the reference that the hardware is checked against.

pub mod ladder;
pub mod project;
pub mod rules;
pub mod steps;
