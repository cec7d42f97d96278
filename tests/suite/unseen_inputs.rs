//! Inputs move at their own times, and scans see them later or not at all.

use crate::common::Sandbox;
use crate::simulators::changes;

const WIRE: &str = "SCAN 1ms\nINPUT a\nOUTPUT y\nLD a\nOUT y";
const INPUTS: &str = "time_ms,a\n0,0\n0.1,1\n1.5,0\n2.2,1\n2.4,0\n4,0\n";
const LADDERS: &str =
    "version = 1\ncontrollers = [{ name = 'c', machine = 1, program = 'wire.lad' }]";
const WITH_A_BUS: &str =
    "version = 1\ncontrollers = [{ name = 'c', machine = 1, program = 'wire.lad' },
    { name = 's', machine = 2, program = 'idle.steps' }]";

fn sandbox(inputs: &str, more: &[(&str, &str)]) -> Sandbox {
    let files = [
        ("wire.lad", WIRE),
        ("idle.steps", "here: JMP here"),
        ("ladders.toml", LADDERS),
        ("bus.toml", WITH_A_BUS),
        ("inputs.csv", inputs),
    ];
    Sandbox::with(&[&files, more].concat())
}

/// The nanoseconds of the changes of `a` and of `y`, from the first of `a` on.
fn edges(sandbox: &Sandbox, scope: &str, arguments: &[&str]) -> [Vec<u64>; 2] {
    sandbox.run(&[&["sim", "--vcd=w.vcd"], arguments].concat()).succeeds();
    let changes = changes(&sandbox.read("w.vcd"));
    assert!(changes["top.clock"].len() < 50_000, "waits are skipped");
    let [input, output] = ["a", "y"].map(|name| &changes[&format!("top.lines.{scope}{name}")][1..]);
    [input, output].map(|own| own.iter().map(|(time, _)| time - input[0].0).collect())
}

#[test]
fn the_waveform_has_the_times_of_the_trace_on_every_engine() {
    let sandbox = sandbox(INPUTS, &[]);
    for (file, scope, engine) in [
        ("wire.lad", "", "native"),
        ("wire.lad", "", "verilator"),
        ("wire.lad", "", "icarus"),
        ("ladders.toml", "c.", "native"),
        ("bus.toml", "c.", "native"),
        ("bus.toml", "c.", "icarus"),
    ] {
        let [input, output] = edges(&sandbox, scope, &[file, "--engine", engine]);
        assert_eq!(input, [0, 1_400_000, 2_100_000, 2_300_000], "{file} on {engine}");
        let microseconds = Vec::from_iter(output.iter().map(|time| time / 1000));
        assert_eq!(microseconds, [900, 1900], "{file} on {engine}");
    }
}

#[test]
fn an_input_moves_during_a_scan_next_to_one_and_after_the_last() {
    let inputs = "time_ns,a\n0,0\n999990,1\n1000010,0\n1000050,1\n2000000,0\n2500000,1";
    let [input, output] = edges(&sandbox(inputs, &[]), "", &["wire.lad", "--until=2.6ms"]);
    assert_eq!((input, output.len()), (vec![0, 20, 60, 1_000_010, 1_500_010], 2));
}

#[test]
fn a_sensor_of_the_plant_and_a_failure_move_between_scans() {
    let ladder = "SCAN 10ms\nINPUT a\nOUTPUT y, push\nLD P_On\nOUT push\nLD a\nOUT y";
    let project = format!(
        "{}\nplant = {{ delays = [{{ name = 'd', from = 'c.push', to = 'c.a', on = '3ms' }}] }}",
        LADDERS.replace("wire.lad", "push.lad")
    );
    let sandbox = sandbox("time_ms\n", &[("push.lad", ladder), ("plant.toml", &project)]);
    let [input, output] =
        edges(&sandbox, "c.", &["plant.toml", "--until=30ms", "--fault=a=off@14.5ms"]);
    assert_eq!(input, [0, 11_500_000]);
    assert_eq!(Vec::from_iter(output.iter().map(|time| time / 1000)), [7000, 17_000]);
}

#[test]
fn run_and_sim_warn_of_changes_that_no_scan_saw() {
    let more = "time_ms,a\n0,1\n0.2,0\n0.4,1\n0.6,0\n0.8,1\n2,1";
    let sandbox = sandbox(
        INPUTS,
        &[("more.csv", more), ("seen.csv", "time_ms,a\n0.9,1\n1.1,0\n2.9,1\n3.5,0")],
    );
    for verb in ["run", "sim"] {
        for file in ["wire.lad", "ladders.toml", "bus.toml"] {
            let warnings = |inputs| sandbox.run(&[verb, file, "--inputs", inputs]).succeeds().err;
            let short = warnings("inputs.csv");
            assert!(short.contains("a` on from 2.2 ms to 2.4 ms\n"), "{verb} {file}: {short}");
            assert!(short.starts_with("warning: no scan saw") && short.contains("wire.lad:4:"));
            assert!(
                warnings("more.csv").contains("off from 0.2 ms to 0.4 ms, nor 2 later changes")
            );
            assert_eq!(warnings("seen.csv"), "");
        }
    }
}

#[test]
fn a_short_pulse_of_another_controller_is_warned_of_too() {
    let project = format!("{WITH_A_BUS}\nwires = [{{ from = 's.x', to = 'c.a' }}]");
    let steps = "OUTPUT x\nTIM 100us\nTIM 5us -> x\nhere: JMP here";
    let sandbox = sandbox("time_ms\n", &[("bus.toml", &project), ("idle.steps", steps)]);
    let warnings = sandbox.run(&["run", "bus.toml", "--until=2ms"]).succeeds().err;
    assert!(warnings.contains("no scan saw `s.x` on from 0.1 ms to 0.105 ms"), "{warnings}");
}
