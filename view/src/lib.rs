//! SVG and HTML pictures. Each is one file, which refers to no other.

mod chart;
pub mod diagnosis;
mod diagram;
mod ladder;
mod page;
pub mod project;
pub mod rules;
mod scale;

pub use page::{Section, Table, page};
