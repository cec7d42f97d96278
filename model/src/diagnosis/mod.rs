//! Fault diagnosis: groups the outputs, learns a healthy machine, watches it, and names what broke.

mod contacts;
mod grouping;
mod learning;
mod monitor;
mod output_groups;
mod report;

pub use contacts::Contacts;
pub use grouping::{Coupling, Measure, groups};
pub use learning::{Learning, Watched, learn};
pub use monitor::{Finding, Monitor, Symptom, judge};
pub use output_groups::{Grouping, OutputGroups};
pub use report::{Change, Report, Suspect};
