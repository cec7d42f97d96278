//! The monitor watches logic, and a link of both back ends, as it watches tables.

use std::fs;

use serde_json::{Value, json};

use crate::common::Sandbox;
use crate::common::links::{PAIRS, sandbox, with_inputs};

/// `go` is read by both, and `a` and `b` each by one.
const FILES: [(&str, &str); 2] = [
    ("p.lad", "INPUT a, go\nOUTPUT x\nLD a\nANDNOT go\nOUT x"),
    ("q.lad", "LD b\nANDNOT p.go\nOUT y"),
];
const REFERENCE: &str = "version = 1
[[groups]]
name = 'both'
outputs = ['x', 'y']
inputs = ['a', 'b', 'p.go']
states = [
  { number = 0, on = [], cue = { input = 'p.go', on = true, within_ms = 3 }, next = [{ state = 1 }] },
  { number = 1, on = ['x'], next = [{ state = 2, min_ms = 5, max_ms = 10 }, { state = 0, max_ms = 7 }] },
  { number = 2, on = ['y'], next = [{ state = 0 }] },
]";

fn watched(backends: &str, inputs: &str) -> Sandbox {
    let sandbox = sandbox(&FILES, backends, "monitor = 'r.toml'");
    fs::write(sandbox.path("r.toml"), REFERENCE).unwrap();
    with_inputs(sandbox, &format!("time_ms,p.a,q.b,p.go\n{}", inputs.replace(' ', "\n")))
}

#[track_caller]
fn findings(sandbox: &Sandbox, options: &str) -> Value {
    sandbox.run_line(&format!("sim p.toml --json {options}")).succeeds().json()["findings"].take()
}

#[test]
fn each_symptom_is_found_in_the_same_scan_with_the_same_inputs() {
    for (inputs, expected) in [
        ("2,1,0,0 7,0,1,0 30,0,0,0", Value::Null),
        ("2,1,0,0 9,0,0,0 15,0,0,1 19,0,0,0", Value::Null),
        ("2,1,0,0 6,0,1,0", json!(["early", 6.0])),
        ("2,1,0,0", json!(["late", 13.0])),
        ("2,1,0,0 8,1,1,0", json!(["strange", 8.0])),
        ("5,0,0,1", json!(["unmoved", 9.0])),
    ] {
        let [in_tables, others @ ..] = PAIRS.map(|backends| {
            let is_on_verilator = backends == "lt" && expected[0] == "early";
            let engine = if is_on_verilator { "verilator" } else { "native" };
            findings(&watched(backends, inputs), &format!("--until 32ms --engine {engine}"))
        });
        let found = in_tables.get(0).map(|finding| [&finding["symptom"], &finding["time_ms"]]);
        assert_eq!(json!(found), expected, "{inputs}");
        assert_eq!(others, [(); 3].map(|()| in_tables.clone()), "{inputs}");
    }
}

#[test]
fn free_running_logic_waits_for_its_monitor() {
    for backends in ["ll", "lt"] {
        let sandbox = watched(backends, "0.002,1,0,0 0.006,0,1,0");
        let found = findings(&sandbox, "--scan free --until 10us --engine native");
        assert_eq!(found[0]["symptom"], "early", "{backends}");
    }
    watched("ll", "").run_line("check p.toml --scan 50ns").fails(1, &["the monitor can take"]);
}

#[test]
fn every_back_end_teaches_the_same_reference() {
    let cycles = (0..25).map(|cycle| {
        let (start, pause) = (5 + 60 * cycle, 10 + cycle % 3);
        format!("{start},1,0,0 {},0,1,0 {},0,0,0 ", start + pause, start + pause + 20)
    });
    let inputs = String::from_iter(cycles);
    let [in_tables, others @ ..] = PAIRS.map(|backends| {
        let sandbox = watched(backends, &inputs);
        sandbox.run_line("learn p.toml --one-group -o r.toml").succeeds();
        assert_eq!(findings(&sandbox, "--until 200ms --engine native"), json!([]));
        sandbox.read("r.toml")
    });
    assert!(in_tables.contains("seen = 25"), "{in_tables}");
    assert_eq!(others, [(); 3].map(|()| in_tables.clone()));
}
