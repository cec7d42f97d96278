//! Which back end a ladder gets, what `check` says of it, and what is refused.

use serde_json::json;

use crate::common::Sandbox;
use crate::common::benches::number_after;
use crate::common::links::sandbox;

const COPY: &str = "LD a\nOUT x";
const FINE: &str = "LD a\nTON t T#20us\nOUT x";
const STEPS: &str = "OUTPUT x\nEND";

#[test]
fn check_says_which_back_end_and_why() {
    let chart = "INPUT a DEVICE x WHEN a WITHIN 20us DO x ON";
    let sandbox = Sandbox::with(&[("p.lad", COPY), ("fine.lad", FINE), ("fine.chart", chart)]);
    for (arguments, backend, why) in [
        ("p.lad", "tables", "which is the default"),
        ("p.lad --scan free", "tables", "which is the default"),
        ("p.lad --backend tables", "tables", "as asked"),
        ("p.lad --backend logic", "logic", "as asked"),
        ("p.lad --backend logic --cores 1", "logic", "as asked"),
        ("fine.lad", "logic", "as tables keep no time finer than a millisecond"),
        ("fine.chart", "logic", "as tables keep no time finer than a millisecond"),
        ("p.lad --scan 150ns", "tables", "which is the default"),
        (
            "p.lad --scan 140ns",
            "logic",
            "as a scan in tables takes 15 cycles, and the period is 14",
        ),
    ] {
        let text = sandbox.run_line(&format!("check {arguments}")).succeeds().out;
        assert!(text.contains(&format!("back end: {backend}, {why}\n")), "{arguments}: {text}");
        assert_eq!(text.contains("flip-flops"), backend == "logic");
        let json = sandbox.run_line(&format!("check {arguments} --json")).json();
        assert_eq!([&json["backend"], &json["controllers"][0]["backend"]], [backend; 2]);
    }
}

#[test]
fn each_controller_has_its_own_and_the_option_overrides_the_keys() {
    for (second, keys, option, expected) in [
        (COPY, "", "", ["tables", "tables", "tables"]),
        (COPY, "lt", "", ["logic", "tables", "tables"]),
        (FINE, "", "", ["tables", "logic", "tables"]),
        (COPY, "lt", "--backend tables", ["tables", "tables", "tables"]),
        (COPY, "ttt", "--backend logic", ["logic", "logic", "tables"]),
    ] {
        let sandbox = sandbox(&[("a.lad", COPY), ("b.lad", second), ("c.steps", STEPS)], keys, "");
        let json = sandbox.run_line(&format!("check p.toml --json {option}")).succeeds().json();
        let found = [0, 1, 2].map(|at| &json["controllers"][at]["backend"]);
        assert_eq!(json!(found), json!(expected), "{keys} {option}");
        assert_eq!(json["backend"] == "logic", expected.contains(&"logic"));
    }
}

#[test]
fn wrong_uses_are_refused_with_what_to_do() {
    let sums = "INPUT n : INT\nOUTPUT m : INT\nLD P_On\n".to_owned() + &"ADD m n => m\n".repeat(8);
    let sandbox = Sandbox::with(&[
        ("p.lad", COPY),
        ("fine.lad", FINE),
        ("sums.lad", &sums),
        ("p.steps", STEPS),
        ("p.rules", "GROUP g WHEN go"),
        ("p.dl", ".decl a(x: number)"),
    ]);
    for (arguments, status, parts) in [
        ("p.lad --backend gates", 2, &["write `tables` or `logic`"][..]),
        ("p.lad --backend logic --cores 2", 1, &["--cores splits a ladder in tables"]),
        ("fine.lad --cores 2", 1, &["fine.lad:2:7", "--backend logic"]),
        ("fine.lad --backend tables", 1, &["fine.lad:2:7", "--backend logic"]),
        ("p.steps --backend logic", 2, &["only a ladder takes --backend logic"]),
        ("p.rules --backend logic", 2, &["only a ladder takes --backend logic"]),
        ("p.dl --backend logic", 2, &["only a ladder takes --backend logic"]),
        ("p.lad --backend tables --scan 100ns", 1, &["the period is 10", "--backend logic"]),
        ("sums.lad --backend logic --scan 10ns", 1, &["a scan in logic takes", "--scan free"]),
        ("sums.lad --scan 10ns", 1, &["a scan in logic takes", "--scan free"]),
    ] {
        for verb in ["check", "sim --until 1us", "verilog"] {
            sandbox.run_line(&format!("{verb} {arguments}")).fails(status, parts);
        }
    }
}

#[test]
fn a_wrong_key_is_refused_at_its_place() {
    sandbox(&[("a.lad", COPY), ("c.steps", STEPS)], "ll", "")
        .run_line("check p.toml")
        .fails(1, &["p.toml:4:", "only a ladder or a chart can be logic"]);
    sandbox(&[("a.lad", FINE)], "t", "").run_line("check p.toml").fails(1, &["a.lad:2:7"]);
}

#[test]
fn the_shortest_period_is_kept_and_one_cycle_less_is_refused() {
    let sums = "INPUT n : INT\nOUTPUT m : INT\nLD P_On\n".to_owned() + &"ADD m n => m\n".repeat(8);
    for backends in ["ll", "lt"] {
        let sandbox = sandbox(&[("a.lad", &sums), ("b.lad", COPY)], backends, "");
        let json = sandbox.run_line("check p.toml --scan free --json").succeeds().json();
        let cycles = json["scan_cycles"].as_u64().unwrap();
        sandbox.run_line(&format!("sim p.toml --until 3us --scan {cycles}0ns")).succeeds();
        sandbox
            .run_line(&format!("check p.toml --scan {}0ns", cycles - 1))
            .fails(1, &[&format!("takes {cycles} cycles, and the period is {}", cycles - 1)]);
    }
}

#[test]
fn a_timer_is_only_as_wide_as_its_preset_and_period_need() {
    let flip_flops = |rung: &str, period: &str| {
        let sandbox = Sandbox::with(&[("p.lad", &format!("LD a\n{rung}\nOUT x"))]);
        let check = format!("check p.lad --backend logic --scan {period}");
        let text = sandbox.run_line(&check).succeeds().out;
        number_after(text.split_once("  logic: ").unwrap().1, ", ")
    };
    for (preset, period, scans) in [
        ("100ns", "10ns", 10_u64),
        ("20us", "10ns", 2000),
        ("20us", "1us", 20),
        ("10s", "1ms", 10_000),
        ("10s", "100ms", 100),
        ("1h", "1ms", 3_600_000),
    ] {
        let count = u64::from(scans.ilog2());
        for block in ["TON", "TOF", "TP"] {
            let own = flip_flops(&format!("{block} t T#{preset}"), period) - flip_flops("", period);
            // A few bits say whether it runs, and what its input and its output were.
            assert!((count..=count + 6).contains(&own), "{block} {preset} at {period}: {own}");
        }
    }
}
