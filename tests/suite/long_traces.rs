//! Traces and decisions that do not fit in memory.

use std::fs;
use std::process::Command;

use crate::common::{Finished, Sandbox};

/// More than the first piece of a file, in any encoding.
const ROWS: usize = 150_000;
const ECHO: &str =
    "INPUT on MEANS it is on\nOUTPUT x MEANS go\nGROUP g WHEN a\nIF it is on THEN COMMAND go";

/// `a` rises in every second row, and `on` is on at every second rise.
fn inputs(rows: usize) -> String {
    let lines = (0..rows).map(|row| format!("{row},{},{}\n", row % 2, row / 2 % 2));
    format!("time_ms,a,on\n{}", String::from_iter(lines))
}

/// Linux counts all of the heap against this limit.
fn in_little_memory(sandbox: &Sandbox, arguments: &str) -> Finished {
    let mut command = Command::new("sh");
    command.current_dir(sandbox.path("")).arg("-c");
    command.arg(format!("ulimit -d 30000 && exec \"$0\" {arguments}"));
    Finished::of(command.arg(env!("CARGO_BIN_EXE_rulefab"))).succeeds()
}

#[test]
fn every_decision_is_listed_and_traced_in_little_memory() {
    let sandbox = Sandbox::with(&[("p.rules", ECHO), ("inputs.csv", &inputs(ROWS))]);
    let times = || (1..ROWS).step_by(2);
    let text = in_little_memory(&sandbox, "run p.rules --trace out.csv").out;
    let lines = times().map(|time| {
        format!("{time:6} ms  g      {}\n", if time % 4 == 3 { "go" } else { "(no command)" })
    });
    assert!(text == format!("  trigger  group  command\n{}", String::from_iter(lines)));
    let changes = times().skip(1).map(|time| format!("{time},{}\n", time / 2 % 2));
    assert!(sandbox.read("out.csv") == format!("time_ms,x\n0,0\n{}", String::from_iter(changes)));

    let json = in_little_memory(&sandbox, "run p.rules --json").json();
    let listed = json["decisions"].as_array().unwrap().iter();
    assert!(listed.map(|decision| decision["time_ms"].as_f64().unwrap() as usize).eq(times()));
}

#[test]
fn every_halt_of_a_chart_is_listed_in_little_memory() {
    let chart = "INPUT a, never\nDEVICE x\nWHEN never WHILE a DO x ON";
    let rows = (0..ROWS).map(|row| format!("{row},{}\n", row % 2));
    let csv = format!("time_ms,reset\n{}", String::from_iter(rows));
    let sandbox = Sandbox::with(&[("p.chart", chart), ("inputs.csv", &csv)]);
    let json = in_little_memory(&sandbox, "run p.chart --json").json();
    assert_eq!(json["halts"].as_array().unwrap().len(), ROWS / 2);
    let text = in_little_memory(&sandbox, "run p.chart").out;
    assert_eq!(text.matches("halted by mark 1").count(), ROWS / 2);
}

#[test]
fn a_late_bad_row_is_an_error_at_its_line_and_leaves_no_file() {
    let good = inputs(ROWS);
    let bad = format!("{good}{ROWS},2,0\n");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let saved: [(Vec<u8>, &str); 5] = [
        (bad.clone().into(), "not `2`"),
        (bad.replace('\n', "\r").into(), "not `2`"),
        (utf16(&format!("\u{feff}{bad}").replace('\n', "\r\n"), u16::to_le_bytes), "not `2`"),
        (utf16(&bad, u16::to_be_bytes), "not `2`"),
        (format!("{good}\0").into(), "not a text file"),
    ];
    let sandbox = Sandbox::with(&[("p.rules", ECHO), ("out.csv", "old")]);
    for (bytes, cause) in saved {
        fs::write(sandbox.path("inputs.csv"), bytes).unwrap();
        let place = format!("inputs.csv:{}:1", ROWS + 2);
        let finished = sandbox.run(&["run", "p.rules", "--trace", "out.csv"]);
        assert_eq!(finished.fails(1, &[&place, cause]).out, "");
        assert_eq!(sandbox.read("out.csv"), "old");
        assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 3);
    }
}

#[test]
fn nothing_is_lost_without_a_folder_for_temporary_files() {
    let sandbox = Sandbox::with(&[("p.rules", ECHO), ("inputs.csv", &inputs(5000))]);
    let mut command = sandbox.command(&["run", "p.rules"]);
    let usual = Finished::of(&mut command).succeeds();
    let without = Finished::of(command.env("TMPDIR", sandbox.path("missing"))).succeeds();
    assert!(without.out == usual.out && without.out.lines().count() == 2501);
    assert!(usual.err.is_empty() && without.err.contains("stays in memory"), "{}", without.err);
}
