//! Source files to checked programs, with diagnostics.

pub mod rules;
mod source;

pub use source::{Error, Problem, Source, Span};
