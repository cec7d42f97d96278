//! General building blocks, sized at run time.

mod bus;
mod clock;
mod delay;
mod forwarding_ram;
mod lamps;
mod power_on_reset;
mod ram;
mod register;
mod rom;
mod skid_buffer;
mod word;

pub use bus::{Bus, Carried, Pin, Pins};
pub use clock::{ClockIn, Level};
pub use delay::Delay;
pub use forwarding_ram::ForwardingRam;
pub use lamps::Lamps;
pub use power_on_reset::PowerOnReset;
pub use ram::{Ram, block_rams};
pub use register::Register;
pub(crate) use rom::driven_by_table;
pub use rom::{Rom, TableWord};
pub use skid_buffer::SkidBuffer;
pub use word::{Word, bits_for, constant};

/// `count` of something.
pub fn several<T>(count: usize, make: impl Fn() -> T) -> Vec<T> {
    std::iter::repeat_with(make).take(count).collect()
}
