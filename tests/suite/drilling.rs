//! The drilling cell: what its monitor finds, and what it lets pass.

use serde_json::{Value, json};

use crate::common::{self, Sandbox, project};

#[track_caller]
fn run(sandbox: &Sandbox, verb: &str, flags: &str) -> common::Finished {
    let file = project("examples/drilling/project.toml");
    let arguments = [verb, file.to_str().unwrap()].into_iter().chain(flags.split(' '));
    sandbox.run(&Vec::from_iter(arguments)).succeeds()
}

fn findings(sandbox: &Sandbox, verb: &str, flags: &str) -> Value {
    run(sandbox, verb, &format!("{flags} --json")).json()["findings"].clone()
}

#[test]
fn the_reference_is_what_learning_gives() {
    let sandbox = Sandbox::with(&[]);
    let learned = run(&sandbox, "learn", "--until 3600s --patience 3 -o r.toml --json").json();
    assert_eq!(learned["groups"][2], json!({ "name": "group 3", "states": 7, "trusted": true }));
    assert_eq!(
        sandbox.read("r.toml"),
        std::fs::read_to_string(project("examples/drilling/reference.toml")).unwrap()
    );
}

#[test]
fn a_dead_rear_sensor_is_named_with_the_output_that_fails() {
    let sandbox = Sandbox::with(&[]);
    let text = run(&sandbox, "diagnose", "--until 15s --fault load_rear=off --report r.html").out;
    for text in [text, sandbox.read("r.html").replace("&#39;", "'")] {
        assert!(text.contains("load_advance (load advance) failed to come on"), "{text}");
        assert!(
            text.contains(
                "load_rear (loading cylinder's rear-end sensor) is off, and should be on"
            )
        );
    }
    assert!(sandbox.read("r.html").contains("<svg"));
    assert_eq!(
        findings(&sandbox, "diagnose", "--until 15s --fault load_rear=off")[0]["check"][0],
        "load_rear"
    );
}

#[test]
fn a_run_a_recording_and_the_hardware_give_one_judgement() {
    let (sandbox, broken) = (Sandbox::with(&[]), "--until 17s --fault drill=slow");
    let expected = findings(&sandbox, "diagnose", broken);
    assert_eq!(
        (&expected[0]["symptom"], &expected[0]["check"][0]),
        (&json!("late"), &json!("drill_bottom"))
    );
    let kept = run(&sandbox, "sim", &format!("{broken} --engine verilator --trace t.csv --json"));
    std::fs::write(sandbox.path("kept.json"), kept.out).unwrap();
    for source in ["--kept kept.json", "--recording t.csv"] {
        assert_eq!(findings(&sandbox, "diagnose", source), expected, "{source}");
    }
}

#[test]
fn the_campaign_detects_95_percent_and_names_90() {
    let found = run(&Sandbox::with(&[]), "diagnose", "--campaign --until 900s --json").json();
    let counts = ["faults", "harmful", "detected", "detected_sensors", "named"]
        .map(|key| found[key].as_u64().unwrap());
    assert_eq!(counts, [230, 177, 170, 125, 119]);
    let manual = std::fs::read_to_string(project("docs/diagnosis.md")).unwrap();
    for miss in found["misses"].as_array().unwrap() {
        let fault = miss["fault"].as_str().unwrap().split('@').next().unwrap();
        assert!(manual.contains(fault), "the manual does not list {fault}");
    }
}

#[test]
fn a_thousand_healthy_cycles_raise_no_alarm_unless_all_is_one_group() {
    let sandbox = Sandbox::with(&[]);
    run(&sandbox, "learn", "--until 3600s --patience 3 --one-group -o one.toml");
    let (mut cycles, mut alarms_as_one) = (0, 0);
    for seed in 2..=4 {
        run(&sandbox, "run", &format!("--until 3000s --seed {seed} --trace t.csv"));
        assert_eq!(findings(&sandbox, "diagnose", "--recording t.csv"), json!([]));
        alarms_as_one += findings(&sandbox, "diagnose", "--recording t.csv --reference one.toml")
            .as_array()
            .unwrap()
            .len();
        let trace = sandbox.read("t.csv");
        let column = trace
            .lines()
            .next()
            .unwrap()
            .split(',')
            .position(|column| column == "cell.clamp")
            .unwrap();
        let levels: String =
            trace.lines().skip(1).map(|row| row.split(',').nth(column).unwrap()).collect();
        cycles += levels.matches("10").count();
    }
    assert!(cycles >= 1000, "{cycles}");
    assert_eq!(alarms_as_one, 3);
}
