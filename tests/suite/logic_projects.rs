//! Logic beside sequencers and rule controllers, with wires and flags.

use serde_json::json;

use crate::common::Sandbox;
use crate::common::links::{PAIRS, changes, sandbox, with_inputs};

/// `plc` sets the sequencer's flag and reads its answer. Rules watch it, and `panel` shows their
/// number.
fn cell(backends: &str) -> Sandbox {
    let files = [
        ("plc.lad", "LD go\nOUT ask\nLD working\nOUT busy\nLD F2\nOUT done"),
        (
            "panel.lad",
            "INPUT mark : INT\nOUTPUT lamp\nOUTPUT shown : INT\n\
            LD judge.praise\nAND plc.go\nOUT lamp\nMOVE mark => shown",
        ),
        (
            "arm.steps",
            "OUTPUT working\nAND F1 F1\nFSR F1 RESET SELF\nTIM 50us -> working\nFSR F2 SET 1\nEND",
        ),
        (
            "judge.rules",
            "OUTPUT praise MEANS praise\nOUTPUT mark OF 16 SIGNED BITS MEANS give <n>\nFACT all is well
            GROUP g WHEN done\nIF all is well THEN COMMAND praise AND COMMAND give <-3>",
        ),
    ];
    let more = "scan = '20us'
        wires = [{ from = 'arm.working', to = 'plc.working' }, { from = 'plc.done', to = 'judge.done' },
            { from = 'judge.mark', to = 'panel.mark' }]
        flags = [{ when = 'plc.ask', set = 'arm.F1' }, { when = 'plc.done', reset = 'plc.F2' }]";
    with_inputs(sandbox(&files, backends, more), "time_us,plc.go\n0,0\n40.01,1")
}

#[test]
fn wires_and_flags_reach_logic_in_the_same_scans_as_tables() {
    let native = PAIRS.map(|backends| (backends, "native"));
    for (backends, engine) in native.into_iter().chain([("ll", "verilator")]) {
        let sandbox = cell(backends);
        let sim = format!("sim p.toml --until 200us --trace t.csv --json --engine {engine}");
        let json = sandbox.run_line(&sim).succeeds().json();
        let trace = sandbox.read("t.csv");
        for (signal, expected) in [
            ("plc.ask", &[(0.06, "1")][..]),
            ("plc.busy", &[(0.08, "1"), (0.12, "0")]),
            ("plc.done", &[(0.12, "1"), (0.14, "0")]),
            ("panel.lamp", &[(0.14, "1")]),
            ("panel.shown", &[(0.14, "-3")]),
        ] {
            assert_eq!(changes(&trace, signal)[1..], *expected, "{signal}, {backends}");
        }
        let writes = json["transfers"].as_array().unwrap().iter();
        let writes = Vec::from_iter(writes.map(|write| [&write["from"], &write["to"]]));
        assert_eq!(json!(writes), json!([[1, 3], [3, 1]]), "{backends}");
    }
}

#[test]
fn free_running_logic_loses_no_flag_write() {
    for backends in ["ll", "lt", "tl"] {
        let sandbox = cell(backends);
        let sim = "sim p.toml --scan free --until 100us --trace t.csv --engine native";
        sandbox.run_line(sim).succeeds();
        let trace = sandbox.read("t.csv");
        let [done, shown] = ["plc.done", "panel.shown"].map(|signal| changes(&trace, signal));
        assert!(done.len() == 3 && (0.09..0.092).contains(&done[1].0), "{backends}: {done:?}");
        assert_eq!(shown.last().unwrap().1, "-3");
    }
}

#[test]
fn a_fault_of_logic_turns_off_the_pins_of_a_sequencer() {
    let files = [
        ("plc.lad", "SCAN 10us\nOUTPUT n : INT := 32765\nLD P_On\nADD n 1 => n"),
        ("arm.steps", "OUTPUT running\nhere: JMP here -> running"),
    ];
    let sandbox = sandbox(&files, "l", "");
    let finished = sandbox.run_line("sim p.toml --until 60us --trace t.csv --engine native");
    assert!(finished.fails(3, &["out of range"]).out.contains("matches the model"));
    let trace = sandbox.read("t.csv");
    let &(time, level) = changes(&trace, "arm.running").last().unwrap();
    assert!(level == "0" && (0.02..0.0202).contains(&time), "{trace}");
}
