//! What verbs have to say. Each result is a [`Report`]: its fields are its JSON, and its `Display`
//! is its text. A result that is short and has one verb is in that verb's file.

pub mod campaign;
pub mod check;
mod columns;
pub mod decisions;
mod events;
pub mod facts;
pub mod findings;
pub mod groups;
pub mod live;
mod outcome;
pub mod project_run;
mod report;
pub mod simulation;
mod written;

pub use outcome::{Outcome, present, print, print_text};
pub use report::{Nothing, Report};
pub use written::Written;

fn plural(count: u64) -> &'static str {
    if count == 1 { "" } else { "s" }
}

fn microseconds(cycles: u64, clock_mhz: u32) -> f64 {
    cycles as f64 / f64::from(clock_mhz)
}
