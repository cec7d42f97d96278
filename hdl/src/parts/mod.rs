//! General building blocks, sized at run time.

mod bus;
mod clock;
mod delay;
mod forwarding_ram;
mod program_table;
mod ram;
mod register;
mod skid_buffer;
mod table_word;
mod word;

pub use bus::{Bus, Carried, Pin, Pins};
pub use clock::{ClockIn, Level};
pub use delay::Delay;
pub use forwarding_ram::ForwardingRam;
pub use program_table::{ProgramTable, TableImage, access};
pub use ram::{Ram, block_rams};
pub use register::Register;
pub use skid_buffer::SkidBuffer;
pub(crate) use table_word::driven_by_table;
pub use table_word::{COLUMN_BITS, TableWord, Unpack};
pub use word::{Word, bits_for, constant};

/// `count` of something.
pub fn several<T>(count: usize, make: impl Fn() -> T) -> Vec<T> {
    std::iter::repeat_with(make).take(count).collect()
}
