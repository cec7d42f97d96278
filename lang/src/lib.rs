//! Source files to checked programs, with diagnostics; traces.

mod line;
pub mod rules;
mod source;
mod time;
pub mod trace;

pub use line::{Line, Width};
pub use source::{Error, Problem, Source, Span};
pub use time::Time;
