//! Traces as logic analysers, scopes and scripts write them.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::common::{Finished, Sandbox};

const WIRE: &str = "LD a\nOUT q";
const NAMED: &str =
    "INPUT start, guard_closed, D0\nOUTPUT q\nLD start\nAND guard_closed\nOR D0\nOUT q";
const SIGROK: &str = "; a capture\n; Samplerate: 1 kHz\nTime,a\n1,0\n2,1\n";

fn command(sandbox: &Sandbox, words: &str) -> Finished {
    sandbox.run(&Vec::from_iter(words.split_whitespace()))
}

/// Requires of `run` and `sim` that `q` goes on at that time, and gives their warnings.
#[track_caller]
fn turns_on(program: &str, csv: &str, options: &str, time_ms: &str) -> String {
    let sandbox = Sandbox::with(&[("p.lad", program), ("inputs.csv", csv)]);
    let [warnings, of_sim] = ["run", "sim --engine native"].map(|verb| {
        let finished =
            command(&sandbox, &format!("{verb} p.lad --trace out.csv {options}")).succeeds();
        assert_eq!(sandbox.read("out.csv"), format!("time_ms,q\n0,0\n{time_ms},1\n"), "{csv}");
        finished.err
    });
    assert_eq!(warnings, of_sim);
    warnings
}

#[track_caller]
fn refused(program: &str, csv: &str, options: &str, parts: &[&str]) {
    let sandbox = Sandbox::with(&[("p.lad", program), ("inputs.csv", csv)]);
    command(&sandbox, &format!("run p.lad {options}")).fails(1, parts);
}

#[test]
fn times_round_to_the_nearest_nanosecond() {
    for (time, seen_at) in [
        ("0.30000000000000004", "300"),
        ("0.29999999999999993", "300"),
        ("0.0030000004999", "3"),
        ("0.0030000005", "4"),
        ("+3.0000000000001E-03", "3"),
    ] {
        assert_eq!(turns_on(WIRE, &format!("Time [s],a\n-5.5e-17,0\n{time},1"), "", seen_at), "");
    }
}

#[test]
fn a_trace_that_starts_below_0_is_moved_whole() {
    let warnings = turns_on(WIRE, "Time [s],a\n-0.25,0\n0.5,1\n", "", "750");
    assert!(warnings.contains("starts at -250 ms") && warnings.contains("inputs.csv:2:"));
    turns_on("LD a\nSET q", "time_ms;a\n-0,500;0\n-0,25;1\n5;1\n6;0\n", "", "1");
    turns_on("LD a\nSET q", "time_ms,a\n-9,0\n-6,1\n-3,0\n5,0\n", "", "3");
    refused(WIRE, "time_ms,a\n0,0\n-1,1", "", &["inputs.csv:3:", "not later"]);
}

#[test]
fn a_column_that_is_plainly_no_signal_is_left_out_with_a_warning() {
    let warnings = turns_on(WIRE, "Time [s],a,Channel 1\n0,0,0\n0.005,1,0", "", "5");
    assert!(warnings.contains("no input `Channel 1`, so that column is left out"), "{warnings}");
    let csv =
        ",time_ms,start,guard_closed,D0,D1,q,comment\n0,0,0,1,0,3.3,0,\n1,5,1,,,x,1,\"go, go\"";
    let warnings = turns_on(NAMED, csv, "", "5");
    for part in ["column 1 has no heading", "`D1`", "`q`", "`comment`"] {
        assert!(warnings.contains(part), "{warnings}");
    }
}

#[test]
fn a_column_that_looks_like_a_mistyped_input_is_an_error() {
    for (headings, meant) in [
        ("strat,guard_closed,D0", "start"),
        ("STRAT,guard_closed,D0", "start"),
        ("start,guard closed,D0", "guard_closed"),
        ("start,guard_close,D0", "guard_closed"),
        ("Channel 3: start,guard_closed,D0", "start"),
        ("start,guard_closed,D1", "D0"),
        ("start,strat,guard_closed,D0", "start"),
    ] {
        let hint = format!("did you mean `{meant}`?");
        refused(NAMED, &format!("time_ms,{headings}\n"), "", &["inputs.csv:1:", &hint]);
    }
    refused(
        NAMED,
        "time_ms,Channel 0,Channel 1\n",
        "",
        &["its inputs are start, guard_closed, D0"],
    );
}

