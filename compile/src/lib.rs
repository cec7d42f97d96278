//! Programs to hardware sizes and table images.

pub mod board;
pub mod ladder;
pub mod project;
pub mod rules;
mod steps;
