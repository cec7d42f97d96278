use std::sync::Arc;

use fastrand::Rng;

use super::{DELAYS, random};
use crate::{Builder, Circuit, Controls, Delays, Interpreter, Schedule, Sign, Value};

/// Its inputs are start, reset and the scan's. Its outputs are ready, done, fails and the scan's.
pub(super) fn clocked(scan: &Circuit, schedule: &Schedule) -> Circuit {
    let mut builder = Builder::default();
    let [start, reset] = ["start", "reset"].map(|name| builder.input(name, 1, Sign::Unsigned));
    let inputs = scan.inputs().iter();
    let inputs: Vec<Value> =
        inputs.map(|port| builder.input(&port.name, scan.width(port.value), port.sign)).collect();
    let running = schedule.build(&mut builder, Controls { start, reset }, &inputs);
    let status = [("ready", running.ready), ("done", running.done), ("fails", running.fails)];
    let names = scan.outputs().iter().map(|port| port.name.as_str());
    for (name, value) in status.into_iter().chain(names.zip(running.outputs)) {
        builder.output(name, value, Sign::Unsigned);
    }
    builder.finish().simplified()
}

fn cycle(hardware: &mut Interpreter, start: bool, reset: bool, inputs: &[u64]) -> Vec<u64> {
    hardware.evaluate(&[&[start.into(), reset.into()], inputs].concat());
    hardware.commit();
    hardware.outputs()
}

#[test]
fn a_schedule_gives_each_scans_results_in_its_last_cycle() {
    let mut longest = 0;
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let scan = Arc::new(random::circuit(seed));
        let schedule = Schedule::of(&scan, Delays { cycle: rng.u32(1000..12_000), ..DELAYS });
        let mut hardware = Interpreter::new(Arc::new(clocked(&scan, &schedule)));
        let mut expected = Interpreter::new(scan.clone());
        longest = longest.max(schedule.cycles());
        for _ in 0..12 {
            let inputs = random::inputs(&scan, &mut rng);
            let resets_in = (rng.u8(0..8) == 0).then(|| rng.u32(0..schedule.cycles()));
            expected.evaluate(&inputs);
            expected.commit();
            for stage in 0..=resets_in.unwrap_or(schedule.cycles() - 1) {
                let found = cycle(&mut hardware, stage == 0, Some(stage) == resets_in, &inputs);
                let is_last = stage + 1 == schedule.cycles();
                assert_eq!(found[..2], [1, is_last.into()], "seed {seed}");
                if is_last {
                    assert_eq!(found[2] == 1, expected.fault().is_some(), "seed {seed}");
                    assert_eq!(found[3..], expected.outputs(), "seed {seed}");
                }
            }
            if resets_in.is_some() {
                expected = Interpreter::new(scan.clone());
            }
            let mut pauses = resets_in.is_some() || rng.bool();
            while pauses {
                let found = cycle(&mut hardware, false, false, &random::inputs(&scan, &mut rng));
                assert_eq!(found[1], 0, "seed {seed}");
                pauses = found[0] == 0 || rng.bool();
            }
        }
    }
    assert!(longest > 200, "no divider was tried");
}

fn bits(builder: &mut Builder, name: &str, count: usize) -> Vec<Value> {
    (0..count).map(|index| builder.input(&format!("{name}{index}"), 1, Sign::Unsigned)).collect()
}

#[test]
fn a_chain_of_gates_takes_logarithmic_time() {
    let mut builder = Builder::default();
    let (sets, keeps) = (bits(&mut builder, "set", 200), bits(&mut builder, "keep", 200));
    let mut chain = builder.bit(false);
    for (set, keep) in sets.into_iter().zip(keeps) {
        let either = builder.or(chain, set);
        chain = builder.and(either, keep);
    }
    builder.output("end", chain, Sign::Unsigned);
    assert_eq!(Schedule::of(&builder.finish(), DELAYS).cycles(), 2);
}

#[test]
fn a_chain_that_keeps_the_first_code_takes_logarithmic_time() {
    let mut builder = Builder::default();
    let first = builder.register("first", 16, 0);
    let mut code = first;
    for (number, trips) in (1..).zip(bits(&mut builder, "trip", 48)) {
        let (is_clear, number) = (builder.equal_constant(code, 0), builder.constant(number, 16));
        let is_first = builder.and(trips, is_clear);
        code = builder.select(is_first, number, code);
    }
    builder.set_next(first, code);
    builder.output("code", code, Sign::Unsigned);
    assert_eq!(Schedule::of(&builder.finish(), DELAYS).cycles(), 2);
}
