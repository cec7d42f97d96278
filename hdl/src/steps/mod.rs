//! Step sequencers and the flag bus. docs/steps.md describes the protocol.

mod core;
mod flag_bus;
mod flag_sender;
mod station;
mod table;

pub use self::core::SequencerCore;
pub use flag_bus::FlagBus;
pub use flag_sender::FlagSender;
pub use station::Station;
pub use table::{Message, Op, SequencerSizes, Step, StepContact};

pub const FLAGS: usize = 4;
const MACHINE_BITS: usize = 4;
/// The machine number, then the flag's number in two bits, then the level.
pub const MESSAGE_BITS: usize = MACHINE_BITS + 3;
