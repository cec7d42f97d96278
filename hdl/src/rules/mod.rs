//! The rule engine. docs/hardware.md describes how its parts work together.

mod dispatcher;
mod engine;
mod join;
mod matcher;
mod phases;
mod pins;
mod scheduler;
mod sizes;
mod tables;
mod writer;

pub use engine::{Fault, RuleEngine};
pub use join::THREADS;
pub use pins::RulePins;
pub use sizes::Sizes;
pub use tables::{Accept, Column, Image, Operand, Scan, ScanOp, Step, StepOp};
