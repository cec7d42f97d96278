//! Property tests: on random circuits, each pass gives what the interpreter gives for the original.

mod passes;
mod proofs;
mod random;
mod schedule;
mod text;
mod verilog;

use crate::Delays;

const DELAYS: Delays = Delays { cycle: 8500, table: 1700, carry: 150 };
