//! Seeded property tests of whole controllers.

use rulefab_compile::rules::{CompiledController, Size};
use rulefab_sim::Pace;
use rulefab_sim::rules::controller::Run;

use crate::common::controllers::{commands, parse, random, random_inputs, run};
use crate::common::{options, project, seeds};

#[track_caller]
fn keeps_its_bounds(compiled: &CompiledController, run: &Run, case: &str) {
    for decision in &run.decisions {
        let worst = compiled.worst_cases[decision.trigger.group];
        let bound = if decision.found_it_ready { worst.decision } else { worst.queued };
        let is_full =
            decision.fault.as_ref().is_some_and(|fault| fault.message.contains("table full"));
        assert!(!(is_full && compiled.never_fills), "a table filled in {case}");
        assert!(
            decision.fault.is_some() || decision.cycles <= bound,
            "{} cycles, {worst:?}, in {case}",
            decision.cycles
        );
    }
}

fn agree_with_the_model_within_their_bounds(half: u64) {
    let (mut sent, mut faults) = (0, 0);
    for seed in (0..seeds() / 4).map(|seed| 2 * seed + half) {
        let text = random(seed, 0);
        let controller = parse(&text);
        let mut sizes =
            vec![(Size::Hold, 1 + seed as usize % 3), (Size::Queue, 1 + seed as usize % 5)];
        sizes.extend((seed % 3 == 0).then_some((Size::Buckets, 80)));
        let (compiled, run) = run(
            &controller,
            &random_inputs(&controller, seed, 16),
            &options(1 + seed as usize / 2 % 4, &sizes),
            Pace::SkipWaits,
        );
        keeps_its_bounds(&compiled, &run, &format!("seed {seed}:\n{text}"));
        sent += run.decisions.iter().map(|decision| decision.commands.len() as u64).sum::<u64>();
        faults += run.decisions.iter().filter(|decision| decision.fault.is_some()).count() as u64;
    }
    assert!(sent > seeds() && faults > seeds() / 40, "{sent} commands and {faults} faults");
}

#[test]
fn even_seeds() {
    agree_with_the_model_within_their_bounds(0);
}

#[test]
fn odd_seeds() {
    agree_with_the_model_within_their_bounds(1);
}

#[test]
fn neither_rule_order_nor_join_units_change_the_commands() {
    for seed in 0..seeds() / 20 {
        let outcomes = [1, 2, 3, 4].map(|join_units| {
            let controller = parse(&random(seed, join_units as u64));
            let sizes = [(Size::Queue, 16)];
            commands(
                &controller,
                &run(
                    &controller,
                    &random_inputs(&controller, seed, 10),
                    &options(join_units, &sizes),
                    Pace::SkipWaits,
                )
                .1,
            )
        });
        assert!(
            outcomes.iter().all(|outcome| *outcome == outcomes[0]),
            "seed {seed}: {outcomes:#?}"
        );
    }
}

#[test]
fn the_example_keeps_its_bounds_for_any_inputs_and_is_ready_again_in_time() {
    let controller =
        parse(&std::fs::read_to_string(project("examples/dispatch/dispatch.rules")).unwrap());
    for join_units in 1..=4 {
        let mut inputs = random_inputs(&controller, join_units as u64, 150);
        let (compiled, bursts) =
            run(&controller, &inputs, &options(join_units, &[]), Pace::SkipWaits);
        keeps_its_bounds(&compiled, &bursts, "the example");
        assert!(
            compiled.never_fills
                && bursts.decisions.iter().all(|decision| decision.fault.is_none())
        );

        let period: u64 = compiled.worst_cases.iter().map(|worst| worst.period).sum();
        for (row, number) in inputs.rows.iter_mut().zip(0..) {
            row.time.0 = number * period * 10;
        }
        let (_, paced) = run(&controller, &inputs, &options(join_units, &[]), Pace::SkipWaits);
        assert!(
            paced
                .decisions
                .chunk_by(|a, b| a.trigger.time == b.trigger.time)
                .all(|moment| moment[0].found_it_ready)
        );
    }
}
