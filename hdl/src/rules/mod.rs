//! The rule engine. docs/hardware.md describes how its parts work together.
//!
//! Names that reach Verilog or other crates keep two older words. In them, a `scan` is a *sweep*:
//! the streaming of one relation. A `step` is a *join instruction*: a word of a join unit's program.

pub mod controller;
mod dispatcher;
mod engine;
mod fault;
mod join;
mod matcher;
mod phases;
mod pins;
mod scheduler;
mod sizes;
mod tables;
mod writer;

pub use engine::RuleEngine;
pub use fault::Fault;
pub use join::{THREADS, hash};
pub use pins::RulePins;
pub use sizes::Sizes;
pub use tables::{Accept, Column, ColumnSource, Image, JoinInstruction, ScanOp, StepOp, Sweep};
