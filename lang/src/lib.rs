//! Source files to checked programs, with diagnostics; traces.

pub mod chart;
pub mod diagnosis;
mod flags;
pub mod ladder;
pub mod limits;
mod loaded;
mod names;
pub mod project;
pub mod rules;
mod signal;
mod source;
pub mod steps;
mod text;
mod time;
pub mod trace;
mod versioned;

pub use flags::{FlagWrite, Flags, MACHINE_NUMBERS};
pub use loaded::Loaded;
pub use signal::{Decimal, Signal, SignalId, Width};
pub use source::{Error, Problem, Source, Span, nearest};
pub use text::printable;
pub use time::{Time, TimeUnit};
