//! Seeded property tests of the compiler and the hardware against the model.

use anyhow::Result;
use rulefab_compile::rules::Size;
use rulefab_sim::Engine;
use rulefab_sim::rules::{Decision, Verdict};

use crate::common::{Case, options, parse, random, seeds};

/// On the sample, and on facts that the compiler never saw.
fn two_decisions(
    case: &Case,
    seed: u64,
    engine: Engine,
    deadline: u64,
) -> Result<Vec<(Decision, Verdict)>> {
    let mut driver = case.driver(engine);
    driver.deadline = deadline;
    driver.stalls = (!seed.is_multiple_of(5)).then(|| fastrand::Rng::with_seed(seed));
    let decide = |facts| case.try_decide(&mut driver, facts);
    [&case.facts, &random::facts(&case.program, !seed)].into_iter().map(decide).collect()
}

fn agree_with_the_model(join_units: usize) {
    let mut concluded = 0;
    for seed in (0..seeds()).map(|seed| 4 * seed + join_units as u64) {
        let text = random::program(seed);
        let program = parse(&text);
        let mut sizes = vec![(Size::ValueBits, 24), (Size::Rows, 30_000), (Size::Facts, 30_000)];
        // Few buckets make threads meet in them.
        sizes.extend((seed % 3 == 0).then_some((Size::Buckets, 64)));
        let case =
            Case::new(program.clone(), random::facts(&program, seed), &options(join_units, &sizes));
        // Nested aggregates can take millions of cycles, which is minutes on the native engine.
        let decisions = two_decisions(&case, seed, Engine::Native, 100_000)
            .or_else(|_| two_decisions(&case, seed, Engine::Verilator, 100_000_000))
            .unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}"));
        for (decision, verdict) in decisions {
            assert!(matches!(verdict, Verdict::Matches(_)), "seed {seed}: {verdict:?}\n{text}");
            concluded += u64::from(decision.results.len() > 2);
        }
    }
    assert!(concluded > seeds() / 2, "only {concluded} decisions had results worth comparing");
}

#[test]
fn one_join_unit() {
    agree_with_the_model(1);
}

#[test]
fn two_join_units() {
    agree_with_the_model(2);
}

#[test]
fn three_join_units() {
    agree_with_the_model(3);
}

#[test]
fn four_join_units() {
    agree_with_the_model(4);
}

#[test]
fn tight_hardware_faults_or_is_right_and_then_recovers() {
    let (mut faults, mut results) = (0, 0);
    for seed in 0..seeds() {
        let program = parse(&random::program(seed));
        let (rows, facts) = (10 + seed as usize % 50, 5 + seed as usize % 23);
        let sizes = [(Size::ValueBits, 5), (Size::Rows, rows), (Size::Facts, facts)];
        let case = Case::new(
            program.clone(),
            random::facts(&program, seed),
            &options(1 + seed as usize % 4, &sizes),
        );
        let mut driver = case.driver(Engine::Native);
        for facts in (0..3).map(|round| random::facts(&program, seed + round)) {
            match case.decide(&mut driver, &facts) {
                (_, Verdict::Matches(_)) => results += 1,
                (decision, Verdict::Fault(_) | Verdict::SameFault(_))
                    if decision.results.is_empty() =>
                {
                    faults += 1
                }
                other => panic!("seed {seed}: {other:?}"),
            }
        }
    }
    assert!(faults > seeds() / 4 && results > seeds() / 4, "{faults} faults, {results} results");
}
