//! The rule engine. docs/hardware.md describes how its parts work together.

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
pub use tables::{Accept, Column, Image, Operand, Scan, ScanOp, Step, StepOp};
