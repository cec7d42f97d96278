use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use fastrand::Rng;

use super::schedule::clocked;
use super::{DELAYS, random};
use crate::{Circuit, Interpreter, Schedule};

/// As the generator made it, apart from the builder's identities, and as scheduled.
fn circuits(seeds: u64) -> impl Iterator<Item = Circuit> {
    (0..seeds).flat_map(|seed| {
        let mut scan = random::circuit(seed);
        let scheduled = clocked(&scan, &Schedule::of(&scan, DELAYS));
        scan.faults.clear();
        [scan.simplified(), scheduled]
    })
}

fn run(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).current_dir(folder).output();
    let output = output.unwrap_or_else(|problem| panic!("{program}: {problem}"));
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success(), "{text}");
    text
}

/// It prints each output that differs from the interpreter's.
fn test_bench(circuit: &Circuit, name: &str) -> String {
    let mut text = format!("module {name}_bench;\nreg clock = 0;\n");
    for (kind, ports) in [("reg", circuit.inputs()), ("wire", circuit.outputs())] {
        for port in ports {
            text += &format!("{kind} [{}:0] {};\n", circuit.width(port.value) - 1, port.name);
        }
    }
    text += &format!("{name} tested(.*);\ninitial begin\n");
    let (mut interpreter, mut rng) =
        (Interpreter::new(Arc::new(circuit.clone())), Rng::with_seed(1));
    for _ in 0..25 {
        let inputs = random::inputs(circuit, &mut rng);
        interpreter.evaluate(&inputs);
        interpreter.commit();
        for (port, bits) in circuit.inputs().iter().zip(inputs) {
            text += &format!("{} = 64'd{bits}; ", port.name);
        }
        text += "#1;\n";
        for (port, bits) in circuit.outputs().iter().zip(interpreter.outputs()) {
            text += &format!("if ({0} !== 64'd{bits}) $display(\"{name} {0}\");\n", port.name);
        }
        text += "clock = 1; #1 clock = 0;\n";
    }
    text + "$display(\"ran\");\nend\nendmodule\n"
}

#[test]
fn the_verilog_does_what_the_interpreter_does() {
    let folder = tempfile::tempdir().unwrap();
    let mut text = String::new();
    for (index, circuit) in circuits(200).enumerate() {
        let name = format!("random_{index}");
        text += &(circuit.verilog_module(&name) + &test_bench(&circuit, &name));
    }
    std::fs::write(folder.path().join("all.v"), text).unwrap();
    run(folder.path(), "iverilog", &["-g2012", "-o", "all", "all.v"]);
    assert_eq!(run(folder.path(), "vvp", &["all"]), "ran\n".repeat(400));
}

#[test]
fn the_verilog_of_a_schedule_passes_verilators_lint() {
    let folder = tempfile::tempdir().unwrap();
    for circuit in circuits(60).skip(1).step_by(2) {
        std::fs::write(folder.path().join("core.v"), circuit.verilog_module("core")).unwrap();
        assert_eq!(run(folder.path(), "verilator", &["--lint-only", "-Wall", "core.v"]), "");
    }
}
