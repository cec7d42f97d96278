//! SVG and HTML pictures. Each is one file, which refers to no other.

mod diagram;
pub mod rules;
