//! The ways to run a design.

mod bitstream;
mod cache;
mod icarus;
mod lag;
mod native;
mod setup;
mod verilator;

use anyhow::Result;
use rulefab_hdl::{Design, ports, verilog};
use rulefab_synth::Tool;

pub use bitstream::{Chip, ChipInLockStep};
pub use setup::Setup;
use verilator::Verilator;

use crate::waveform::Waveform;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    /// The Rust-HDL modules. Needs no tools.
    #[default]
    Native,
    /// The emitted Verilog, compiled once and cached.
    Verilator,
    /// The emitted Verilog with four states. An unknown output is an error.
    Icarus,
}

impl Engine {
    /// The native engine does about this many cycles while Verilator compiles.
    pub const CYCLES_WORTH_COMPILING: u64 = 400_000;

    /// The one that ends a run of about so many cycles first.
    pub fn fastest_for(cycles: u64) -> Self {
        let compiles = cycles > Self::CYCLES_WORTH_COMPILING && Tool::VERILATOR.find().is_ok();
        if compiles { Engine::Verilator } else { Engine::Native }
    }

    pub fn name(self) -> &'static str {
        match self {
            Engine::Native => "native",
            Engine::Verilator => "verilator",
            Engine::Icarus => "icarus",
        }
    }
}

/// Nanoseconds from a falling edge, at which inputs change, to the rising edge.
pub(crate) const HALF_CYCLE: u64 = crate::CYCLE_NANOSECONDS / 2;

/// So long a simulation holds its design in reset.
pub(crate) const RESET_CYCLES: usize = 4;

pub trait Running {
    /// Drives the inputs in `values`, gives a rising edge, and overwrites the outputs.
    fn cycle(&mut self, values: &mut [u32]) -> Result<()>;

    /// Time passes in which the design only waits.
    fn skip(&mut self, _cycles: u64) -> Result<()> {
        Ok(())
    }

    /// From the next edge on, a board would keep its output pins off.
    fn hold_off(&mut self) {}

    fn waveform(&mut self) -> Option<&mut Waveform>;

    fn finish(self: Box<Self>) -> Result<()>;
}

pub fn start(
    design: impl Design + 'static,
    waveform: Option<Waveform>,
    setup: &Setup,
) -> Result<Box<dyn Running>> {
    Ok(match setup.engine {
        Engine::Native => Box::new(native::Native::new(design, waveform)),
        Engine::Verilator => Box::new(Verilator::start(
            &verilog(&design),
            &ports(&design),
            waveform,
            setup.progress,
        )?),
        Engine::Icarus => {
            Box::new(icarus::Icarus::start(&verilog(&design), ports(&design), waveform)?)
        }
    })
}
