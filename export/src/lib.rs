//! Writes what users keep: ladders in either format, learned references and traces.

mod call;
mod convert;
pub mod layout;
pub mod listing;
pub mod plcopen;
pub mod reference;
mod trace_file;

pub use call::Call;
pub use convert::{Format, convert};
pub use trace_file::Listener;
