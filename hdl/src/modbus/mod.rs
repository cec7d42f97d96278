//! A Modbus RTU server on two UART pins. docs/modbus.md describes what it answers.

mod crc;
mod fields;
mod framer;
mod judge;
mod receiver;
mod server;
mod transmitter;

pub use server::ModbusServer;

/// A start bit, eight data bits, a parity bit or a second stop bit, and a stop bit.
pub const BITS_IN_A_CHARACTER: usize = 11;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Parity {
    #[default]
    Even,
    Odd,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Serial {
    /// The unit address.
    pub unit_address: u8,
    pub parity: Parity,
    pub baud: u32,
    /// Simulation may make these few. The silences shrink with them.
    pub cycles_in_a_bit: usize,
}

impl Serial {
    pub const FEWEST_CYCLES_IN_A_BIT: usize = 8;
    /// Above this rate, the specification fixes the silences in microseconds.
    const FASTEST_COUNTED_IN_CHARACTERS: u32 = 19_200;

    /// The longest silence within a frame.
    pub fn gap_bits(baud: u32) -> usize {
        Self::bits(baud, 3, 750)
    }

    /// The silence that ends a frame.
    pub fn silence_bits(baud: u32) -> usize {
        Self::bits(baud, 7, 1750)
    }

    fn bits(baud: u32, half_characters: usize, microseconds: usize) -> usize {
        match baud {
            ..=Self::FASTEST_COUNTED_IN_CHARACTERS => {
                (half_characters * BITS_IN_A_CHARACTER).div_ceil(2)
            }
            baud => (microseconds * baud as usize).div_ceil(1_000_000),
        }
    }
}
