//! The host's side of a board's serial port: Modbus requests, and what `load` and `watch` make of them.

mod client;
mod datalog;
mod device;
mod inputs;
mod live;
mod load;
mod orders;
mod port;
mod reading;
#[cfg(unix)]
mod relay;
mod revision;
#[cfg(unix)]
mod terminal;

pub use client::{Client, Wire};
pub use device::Device;
pub use live::{Snapshot, Values};
pub use orders::Order;
pub use port::Port;
pub use reading::{Reading, RuleState};
#[cfg(unix)]
pub use relay::relay;
#[cfg(unix)]
pub use terminal::{Burst, Terminal};
