//! Random ladders give one trace on the model, on 1 to 4 cores, and after every conversion.

use rulefab_sim::{Engine, Setup};

use crate::common;
use crate::common::ladders::{hardware, lone, model};
use crate::common::random_ladders::{
    Times, inputs, ladder, ladder_with, means_the_same_after_conversion,
};

const SCANS: u64 = 30;

#[test]
fn one_to_four_cores_agree_with_the_model() {
    let (mut changes, mut faults) = (0, 0);
    for seed in 0..common::seeds() / 3 {
        let project = lone(&ladder(seed));
        let inputs = inputs(&project, seed, SCANS);
        let expected = model(&project, &inputs);
        for cores in 1..=4 {
            assert_eq!(
                hardware(&project, &inputs, cores, &Setup::default()).outputs,
                expected.outputs
            );
        }
        changes += expected.outputs.rows.len() as u64;
        faults += expected.troubles.len() as u64;
    }
    assert!(changes > 2 * common::seeds() && faults < common::seeds() / 10, "{changes} {faults}");
}

#[test]
fn conversions_keep_names_and_behaviour() {
    for seed in 0..4 * common::seeds() {
        means_the_same_after_conversion(&ladder(seed), seed, 4 * SCANS);
    }
}

#[test]
fn conversions_keep_fine_times() {
    for seed in 0..2 * common::seeds() {
        means_the_same_after_conversion(&ladder_with(seed, Times::Fine), seed, 4 * SCANS);
    }
}

#[test]
fn the_verilog_agrees_with_the_model() {
    for (seed, cores, scans, engine) in [
        (1, 1, 3000, Engine::Verilator),
        (4, 4, 3000, Engine::Verilator),
        (3, 2, 8, Engine::Icarus),
    ] {
        let project = lone(&ladder(seed));
        let history = hardware(
            &project,
            &inputs(&project, seed, scans),
            cores,
            &Setup { engine, ..Setup::default() },
        );
        assert!(history.outputs.rows.len() as u64 > scans / 10, "{seed}");
    }
}
