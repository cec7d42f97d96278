//! A word-level graph of operations, registers and memories, and all that is done with it.
//!
//! A [`Builder`] makes a [`Circuit`] whose step is a whole scan. A [`Schedule`] optimises it and
//! builds it into another circuit, whose step is a clock cycle. The [`Interpreter`] runs either.

mod balance;
mod builder;
mod cut;
mod delay;
mod graph;
mod interpreter;
mod names;
mod operation;
mod optimise;
mod prove;
mod rewrite;
mod schedule;
mod settle;
#[cfg(test)]
mod tests;
mod text;
mod verify;
mod verilog;

pub use builder::{Builder, MemoryId};
pub use delay::Delays;
pub use graph::{Circuit, Place, Port, Update, Value, Write};
pub use interpreter::Interpreter;
pub use names::Names;
pub use operation::{Sign, Word, bits_for, ones};
pub use schedule::{Controls, Running, Schedule};
pub use verilog::CLOCK;
