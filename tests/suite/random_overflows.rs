//! Seeded property tests of the rule that says when a number out of range is a fault.

use fastrand::Rng;
use rulefab_compile::rules::{Options, Revision, Size};
use rulefab_model::rules::survey;
use rulefab_sim::rules::Verdict;
use rulefab_sim::{Engine, Pace};

use crate::common::random::{Dialect, Writer, facts_near_the_limits, guarded_program};
use crate::common::{Case, controllers, options, parse, seeds};

const WIDTHS: [usize; 4] = [6, 32, 7, 12];
const FACTS_FOR_EACH_PROGRAM: u64 = 6;

#[derive(Debug, Default)]
struct Tally {
    results: u64,
    faults: u64,
    mismatches: Vec<String>,
}

/// Each program is planned for its first facts.
fn tally(revision: Revision, seeds: impl Iterator<Item = u64>) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds {
        let (text, value_bits) = (guarded_program(seed, seed), WIDTHS[seed as usize / 2 % 4]);
        let program = parse(&text);
        let facts = |round| facts_near_the_limits(&program, seed << 8 | round, value_bits);
        let sizes = [(Size::ValueBits, value_bits), (Size::Buckets, 32)];
        let options = Options { revision, ..options(1 + seed as usize % 3, &sizes) };
        let mut case = Case::new(program.clone(), facts(0), &options);
        case.compiled.revision = Revision::default();
        let mut driver = case.driver(Engine::Native);
        for facts in (0..FACTS_FOR_EACH_PROGRAM).map(facts) {
            match case.decide(&mut driver, &facts).1 {
                Verdict::Matches(_) => tally.results += 1,
                Verdict::SameFault(_) | Verdict::Fault(_) => tally.faults += 1,
                Verdict::Mismatch(problem) => tally
                    .mismatches
                    .push(format!("seed {seed}: {}\n{text}{facts:?}", problem.message)),
            }
        }
    }
    tally
}

fn hardware_faults_just_where_the_model_does(half: u64) {
    let tally = tally(Revision::default(), (0..seeds()).map(|seed| 2 * seed + half));
    assert!(tally.mismatches.is_empty(), "{}", tally.mismatches[0]);
    assert!(tally.results > 2 * seeds() && tally.faults > seeds() / 2, "{tally:?}");
}

#[test]
fn even_seeds() {
    hardware_faults_just_where_the_model_does(0);
}

#[test]
fn odd_seeds() {
    hardware_faults_just_where_the_model_does(1);
}

#[test]
fn plans_without_handlers_fail_those_tests() {
    let Tally { mismatches, .. } = tally(Revision::First, 0..40);
    assert!(mismatches.len() > 10, "{mismatches:?}");
    assert!(mismatches.iter().all(|it| it.contains("neither the model nor the sizes explain")));
}

#[test]
fn the_order_of_conditions_changes_no_result_and_no_fault() {
    for seed in 0..10 * seeds() {
        let value_bits = WIDTHS[seed as usize % 4];
        let outcomes = [0, 1, 2, 3].map(|order| {
            let program = parse(&guarded_program(seed, order));
            let surveyed =
                survey(&program, &facts_near_the_limits(&program, seed, value_bits), value_bits);
            (surveyed.facts, surveyed.overflowed.is_empty())
        });
        assert!(outcomes.iter().all(|it| *it == outcomes[0]), "{}", guarded_program(seed, 0));
    }
}

fn guarded_controller(seed: u64) -> String {
    let mut writer = Writer::new(seed, Dialect::Sentences);
    writer.arities = vec![1, 2, 2];
    let mut text = "OUTPUT horn MEANS sound\nFACT r2 holds <3> <-2>\n".to_owned();
    let facts = [
        "r0 holds <n>",
        "r0 holds <n>",
        "r1 holds <1> <n>",
        "r1 holds <n> <2>",
        "r2 holds <n> <0>",
    ];
    for (line, fact) in facts.iter().enumerate() {
        text += &format!("INPUT in{line} OF {} SIGNED BITS MEANS {fact}\n", [2, 6, 3][line % 3]);
    }
    let body = writer.guarded_body(&mut Vec::new(), 0, &mut Rng::with_seed(seed));
    format!("{text}GROUP g WHEN go\nIF {body} THEN COMMAND sound\n")
}

#[test]
fn controllers_keep_their_bounds_in_handlers_and_have_the_bits_that_they_need() {
    let mut faults = 0;
    for seed in 0..seeds() / 2 {
        let text = guarded_controller(seed);
        let controller = controllers::parse(&text);
        let inputs = controllers::random_inputs(&controller, seed, 24);
        let [narrow, wide] = [6, controller.bits_of_results.max(6)].map(|value_bits| {
            let options = options(2, &[(Size::ValueBits, value_bits), (Size::Buckets, 32)]);
            let (compiled, run) = controllers::run(&controller, &inputs, &options, Pace::SkipWaits);
            for decision in run
                .decisions
                .iter()
                .filter(|decision| decision.found_it_ready && decision.fault.is_none())
            {
                assert!(decision.cycles <= compiled.worst_cases[0].decision, "{text}");
            }
            run.matches_model()
        });
        assert!(wide, "{text}");
        faults += u64::from(!narrow);
    }
    assert!(faults > seeds() / 20, "{faults}");
}
