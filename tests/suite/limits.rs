//! Past each limit of docs/limits.md comes a refusal that names it.

use crate::common::Sandbox;

#[track_caller]
fn refused(file: &str, text: &str, parts: &[&str]) {
    Sandbox::with(&[(file, text)]).run(&["check", file]).fails(1, parts);
}

#[test]
fn large_files() {
    let sandbox = Sandbox::with(&[("p.lad", "LD a\nOUT x")]);
    std::fs::File::create(sandbox.path("inputs.csv")).unwrap().set_len((256 << 20) + 1).unwrap();
    sandbox.run(&["run", "p.lad"]).fails(1, &["inputs.csv", "larger than 256 MB"]);
    let blank = " ".repeat((16 << 20) + 1);
    for file in ["p.dl", "p.rules", "p.steps", "p.lad", "p.chart", "p.toml"] {
        refused(file, &blank, &[file, "larger than 16 MB"]);
    }
}

#[test]
fn large_programs() {
    let facts = String::from_iter((0..=10_000).map(|number| format!("a({number}).\n")));
    refused("p.dl", &format!(".decl a(x: number)\n{facts}"), &["p.dl:10002:", "more than 10000"]);
    let facts = String::from_iter((0..=10_000).map(|number| format!("FACT <{number}> is known\n")));
    refused(
        "p.rules",
        &format!("GROUP g WHEN go\n{facts}"),
        &["p.rules:10002:", "more than 10000"],
    );
    let rule = format!(".decl a(x: number)\na(1) :- a(1){}.", ", a(1)".repeat(256));
    refused("p.dl", &rule, &["p.dl:2:", "more than 256"]);
    refused(
        "p.chart",
        &format!("INPUT a\n{}", "WHEN a\n".repeat(5001)),
        &["p.chart:5002:", "more than 5000"],
    );
    refused(
        "p.chart",
        &format!("INPUT a\nCHOOSE {}END", "CASE WHEN a ".repeat(65)),
        &["p.chart:2:", "at most 64 cases"],
    );
    refused("p.steps", &"END\n".repeat(65_537), &["p.steps:65537:", "more than 65536"]);
    refused("p.lad", &"LD a\nSET x\n".repeat(100_001), &["p.lad:200001:", "more than 200000"]);
}

#[test]
fn more_than_the_hardware_can_keep_track_of() {
    let repeats = format!("here: NOP\n{}END", "RPT 2 here\n".repeat(33));
    refused("p.steps", &repeats, &["p.steps:34:", "more than 32 repeats"]);
    let chain = String::from_iter((1..70).map(|link| format!(", e(x{link}, x{})", link + 1)));
    let rule = format!(
        ".decl e, p(a: number, b: number) .input e .output p\np(x0, x70) :- e(x0, x1){chain}."
    );
    refused("p.dl", &rule, &["p.dl:2:", "too long for the rule engine", "1 to 32"]);
}

#[test]
fn entities_are_not_expanded() {
    let entities = (1..10)
        .map(|level| format!("<!ENTITY e{level} '{}'>", format!("&e{};", level - 1).repeat(10)));
    let text = format!(
        "<!DOCTYPE project [<!ENTITY e0 'ha'>{}]><project>&e9;</project>",
        String::from_iter(entities)
    );
    refused("p.xml", &text, &["p.xml:1:", "DTD"]);
}

#[test]
fn long_runs() {
    let sandbox = Sandbox::with(&[
        ("p.lad", "LD a\nOUT x"),
        ("p.steps", "OUTPUT x\nhere: JMP here -> x"),
        ("late.csv", "time_s,a\n0,0\n200001,1"),
    ]);
    for verb in ["run", "sim"] {
        sandbox.run(&[verb, "p.steps", "--until", "31622401s"]).fails(1, &["longer than a year"]);
        sandbox
            .run(&[verb, "p.lad", "--inputs", "late.csv"])
            .fails(1, &["200001000 scans", "--until"]);
    }
}

#[test]
fn errors_past_a_hundred_are_counted() {
    refused("p.lad", &"LD a\nFOO x\n".repeat(130), &["p.lad:200:", "and 30 more errors"]);
    let sandbox = Sandbox::with(&[("p.lad", &"LD a\nOUT x\n".repeat(131))]);
    assert!(sandbox.run(&["check", "p.lad"]).succeeds().err.ends_with("and 30 more warnings\n"));
}

#[test]
fn a_trace_has_every_row_of_a_run_that_is_too_long_to_keep() {
    let sandbox = Sandbox::with(&[("p.lad", "OUTPUT x\nLDNOT x\nOUT x")]);
    let arguments = ["run", "p.lad", "--until", "150s", "--trace", "out.csv", "--json"];
    assert_eq!(sandbox.run(&arguments).succeeds().json()["cut_short"], true);
    let rows = (0..=150_000).map(|scan| format!("{scan},{}\n", 1 - scan % 2));
    assert!(sandbox.read("out.csv") == format!("time_ms,x\n{}", String::from_iter(rows)));
}
