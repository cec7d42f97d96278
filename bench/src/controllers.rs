//! The example controllers: the bound that `check` states, beside the slowest decision found.

use anyhow::{Result, ensure};
use rulefab_compile::rules::{Options, compile_controller};
use rulefab_hdl::input_filter::DELAY;
use rulefab_lang::rules::{Controller, sentences};
use rulefab_lang::trace::{Moment, Trace};
use rulefab_lang::{Source, Time};
use rulefab_sim::Pace;
use rulefab_sim::rules::controller::simulate;
use rulefab_sim::{Engine, Setup};

const EXAMPLES: [&str; 2] = ["dispatch", "japanese"];
const TRIGGERS: u64 = 20_000;

pub fn print() -> Result<()> {
    println!("## Controllers\n\n| example | group | bound, cycles | slowest found |");
    println!("| --- | --- | ---: | ---: |");
    for example in EXAMPLES {
        let path = crate::example(&format!("{example}/dispatch.rules"));
        let controller = sentences::parse(Source::read(&path)?, &[])?;
        let compiled = compile_controller(&controller, &Options::default())?;
        let setup = Setup { engine: Engine::Verilator, ..Setup::default() };
        let run =
            simulate(&controller, &compiled, &random_inputs(&controller), Pace::SkipWaits, &setup)?;
        ensure!(run.mismatch.is_none(), "{:?}", run.mismatch);
        for (number, (group, worst)) in
            controller.groups.iter().zip(&compiled.worst_cases).enumerate()
        {
            let of_group = run.decisions.iter().filter(|decision| decision.trigger.group == number);
            let slowest = of_group.map(|decision| decision.cycles).max().unwrap_or(0);
            // Both examples have numbers on pins, and the simulation begins behind their filter.
            let [bound, slowest] = [worst.decision, slowest].map(|cycles| cycles + DELAY as u64);
            println!("| {example} | {} | {bound} | {slowest} |", group.name);
        }
    }
    println!();
    Ok(())
}

/// One trigger every second millisecond, with random values on the other inputs.
fn random_inputs(controller: &Controller) -> Trace {
    let mut rng = fastrand::Rng::with_seed(1);
    let rows = (0..2 * TRIGGERS).map(|row| {
        let mut values: Vec<_> =
            controller.input_signals().iter().map(|signal| rng.i32(signal.range())).collect();
        for group in &controller.groups {
            values[group.trigger] = 0;
        }
        values[controller.groups[rng.usize(..controller.groups.len())].trigger] = (row % 2) as i32;
        Moment { time: Time(row * 1_000_000), values }
    });
    Trace { rows: rows.collect(), signals: Vec::new() }
}
