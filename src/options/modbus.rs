//! The options that say how a host reaches a board.

use anyhow::Result;
use clap::Args;
use rulefab_hdl::modbus::Parity;
use rulefab_host::{Client, Device, Port};
use rulefab_synth::ModbusSettings;

#[derive(Args)]
#[group(skip)]
pub struct Modbus {
    /// The Modbus address of the board
    #[arg(long = "station", value_name = "N", default_value_t = ModbusSettings::USUAL.unit_address, value_parser = clap::value_parser!(u8).range(1..=247))]
    unit_address: u8,
    #[arg(long, default_value_t = ModbusSettings::USUAL.baud, value_parser = clap::value_parser!(u32).range(300..=3_000_000))]
    baud: u32,
    /// even, odd or none
    #[arg(long, default_value_t = ModbusSettings::USUAL.parity)]
    parity: Parity,
}

#[derive(Args)]
pub struct Connection {
    /// The board's serial port, such as /dev/ttyUSB1, or the one that `serve` has printed
    #[arg(long, value_name = "PATH", env = "RULEFAB_PORT")]
    port: String,
    #[command(flatten)]
    modbus: Modbus,
}

impl Modbus {
    pub fn settings(&self) -> ModbusSettings {
        ModbusSettings { unit_address: self.unit_address, baud: self.baud, parity: self.parity }
    }
}

impl Connection {
    pub fn open(&self) -> Result<Device<Port>> {
        let Modbus { unit_address, baud, parity } = self.modbus;
        Device::connect(Client { wire: Port::open(&self.port, baud, parity)?, unit_address })
    }
}
