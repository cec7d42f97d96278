//! Pictures of rule programs and of their runs.

mod graph;
mod sections;
mod timeline;

pub use graph::graph;
pub use sections::profile;
