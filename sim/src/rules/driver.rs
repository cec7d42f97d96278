//! The host's side of the engine's ports. It feeds facts and reads results, and nothing else.

use anyhow::{Context, Result, ensure};
use rulefab_compile::rules::Beat;
use rulefab_hdl::rules::Fault;

use super::Profiler;
use crate::{Bench, PortId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision {
    /// From the first input fact offered until all conclusions are stored.
    pub cycles: u64,
    pub results: Vec<Beat>,
    pub fault: Fault,
    pub fault_instruction: usize,
}

struct Stream {
    valid: PortId,
    ready: PortId,
    end: PortId,
    relation: PortId,
    values: Vec<PortId>,
}

impl Stream {
    fn named(bench: &Bench, name: &str) -> Self {
        let port = |part| bench.port(&format!("{name}_{part}"));
        let values = bench.ports(&format!("{name}_values"));
        Self {
            valid: port("valid"),
            ready: port("ready"),
            end: port("end"),
            relation: port("relation"),
            values,
        }
    }
}

pub struct Driver {
    pub bench: Bench,
    /// Makes the host pause at random on both ports.
    pub stalls: Option<fastrand::Rng>,
    /// Gives up when the bench has run this many cycles.
    pub deadline: u64,
    /// Watches each decision until its conclusions are stored.
    pub profiler: Option<Profiler>,
    facts: Stream,
    results: Stream,
    deciding: PortId,
}

impl Driver {
    /// Resets the engine.
    pub fn new(bench: Bench) -> Result<Self> {
        let (facts, results) = (Stream::named(&bench, "fact"), Stream::named(&bench, "result"));
        let deciding = bench.port("deciding");
        let mut driver = Self {
            bench,
            stalls: None,
            deadline: u64::MAX,
            profiler: None,
            facts,
            results,
            deciding,
        };
        driver.reset()?;
        Ok(driver)
    }

    pub fn reset(&mut self) -> Result<()> {
        let reset = self.bench.port("reset");
        self.bench.set(self.facts.valid, false);
        self.bench.set(reset, true);
        self.bench.cycle()?;
        self.bench.set(reset, false);
        Ok(())
    }

    pub fn decide(&mut self, facts: &[Beat]) -> Result<Decision> {
        while !self.bench.is_high(self.facts.ready) {
            self.cycle()?;
        }
        let start = self.bench.cycles();
        if let Some(profiler) = &mut self.profiler {
            profiler.begin();
        }
        facts.iter().try_for_each(|fact| self.send(Some(fact)))?;
        self.send(None)?;
        while self.bench.is_high(self.deciding) {
            self.cycle()?;
        }
        let cycles = self.bench.cycles() - start;
        if let Some(profiler) = &mut self.profiler {
            profiler.end(0, "The decision".into());
        }

        let mut results = Vec::new();
        while let Some(result) = self.receive()? {
            results.push(result);
        }
        let fault = Fault::from_code(self.bench.get(self.bench.port("fault")))
            .context("an unknown fault")?;
        let fault_instruction = self.bench.get(self.bench.port("fault_step")) as usize;
        Ok(Decision { cycles, results, fault, fault_instruction })
    }

    /// `None` ends the facts.
    fn send(&mut self, fact: Option<&Beat>) -> Result<()> {
        while self.stalls() {
            self.cycle()?;
        }
        self.bench.set(self.facts.valid, true);
        self.bench.set(self.facts.end, fact.is_none());
        self.bench.set(self.facts.relation, fact.map_or(0, |fact| fact.relation));
        if let Some(fact) = fact {
            for (port, value) in self.facts.values.iter().zip(&fact.values) {
                self.bench.set(*port, *value);
            }
        }
        while !self.bench.is_high(self.facts.ready) {
            self.cycle()?;
        }
        self.cycle()?;
        self.bench.set(self.facts.valid, false);
        Ok(())
    }

    /// `None` at the end of the results.
    fn receive(&mut self) -> Result<Option<Beat>> {
        loop {
            let ready = !self.stalls();
            self.bench.set(self.results.ready, ready);
            if ready && self.bench.is_high(self.results.valid) {
                break;
            }
            self.cycle()?;
        }
        let values = self.results.values.iter().map(|port| self.bench.get(*port)).collect();
        let beat = Beat { relation: self.bench.get(self.results.relation), values };
        let is_end = self.bench.is_high(self.results.end);
        self.cycle()?;
        self.bench.set(self.results.ready, false);
        Ok((!is_end).then_some(beat))
    }

    fn stalls(&mut self) -> bool {
        self.stalls.as_mut().is_some_and(fastrand::Rng::bool)
    }

    fn cycle(&mut self) -> Result<()> {
        ensure!(
            self.bench.cycles() < self.deadline,
            "the hardware has not finished after {} cycles",
            self.deadline
        );
        self.bench.cycle()?;
        if let Some(profiler) = &mut self.profiler {
            profiler.sample(&self.bench);
        }
        Ok(())
    }
}
