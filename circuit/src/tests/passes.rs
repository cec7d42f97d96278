use std::sync::Arc;

use fastrand::Rng;

use super::{DELAYS, random};
use crate::balance::{balance_gates, balance_selects, push_comparisons, split_selects};
use crate::optimise::{merge_registers, narrow, prune};
use crate::rewrite::rewrite;
use crate::schedule::expand;
use crate::{Builder, Circuit, Delays, Interpreter, Sign};

const SEEDS: u64 = 1500;

fn agree(original: &Circuit, changed: &Circuit, seed: u64) -> bool {
    let mut rng = Rng::with_seed(seed);
    let mut both = [original, changed].map(|circuit| Interpreter::new(Arc::new(circuit.clone())));
    (0..40).all(|_| {
        let inputs = random::inputs(original, &mut rng);
        let [expected, found] = both.each_mut().map(|interpreter| {
            interpreter.evaluate(&inputs);
            interpreter.commit();
            (interpreter.outputs(), interpreter.fault().map(str::to_owned))
        });
        expected == found
    })
}

/// Also that the pass had work to do, or the test would show nothing.
fn keeps_the_meaning(pass: impl Fn(&Circuit) -> Circuit) {
    let mut changed = 0;
    for seed in 0..SEEDS {
        let original = random::circuit(seed);
        let copy = rewrite(&original, |_, _| None);
        let result = pass(&copy);
        assert_eq!(result.verify(), Ok(()), "seed {seed}");
        assert!(agree(&original, &result, seed), "seed {seed}:\n{copy}\nbecame\n{result}");
        changed += u64::from(result != rewrite(&copy, |_, _| None));
    }
    assert!(changed > SEEDS / 20, "only {changed} circuits were changed");
}

#[test]
fn the_builders_identities_keep_the_meaning() {
    for seed in 0..4 * SEEDS {
        let original = random::circuit(seed);
        assert!(agree(&original, &rewrite(&original, |_, _| None), seed), "seed {seed}");
    }
}

#[test]
fn pruning_keeps_the_meaning() {
    keeps_the_meaning(prune);
}

#[test]
fn merging_registers_keeps_the_meaning() {
    keeps_the_meaning(merge_registers);
}

#[test]
fn narrowing_keeps_the_meaning() {
    keeps_the_meaning(narrow);
}

#[test]
fn the_whole_optimiser_keeps_the_meaning() {
    keeps_the_meaning(Circuit::optimised);
}

#[test]
fn pushing_comparisons_keeps_the_meaning() {
    keeps_the_meaning(push_comparisons);
}

#[test]
fn balancing_selects_keeps_the_meaning() {
    keeps_the_meaning(balance_selects);
}

#[test]
fn splitting_selects_keeps_the_meaning() {
    keeps_the_meaning(split_selects);
}

#[test]
fn balancing_gates_keeps_the_meaning() {
    keeps_the_meaning(|circuit| balance_gates(circuit, DELAYS));
}

#[test]
fn expanding_keeps_the_meaning() {
    keeps_the_meaning(|circuit| expand(circuit, Delays { cycle: 4000, ..DELAYS }));
}

#[test]
fn a_wrong_pass_is_noticed() {
    let noticed = (0..100).filter(|&seed| {
        let original = random::circuit(seed);
        let wrong = rewrite(&original, |rewriter, value| {
            let is_or = original.node(value).operation == crate::operation::Operation::Or;
            let operands = rewriter.operands(value);
            is_or.then(|| rewriter.builder.xor(operands[0], operands[1]))
        });
        !agree(&original, &wrong, seed)
    });
    assert!(noticed.count() > 30);
}

#[test]
fn a_code_is_kept_in_the_bits_that_it_needs() {
    let mut builder = Builder::default();
    let sets = builder.input("sets", 1, Sign::Unsigned);
    let (code, five) = (builder.register("code", 16, 0), builder.constant(5, 16));
    let next = builder.select(sets, five, code);
    builder.set_next(code, next);
    builder.output("code", next, Sign::Signed);
    assert_eq!(builder.finish().optimised().register_bits(), 3);
}

#[test]
fn signed_division_rounds_towards_zero() {
    let mut builder = Builder::default();
    for (a, b) in [(7_i8, 2_i8), (-7, 2), (7, -2), (-7, -2), (-128, 3), (-128, -128)] {
        let [a_word, b_word] = [a, b].map(|number| builder.constant(number as u64, 8));
        let quotient = builder.divide(a_word, b_word, Sign::Signed);
        let remainder = builder.remainder(a_word, b_word, Sign::Signed);
        let found = [quotient, remainder].map(|word| builder.as_constant(word).unwrap() as i8);
        assert_eq!(found, [a / b, a % b]);
    }
}
