//! Simulates the rule engine on a program's facts.

mod byte_ports;
pub mod controller;
mod driver;
mod faults;
mod limits;
mod profile;
mod verdict;

pub use byte_ports::BytePorts;
pub use driver::{Decision, Driver};
pub(crate) use faults::mismatch;
pub use profile::{Activity, Fill, Lane, Profile, Profiler, Timeline};
pub use verdict::{Verdict, judge};

use anyhow::Result;
use rulefab_compile::rules::CompiledDatalog;
use rulefab_hdl::rules::RuleEngine;
use rulefab_lang::rules::{Facts, Program};

use crate::{Bench, Setup};

pub struct Run {
    /// From the first input fact offered until all conclusions are stored.
    pub cycles: u64,
    pub verdict: Verdict,
    pub profile: Option<Profile>,
}

/// Makes one decision on the hardware, and compares it with the model.
pub fn simulate(
    program: &Program,
    compiled: &CompiledDatalog,
    facts: &Facts,
    setup: &Setup,
) -> Result<Run> {
    let beats = compiled.encode(facts)?;
    let mut driver =
        Driver::new(Bench::new(RuleEngine::new(&compiled.sizes, &compiled.image), setup)?)?;
    driver.profiler = setup
        .profile
        .then(|| Profiler::new(&driver.bench, program, &compiled.origins, &compiled.sizes));
    let mut decision = driver.decide(&beats)?;
    if let Some(chip) = &setup.chip {
        let on_pins =
            BytePorts::new(Bench::of_chip(chip, setup)?, &compiled.sizes).decide(&beats)?;
        decision = Decision { cycles: decision.cycles, ..on_pins };
    }
    driver.bench.finish()?;
    let profile = driver.profiler.map(Profiler::finish);
    Ok(Run {
        profile,
        cycles: decision.cycles,
        verdict: judge(program, compiled, facts, &decision),
    })
}
