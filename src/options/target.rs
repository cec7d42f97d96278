//! The options that say which board a design is for, and how it is wired.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use rulefab_lang::{Loaded, Source, Time};
use rulefab_synth::{Board, PinFile, Target};

#[derive(Args)]
pub struct Chip {
    /// alchitry-cu, alchitry-cu-v2, icebreaker or hx8k-breakout [default: the project's, else alchitry-cu]
    #[arg(long)]
    board: Option<Board>,
    /// The design's clock, made by the PLL if the board has another [default: the project's, else the board's]
    #[arg(long, value_name = "MHZ")]
    pub(super) clock: Option<u32>,
    /// Add the Modbus server to a `.dl` program, in the place of its byte ports
    #[arg(long)]
    modbus: bool,
    /// Leave the Modbus server out, and with it `load` and `watch`
    #[arg(long, conflicts_with = "modbus")]
    no_modbus: bool,
}

#[derive(Args)]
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

impl Chip {
    pub fn has_modbus(&self, loaded: &Loaded) -> bool {
        self.modbus || !loaded.is_datalog() && !self.no_modbus
    }

    /// An option overrides the same key of the project.
    pub fn target(&self, wiring: &Wiring, loaded: &Loaded) -> Result<Target> {
        let mounting = loaded.mounting();
        let named = mounting.board.and_then(|board| board.name.parse().ok());
        let board = self.board.or(named).unwrap_or(Board::ALCHITRY_CU);
        let debounce = wiring.debounce.or(mounting.debounce).filter(|&time| time > Time(0));
        let target = Target {
            board,
            clock_mhz: self.clock.or(mounting.clock_mhz).unwrap_or(board.clock_mhz),
            has_shield: wiring.shield.is_some() || mounting.has_shield,
            debounce_microseconds: debounce
                .map(|Time(nanoseconds)| nanoseconds.div_ceil(1000) as usize),
            pin_file: match &wiring.pins {
                Some(path) => PinFile::parse(&Source::read(path)?)?,
                None => PinFile::default(),
            },
        };
        target.check()?;
        Ok(target)
    }
}
