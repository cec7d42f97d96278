//! Runs the Rust of the design.

use anyhow::Result;
use rulefab_hdl::{Design, Simulator};

use super::{HALF_CYCLE, Running};
use crate::waveform::Waveform;

pub struct Native<D> {
    simulator: Simulator<D>,
    waveform: Option<Waveform>,
    time: u64,
    /// The ports after the last cycle.
    before: Vec<u32>,
}

impl<D: Design> Native<D> {
    pub fn new(design: D, waveform: Option<Waveform>) -> Self {
        Self { simulator: Simulator(design), waveform, time: 0, before: Vec::new() }
    }

    fn sample(&mut self) -> Result<()> {
        if let Some(waveform) = &mut self.waveform {
            waveform.sample(self.time, &self.simulator.0)?;
        }
        self.time += HALF_CYCLE;
        Ok(())
    }
}

impl<D: Design> Running for Native<D> {
    fn cycle(&mut self, values: &mut [u32]) -> Result<()> {
        if self.waveform.is_none() {
            self.simulator.pulse(values, values != self.before);
            values.clone_into(&mut self.before);
            return Ok(());
        }
        self.simulator.fall(values);
        self.sample()?;
        self.simulator.rise(values);
        self.sample()
    }

    fn waveform(&mut self) -> Option<&mut Waveform> {
        self.waveform.as_mut()
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.waveform.map_or(Ok(()), Waveform::finish)
    }
}
