//! Programs to hardware sizes and table images.

pub mod rules;
