//! Programs to hardware sizes and table images.

pub mod board;
mod fitting;
mod flag_bus;
pub mod ladder;
mod port_name;
pub mod project;
mod room;
pub mod rules;
mod steps;

pub use port_name::PortName;
