//! Pictures of rule programs and of their runs.

mod graph;
mod sections;
mod timeline;

pub use graph::graph;
pub use sections::profile;

use rulefab_lang::{Source, Span};

/// The text of a rule, on one line and without the comments between its lines.
fn rule_text(source: &Source, span: Span) -> String {
    let lines = source.excerpt(span).lines().filter(|line| !line.trim_start().starts_with('#'));
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}
