//! Pictures of projects and step programs, and of their runs.

mod graph;
mod history;

pub use graph::graph;
pub use history::history;
