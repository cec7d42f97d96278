//! `watch`, `load` and a Modbus client against logic that `serve` runs. These tests need mbpoll.

use std::fs;

use serde_json::json;

use crate::common::Sandbox;
use crate::common::links::{project_file, sandbox};
use crate::serve::Served;

const NEEDS_A_BUILD: &str = "a ladder in logic is part of the bitstream, so it needs a new build";
const ADDER: &str = "SCAN 10us\nINPUT a\nINPUT n : INT\nOUTPUT x\nOUTPUT sum : INT\n\
    LD a\nOUT x\nLD P_On\nADD n 100 => sum";
const STEPS: &str = "INPUT go\nOUTPUT first, second\nAND go go\nhere: JMP here -> first";

#[test]
fn a_lone_ladder_is_watched_forced_and_polled_and_shows_its_fault() {
    let files = [("p.lad", ADDER), ("other.lad", &ADDER.replace("100", "101"))];
    let served = Served::new(Sandbox::with(&files), &["p.lad", "--backend", "logic"]);
    // The board says that it has logic, so `watch` needs no option.
    let seen = served.watch("p.lad", "--force a=on --force n=-300");
    assert_eq!(seen["signals"], json!({ "a": 1, "n": -300, "x": 1, "sum": -200 }));
    served.watch("p.lad", "--backend logic --release n");
    served.mbpoll("-t 4", "n:value", "23").succeeds();
    served.mbpoll("-t 0", "n:forced", "1").succeeds();
    assert_eq!([served.polled("-t 3", "sum"), served.polled("-t 1", "x")], [[123], [1]]);

    served.run("watch", "other.lad", "--once").fails(1, &["build it again"]);
    for (file, options) in [("p.lad", ""), ("other.lad", ""), ("p.lad", "--backend logic")] {
        served.run("load", file, options).fails(1, &[NEEDS_A_BUILD, "new build"]);
    }
    served.run("load", "p.lad", "--backend tables").fails(1, &["build it again"]);
    assert_eq!(served.watch("p.lad", "")["signals"]["sum"], 123);

    let text = served.run("watch", "p.lad", "--once --force n=32700").succeeds().out;
    assert!(text.contains("out of range"), "{text}");
    assert_eq!([served.polled("-t 3", "sum"), served.polled("-t 1", "x")], [[0], [0]]);
}

#[test]
fn a_fine_time_is_forced_and_shown_in_milliseconds() {
    let ladder = "SCAN 1us\nINPUT a\nINPUT span : TIME\nOUTPUT passed : TIME\nOUTPUT q\n\
        CONST tick : TIME := T#1us\nLD a\nTON t span => passed\nOUT q";
    let served = Served::new(Sandbox::with(&[("p.lad", ladder)]), &["p.lad"]);
    let seen = served.watch("p.lad", "--force span=0.025 --force a=1");
    assert_eq!(seen["signals"], json!({ "a": 1, "span": 0.025, "passed": 0.025, "q": 1 }));
    assert_eq!(served.polled("-t 3 -c 2", "passed:high"), [0, 25]);
    served.run("watch", "p.lad", "--force span=0.0255").fails(2, &["span"]);
    served.run("load", "p.lad", "").fails(1, &[NEEDS_A_BUILD]);
}

#[test]
fn a_sequencer_and_tables_are_loaded_beside_logic_that_stays_the_same() {
    let tables = "LD b\nAND fast.x\nOUT y";
    let files = [("fast.lad", ADDER), ("slow.lad", tables), ("arm.steps", STEPS)];
    let wires = "wires = [{ from = 'fast.x', to = 'arm.go' }]";
    let folder = sandbox(&files, "l", wires);
    let write = |file: &str, text: &str| fs::write(folder.path(file), text).unwrap();
    let project = folder.path("p.toml").display().to_string();
    let served = Served::new(Sandbox::with(&[]), &[&project]);
    let shown = |options: &str| {
        let signals = &served.watch(&project, options)["signals"];
        json!(["arm.first", "arm.second", "slow.y", "fast.sum"].map(|name| &signals[name]))
    };
    assert_eq!(shown("--force fast.a=1 --force b=1 --force n=5"), json!([1, 0, 1, 105]));

    write("arm.steps", &STEPS.replace("-> first", "-> second"));
    write("slow.lad", &tables.replace("AND ", "ANDNOT "));
    served.run("load", &project, "").succeeds();
    assert_eq!(shown(""), json!([0, 1, 0, 105]));

    // Its layout is no part of the logic.
    write("fast.lad", &ADDER.replace(' ', "   "));
    served.run("load", &project, "").succeeds();
    write("fast.lad", &ADDER.replace("100", "101"));
    served.run("load", &project, "").fails(1, &[NEEDS_A_BUILD]);
    write("fast.lad", ADDER);
    served.run("load", &project, "--backend logic").fails(1, &[NEEDS_A_BUILD]);
    assert_eq!(shown(""), json!([0, 1, 0, 105]));
}

#[test]
fn logic_is_not_loaded_onto_a_board_of_tables() {
    let files = [("plc.lad", "LD a\nOUT x"), ("arm.steps", STEPS)];
    let folder = sandbox(&files, "", "");
    fs::write(folder.path("keyed.toml"), project_file(&files, "l", "")).unwrap();
    let served = Served::new(folder, &["p.toml"]);
    for (file, options) in
        [("p.toml", "--backend logic"), ("keyed.toml", ""), ("plc.lad", "--backend logic")]
    {
        served.run("load", file, options).fails(1, &[NEEDS_A_BUILD]);
    }
    served.run("load", "keyed.toml", "--backend tables").succeeds();
    assert_eq!(served.watch("p.toml", "--force a=1")["signals"]["plc.x"], 1);
}

#[test]
fn a_ladder_that_was_too_slow_for_tables_is_found_in_logic_beside_them() {
    let long = format!("LD go\n{}OUT x", "AND go\n".repeat(100));
    let files = [("short.lad", "LD long.x\nOUT y"), ("long.lad", &long)];
    let served = Served::new(sandbox(&files, "t", "scan = '1us'"), &["p.toml"]);
    assert_eq!(served.watch("p.toml", "--force go=1")["signals"]["short.y"], 1);
    served.run("load", "p.toml", "").succeeds();
}
