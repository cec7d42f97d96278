//! A host on the byte ports of a board design.

use anyhow::{Context, Result, ensure};
use rulefab_compile::rules::Beat;
use rulefab_hdl::rules::{Fault, RulePins, Sizes};

use super::Decision;
use crate::Bench;

/// A decision that fits a chip's tables is over long before.
const PATIENCE: u64 = 50_000_000;

pub struct BytePorts {
    pub bench: Bench,
    field_bytes: usize,
    arity: usize,
}

impl BytePorts {
    pub fn new(mut bench: Bench, sizes: &Sizes) -> Self {
        if let Some(button) = bench.find_port("button") {
            bench.set(button, true);
        }
        Self { bench, field_bytes: RulePins::field_bytes(sizes), arity: sizes.arity }
    }

    /// Its cycles include those of the ports.
    pub fn decide(&mut self, facts: &[Beat]) -> Result<Decision> {
        let (start, mut results) = (self.bench.cycles(), Vec::new());
        facts.iter().try_for_each(|fact| self.send_beat(2 * fact.relation, &fact.values))?;
        self.send_beat(1, &[])?;
        loop {
            let header = self.receive_field()?;
            let values =
                (0..self.arity).map(|_| self.receive_field()).collect::<Result<Vec<_>>>()?;
            if header % 2 == 1 {
                let fault = Fault::from_code(values[0]).context("an unknown fault")?;
                return Ok(Decision {
                    cycles: self.bench.cycles() - start,
                    results,
                    fault,
                    fault_instruction: header as usize / 2,
                });
            }
            results.push(Beat { relation: header / 2, values });
        }
    }

    fn send_beat(&mut self, header: u32, values: &[u32]) -> Result<()> {
        let fields = [header].into_iter().chain(values.iter().copied()).chain(std::iter::repeat(0));
        for field in fields.take(self.arity + 1) {
            field.to_le_bytes()[..self.field_bytes]
                .iter()
                .try_for_each(|byte| self.send_byte(*byte))?;
        }
        Ok(())
    }

    pub fn send_byte(&mut self, byte: u8) -> Result<()> {
        let (data, request) = (self.bench.port("in_data"), self.bench.port("in_request"));
        self.bench.set(data, byte);
        self.bench.set(request, !self.bench.is_high(request));
        self.wait_until("in_request", "in_acknowledge", true)
    }

    fn receive_field(&mut self) -> Result<u32> {
        (0..self.field_bytes).map(|byte| Ok(self.receive_byte()? << (8 * byte))).sum()
    }

    fn receive_byte(&mut self) -> Result<u32> {
        self.wait_until("out_request", "out_acknowledge", false)?;
        let acknowledge = self.bench.port("out_acknowledge");
        self.bench.set(acknowledge, !self.bench.is_high(acknowledge));
        Ok(self.bench.get(self.bench.port("out_data")))
    }

    fn wait_until(&mut self, request: &str, acknowledge: &str, equal: bool) -> Result<()> {
        let (request, acknowledge) = (self.bench.port(request), self.bench.port(acknowledge));
        while (self.bench.get(request) == self.bench.get(acknowledge)) != equal {
            ensure!(self.bench.cycles() < PATIENCE, "the byte ports hang");
            self.bench.cycle()?;
        }
        Ok(())
    }
}
