//! Simulates the rule engine on a program's facts.

pub mod controller;
mod driver;
mod faults;
mod profile;
mod verdict;

pub use driver::{Beat, Decision, Driver};
pub(crate) use faults::mismatch;
pub use profile::{Fill, Lane, Profile, Profiler, Timeline, Work};
pub use verdict::{Verdict, judge};

use anyhow::{Context, Result};
use rulefab_compile::rules::{Compiled, Encoding};
use rulefab_hdl::rules::RuleEngine;
use rulefab_lang::rules::{Facts, Program, Value};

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
    compiled: &Compiled,
    facts: &Facts,
    setup: &Setup,
) -> Result<Run> {
    let beats = encode(compiled, facts)?;
    let mut driver =
        Driver::new(Bench::new(RuleEngine::new(&compiled.sizes, &compiled.image), setup)?)?;
    driver.profiler = setup
        .profile
        .then(|| Profiler::new(&driver.bench, program, &compiled.origins, &compiled.sizes));
    let decision = driver.decide(&beats)?;
    driver.bench.finish()?;
    let profile = driver.profiler.map(Profiler::finish);
    Ok(Run {
        profile,
        cycles: decision.cycles,
        verdict: judge(program, compiled, facts, &decision),
    })
}

/// The input facts as the fact port takes them.
pub fn encode(compiled: &Compiled, facts: &Facts) -> Result<Vec<Beat>> {
    let bits = |value: &Value| {
        let number = compiled
            .encoding
            .number(value)
            .with_context(|| format!("the symbol `{value}` has no number"))?;
        let width = compiled.sizes.value_bits;
        Encoding::to_bits(number, width)
            .with_context(|| format!("{value} does not fit a value of {width} bits"))
    };
    let rows = compiled
        .inputs
        .iter()
        .flat_map(|&(id, number)| facts[id].iter().map(move |row| (number, row)));
    rows.map(|(number, row)| {
        Ok(Beat { relation: number as u32, values: row.iter().map(bits).collect::<Result<_>>()? })
    })
    .collect()
}
