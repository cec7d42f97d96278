//! The options that several verbs share, and the files that they name.

mod core;
mod design;
mod destination;
mod grouping;
mod hardware;
mod input;
mod modbus;
mod reading;
mod run;
mod stimulus;
mod target;
mod trace_reader;

pub use design::{BOARD_OPTIONS, Design, Designed};
pub use destination::Destination;
pub use grouping::Grouping;
pub use hardware::{Hardware, usual_options};
pub use input::{Input, Sampled};
pub use modbus::{Connection, Modbus};
pub use reading::{read, with_ladders};
pub use run::Run;
pub use stimulus::{Stimuli, Stimulus};
pub use target::{Chip, Wiring};
pub use trace_reader::TraceReader;
