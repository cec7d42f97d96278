//! What surrounds the controllers on a board: reset, pins, lamps and the host's registers.

mod blueprint;
mod command_log;
mod controllers;
mod counter;
mod datalog;
mod debouncer;
mod decoder;
mod fact_port;
mod forcing;
mod halves;
mod host_port;
mod lamps;
mod leds;
mod loader;
mod output_gate;
mod pick;
mod power_on_reset;
pub mod register_map;
mod settings;
mod status;
mod stopwatch;
mod switches;
mod wiring;

pub use blueprint::{
    BoardBlueprint, Fittings, ModbusBlueprint, Payload, PinnedPort, block_rams_of_rules,
    filter_delay,
};
pub use command_log::{CommandLog, LOGGED_ROWS};
pub use datalog::BYTE_PORTS;
pub(crate) use output_gate::OutputGate;
pub(crate) use power_on_reset::PowerOnReset;
pub use stopwatch::STOPWATCH_BITS;
