//! Seeded property tests of the compiler and the hardware against the model.

mod common;

use common::{Case, options, parse, random, seeds};
use rulefab_compile::rules::Size;
use rulefab_sim::Engine;
use rulefab_sim::rules::Verdict;

/// Each design makes two decisions: on its sample, and on facts that the compiler never saw.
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
        let mut driver = case.driver(Engine::Native);
        driver.stalls = (seed % 5 != 0).then(|| fastrand::Rng::with_seed(seed));
        for facts in [&case.facts, &random::facts(&program, !seed)] {
            let (decision, verdict) = case.decide(&mut driver, facts);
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
                (decision, Verdict::Fault(_)) if decision.results.is_empty() => faults += 1,
                other => panic!("seed {seed}: {other:?}"),
            }
        }
    }
    assert!(faults > seeds() / 4 && results > seeds() / 4, "{faults} faults, {results} results");
}