#[test]
fn the_unit_comes_from_the_heading_or_from_the_option() {
    assert_eq!(turns_on(WIRE, SIGROK, "--time-unit ms", "2"), "");
    turns_on(WIRE, "Time,12:30\ntimestamp,a\n0,0\n7000,1", "--time-unit us", "7");
    turns_on(WIRE, "time_ms,a\n0,0\n7,1", "--time-unit ms", "7");
    for heading in ["microseconds", "t [us]", "Timestamp (\u{3bc}s)", "Time in microseconds"] {
        turns_on(WIRE, &format!("{heading},a\n0,0\n7000,1"), "", "7");
    }
    turns_on("LD t\nAND seconds\nOUT q", "t,seconds,time\n0,0,0\n1,1,7", "--time-unit ms", "7");
    refused(WIRE, SIGROK, "", &["inputs.csv:3:", "`Time` does not say its unit", "--time-unit"]);
    refused(
        WIRE,
        "time_s,a\n0,0",
        "--time-unit ms",
        &["`time_s` is in s, and --time-unit says ms"],
    );
}

#[test]
fn every_verb_that_reads_a_trace_takes_the_unit() {
    let rules = "OUTPUT x MEANS go\nGROUP g WHEN a\nIF 1 < 2 THEN COMMAND go";
    let sandbox = Sandbox::with(&[
        ("p.lad", WIRE),
        ("p.rules", rules),
        ("p.dl", ".decl a(x: number)"),
        ("inputs.csv", SIGROK),
        ("machine.csv", "Time,a,q\n-20,0,0\n0,1,1\n20,0,0\n40,1,1\n60,0,0"),
        ("machine.vcd", "$timescale 1 ms $end"),
    ]);
    for words in [
        "explain p.rules go",
        "learn p.lad -o r.toml",
        "diagnose p.lad --reference r.toml",
        "learn p.lad --recording machine.csv -o r.toml",
        "diagnose p.lad --reference r.toml --recording machine.csv",
    ] {
        command(&sandbox, words).fails(1, &["--time-unit"]);
        command(&sandbox, &format!("{words} --time-unit ms")).succeeds();
    }
    command(&sandbox, "serve p.lad --inputs inputs.csv").fails(1, &["--time-unit"]);
    command(&sandbox, "learn p.lad --recording machine.vcd -o r.toml --time-unit s")
        .fails(1, &["$timescale"]);
    command(&sandbox, "learn p.lad --recording machine.csv -o r.toml --until 1s")
        .fails(2, &["--until"]);
    command(&sandbox, "run p.dl --time-unit s").fails(2, &["--time-unit"]);
    command(&sandbox, "run p.lad --time-unit minutes").fails(2, &["s, ms, us and ns"]);
}

#[test]
fn serve_names_the_columns_that_it_cannot_play_and_takes_no_trace_for_datalog() {
    let ladder = "INPUT a\nINPUT n : INT\nCONST limit : INT := 5\nCONST least : INT := 1\nOUTPUT q\nLD a\nGE n least\nLE n limit\nOUT q";
    let sandbox = Sandbox::with(&[
        ("p.lad", ladder),
        ("p.dl", ".decl a(x: number)"),
        ("in.csv", "Time,a,n,limit,least\n0,0,0,5,1\n1,1,3,7,1"),
    ]);
    let mut serve =
        sandbox.command(&["serve", "p.lad", "--inputs=in.csv", "--time-unit=s", "--engine=native"]);
    let mut served = serve.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(served.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    served.kill().unwrap();
    let notes = String::from_utf8(served.wait_with_output().unwrap().stderr).unwrap();
    assert_eq!(notes, "note: `limit` has no pin to play its column to\n");
    command(&sandbox, "serve p.dl --inputs in.csv")
        .fails(2, &["only a controller or a project takes --inputs"]);
}
