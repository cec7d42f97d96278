//! Programs to hardware sizes and table images.

pub mod project;
pub mod rules;
mod steps;
