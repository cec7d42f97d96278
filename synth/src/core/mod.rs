//! Cores: designs without a board, for somebody else's Verilog to use.

mod datalog;
mod design;
mod header;
mod latency;
mod legend;
mod logic;
mod port;
mod project;
mod project_ports;

pub use design::CoreDesign;
pub use header::Header;
pub use legend::Legend;
pub use port::{CorePort, Direction, Role};
