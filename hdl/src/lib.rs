//! The hardware, in Rust-HDL, and the layout of each table word.
//!
//! The crate reads from the bottom up, and no module imports a later one: `parts`; `design`;
//! `compiled`, `netlist`, `simulator` and `verilog`; `input_filter`, `rules`, `steps`, `ladder` and
//! `modbus`; `project`; `board`; `embedded`.

// Kernels must stay within the syntax that `hdl_gen` translates.
#![allow(
    clippy::collapsible_if,
    clippy::collapsible_else_if,
    clippy::collapsible_match,
    clippy::needless_range_loop
)]

pub mod board;
mod compiled;
mod design;
pub mod embedded;
pub mod input_filter;
pub mod ladder;
pub mod modbus;
mod netlist;
pub mod parts;
pub mod project;
pub mod rules;
mod simulator;
pub mod steps;
mod verilog;

pub use compiled::CircuitBlock;
pub use design::{Design, Port, ports};
pub use netlist::{Netlist, Node, PartId};
/// For the crates that walk a design, so that they need not depend on rust-hdl themselves.
pub use rust_hdl::prelude as core;
pub use simulator::Simulator;
pub use verilog::{verilog, verilog_named};

/// What a file of kernels needs.
pub mod prelude {
    pub use rust_hdl::prelude::*;

    pub use crate::parts::*;
}
