//! A core in logic reads like a person's Verilog, and keeps the word of its header. Needs Icarus
//! Verilog.

use crate::common::Sandbox;
use crate::common::benches::{number_after, simulate};

const RUNGS: [&str; 2] =
    ["LD start\nOR belt\nANDNOT stop\nOUT belt\n", "LD belt\nTON warm T#2ms\nOUT lamp\n"];
const ADDER: &str = "INPUT a : INT\nOUTPUT sum : INT\nOUTPUT alive\n\
    LD P_On\nOUT alive\nADD a 100 => sum";

fn belt() -> String {
    format!("SCAN 10us\n{}", RUNGS.concat())
}

#[test]
fn two_rungs_take_under_150_lines_and_each_is_quoted_above_its_coil() {
    let sandbox = Sandbox::with(&[("belt.lad", &belt())]);
    let verilog = sandbox.run_line("verilog belt.lad --core --backend logic").succeeds().out;
    assert!(verilog.lines().count() < 150 && verilog.matches("endmodule").count() == 1);
    for (heading, rung, wire) in [
        ("Rung 1, belt.lad:2", RUNGS[0], "wire belt"),
        ("Rung 2, belt.lad:6", RUNGS[1], "wire warm"),
    ] {
        let quote = String::from_iter(rung.lines().map(|line| format!("    // > {line}\n")));
        assert!(verilog.contains(&format!("// {heading}\n{quote}    {wire}")), "{verilog}");
    }
}

#[test]
fn cores_of_both_back_ends_work_side_by_side() {
    let sandbox =
        Sandbox::with(&[("belt.lad", &belt()), ("referee.lad", "LD a\nXOR b\nOUT differ")]);
    for options in [
        "belt.lad --backend tables --module belt_in_tables -o tables.v",
        "belt.lad --backend logic --module belt_in_logic -o logic.v",
        "referee.lad --backend logic --scan free -o referee.v",
    ] {
        sandbox.run_line(&format!("verilog --core --clock 10 {options}")).succeeds();
    }
    simulate(&sandbox, include_str!("logic/side_by_side.v"), &["tables.v", "logic.v", "referee.v"]);
}

#[test]
fn a_timer_keeps_its_time_at_another_clock_and_the_latency_is_reached() {
    let sandbox = Sandbox::with(&[("belt_line.lad", &belt())]);
    sandbox
        .run_line("verilog belt_line.lad --core --backend logic --clock 10 -o core.v")
        .succeeds();
    let printed = simulate(&sandbox, include_str!("cores/ladder.v"), &["core.v"]);

    let stated = number_after(&sandbox.read("core.v"), "at most ");
    assert_eq!(printed, [format!("response {stated}")]);
}

#[test]
fn reset_faults_status_and_numbers_are_as_the_header_says() {
    let sandbox = Sandbox::with(&[("adder.lad", ADDER)]);
    // The slow clock gives one stage, and the fast one several.
    for options in ["--scan free --clock 10", "--scan free --clock 200", "--scan 200ns"] {
        let verilog = "verilog adder.lad --core --backend logic -o core.v";
        sandbox.run_line(&format!("{verilog} {options}")).succeeds();
        let [period, scan, response, start_up] =
            ["begins every ", "A scan takes ", "at most ", "Scans begin within "]
                .map(|words| number_after(&sandbox.read("core.v"), words));
        let arguments = [&format!("-DPERIOD={period}"), "core.v"];
        let printed = simulate(&sandbox, include_str!("logic/header.v"), &arguments).concat();
        // The bench changes its inputs half a cycle after an edge, and counts the edges.
        assert_eq!(number_after(&printed, "response "), response, "{options}");
        // Two registers synchronise the inputs of the first scan.
        assert!(number_after(&printed, "start ") <= start_up + 2 + scan, "{options}: {printed}");
    }
}
