//! Programs to hardware sizes, table images and circuits.

pub mod board;
mod fitting;
mod flag_bus;
pub mod ladder;
mod logic;
mod port_name;
pub mod project;
mod room;
pub mod rules;
mod steps;

pub use logic::{ChipSpeed, scans_to_settle};
pub use port_name::PortName;
