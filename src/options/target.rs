//! The arguments that say which board a design is for, and how a host reaches it.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_hdl::modbus::Parity;
use rulefab_host::{Client, Device, Port};
use rulefab_lang::project::Mounting;
use rulefab_lang::{Source, Time};
use rulefab_synth::{Board, PinFile, Target};

#[derive(Args, Default)]
pub struct Chip {
    /// alchitry-cu, alchitry-cu-v2, icebreaker or hx8k-breakout [default: the project's, else alchitry-cu]
    #[arg(long)]
    board: Option<Board>,
    /// The design's clock, made by the PLL if the board has another [default: the project's, else the board's]
    #[arg(long, value_name = "MHZ")]
    clock: Option<u32>,
    /// Add the Modbus server to a `.dl` program, in the place of its byte ports
    #[arg(long)]
    modbus: bool,
    /// Leave the Modbus server out, and with it `load` and `watch`
    #[arg(long, conflicts_with = "modbus")]
    no_modbus: bool,
}

#[derive(Args, Default)]
pub struct Wiring {
    /// Put inputs on the switches of the Io shield, and outputs on its LEDs
    #[arg(long, value_parser = ["io"])]
    shield: Option<String>,
    /// Take an input only once it has stood for this time, such as `5ms`
    #[arg(long, value_name = "TIME")]
    debounce: Option<Time>,
    /// Lines like `set_io start G11`, which go before the project's pins and the board's
    #[arg(long, value_name = "FILE.pcf")]
    pins: Option<PathBuf>,
}

#[derive(Args, Clone, Copy)]
pub struct Line {
    /// The Modbus address of the board
    #[arg(long, value_name = "N", default_value_t = Line::USUAL.station, value_parser = clap::value_parser!(u8).range(1..=247))]
    pub station: u8,
    #[arg(long, default_value_t = Line::USUAL.baud, value_parser = clap::value_parser!(u32).range(300..=3_000_000))]
    pub baud: u32,
    /// even, odd or none
    #[arg(long, default_value_t = Line::USUAL.parity)]
    pub parity: Parity,
}

#[derive(Args)]
pub struct Connection {
    /// The board's serial port, such as /dev/ttyUSB1, or the one that `serve` has printed
    #[arg(long, value_name = "PATH", env = "RULEFAB_PORT")]
    port: String,
    #[command(flatten)]
    line: Line,
}

impl Chip {
    pub fn has_modbus(&self, is_datalog: bool) -> bool {
        self.modbus || !is_datalog && !self.no_modbus
    }

    /// Flags go before what the project says.
    pub fn target(&self, wiring: &Wiring, own: &Mounting) -> Result<Target> {
        let named = own.board.as_ref().and_then(|it| it.0.parse().ok());
        let board = self.board.or(named).unwrap_or(Board::ALCHITRY_CU);
        let pin_file =
            wiring.pins.as_deref().map(Source::read).transpose()?.map(|it| PinFile::parse(&it));
        let target = Target {
            board,
            clock_mhz: self.clock.or(own.clock_mhz).unwrap_or(board.clock_mhz),
            has_shield: wiring.shield.is_some() || own.has_shield,
            debounce_microseconds: wiring
                .debounce
                .or(own.debounce)
                .map(|it| it.0.div_ceil(1000) as usize)
                .filter(|&it| it > 0),
            pin_file: pin_file.transpose()?.unwrap_or_default(),
        };
        target.check()?;
        Ok(target)
    }
}

impl Line {
    pub const USUAL: Line = Line { station: 1, baud: 115_200, parity: Parity::Even };
}

impl Connection {
    pub fn open(&self) -> Result<Device<Port>> {
        let Line { station, baud, parity } = self.line;
        Device::connect(Client {
            wire: Port::open(&self.port, baud, parity)?,
            unit_address: station,
        })
    }
}
