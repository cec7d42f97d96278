//! What can be known of ladders without a trace: how fast they respond, and which counters run out.

mod chart_causes;
mod counters;
mod dependencies;
mod longest_path;
mod response;
mod trial;

pub use counters::counter_warnings;
pub use response::{SlowestPath, slowest_path};
