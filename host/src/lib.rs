//! The host's side of a board's serial port: Modbus requests, and what `load` and `watch` make of them.

mod client;
mod datalog;
mod device;
mod inputs;
mod live;
mod load;
mod port;
#[cfg(unix)]
mod terminal;

pub use client::{Client, Wire};
pub use datalog::Answer;
pub use device::Device;
pub use live::{Snapshot, Values};
pub use port::Port;
#[cfg(unix)]
pub use terminal::{Burst, Terminal};
