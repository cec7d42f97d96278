//! Programs to hardware sizes and table images.

pub mod board;
mod fitting;
mod flag_bus;
pub mod ladder;
pub mod project;
mod room;
pub mod rules;
mod steps;
