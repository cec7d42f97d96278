//! Pictures of projects and step programs, and of their runs.

mod chart;
mod graph;

pub use chart::history;
pub use graph::graph;
