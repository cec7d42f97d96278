//! How a simulation is run, and what it writes.

use std::path::PathBuf;

use super::{Chip, Engine};

#[derive(Clone, Debug, Default)]
pub struct Setup {
    pub engine: Engine,
    /// Runs beside the engine, and gives the values of the pins.
    pub chip: Option<Chip>,
    /// Writes a waveform here, and a GTKWave save file beside it.
    pub vcd: Option<PathBuf>,
    /// Says on standard error what takes long.
    pub progress: bool,
    /// Keeps a [`crate::rules::Profile`].
    pub profile: bool,
}

impl Setup {
    /// As `--engine` takes it.
    pub fn engine_name(&self) -> &'static str {
        if self.chip.is_some() { "bitstream" } else { self.engine.name() }
    }
}
