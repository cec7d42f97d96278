//! Random step programs on 2 to 8 cores. `sim` compares each step, output, flag and bus line with
//! the model in every cycle.

use rulefab_model::project::History;
use rulefab_model::steps::Outcome;
use rulefab_sim::{Engine, Pace, Setup};

use crate::common;
use crate::common::projects::{random, random_inputs, run};

fn history(seed: u64, cycles: u64, pace: Pace, engine: Engine) -> History {
    let project = random(seed, 2 + seed as usize % 7);
    let setup = Setup { engine, ..Setup::default() };
    run(&project, &random_inputs(&project, seed, cycles), cycles, pace, &setup)
}

#[test]
fn the_native_engine_agrees_with_the_model() {
    let runs =
        (0..common::seeds()).map(|seed| history(seed, 2000, Pace::SkipWaits, Engine::Native));
    let transfers: Vec<_> = runs.flat_map(|run| run.transfers).collect();
    assert!(transfers.len() as u64 > 20 * common::seeds());
    assert!(transfers.iter().any(|sent| sent.outcome == Outcome::TimedOut));
}

#[test]
#[ignore = "slow"]
fn verilator_agrees_with_the_model() {
    let runs = (0..7).map(|seed| history(seed, 50_000, Pace::SkipWaits, Engine::Verilator));
    assert!(runs.map(|run| run.transfers.len()).sum::<usize>() > 5000);
}

#[test]
fn icarus_agrees_with_the_model() {
    assert!(history(2, 1000, Pace::SkipWaits, Engine::Icarus).transfers.len() > 10);
}

#[test]
fn skipping_waits_changes_nothing() {
    let programs = [
        "INPUT a\nOUTPUT x\nAND a a\ns: TIM 17us -> x\nTIM 9us\nRPT 2 s\nFSR F1 SET 2\nEND",
        "OUTPUT y\npoll: NOP\nCJP poll NOT F1\nTIM 31us -> y\nFSR F1 RESET SELF\nEND",
    ];
    let project = common::projects::parse(&programs, "");
    let inputs = common::projects::trace(&project, "time_us,m1.a\n20.07,1\n21,0\n150.01,1\n151,0");
    let [skipped, whole] = [Pace::SkipWaits, Pace::EveryCycle]
        .map(|pace| run(&project, &inputs, 30_000, pace, &Setup::default()));
    assert_eq!(whole.transfers.len(), 2);
    assert_eq!((skipped.outputs, skipped.transfers), (whole.outputs, whole.transfers));
}
