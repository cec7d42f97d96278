//! Every refusal of a step program or a project file, and every warning, names its cause and line.

use rulefab_lang::project::Project;
use rulefab_lang::{Error, Source, steps};

const START: &str = "version = 1
[[controllers]]
name = 'a'
machine = 1
program = 'a.steps'
";
const STEPS: &str = "INPUT go\nOUTPUT x, y\n";
const RULES: &str = "INPUT n OF 2 BITS MEANS <n> is seen\nOUTPUT o MEANS act
GROUP g WHEN F2 IF <1> is seen THEN COMMAND act";

fn parse(text: &str, steps: &str) -> Result<Project, Error> {
    let read = |name: &str| match name {
        "a.steps" => Ok(Source::new(name, format!("{STEPS}{steps}"))),
        "b.rules" => Ok(Source::new(name, RULES)),
        _ => Source::read(name.as_ref()),
    };
    Project::parse(Source::new("p.toml", text), &read)
}

fn controller(name: &str, machine: u32, program: &str) -> String {
    format!("[[controllers]]\nname = '{name}'\nmachine = {machine}\nprogram = '{program}'\n")
}

fn wire(from: &str, to: &str) -> String {
    format!("[[wires]]\nfrom = '{from}'\nto = '{to}'\n")
}

#[track_caller]
fn refuses(more: &str, line: usize, cause: &str) {
    let error = parse(&format!("{START}{more}"), "END").expect_err(more).to_string();
    assert!(error.contains(cause) && error.contains(&format!("p.toml:{line}:")), "{error}");
}

#[test]
fn a_wrong_step() {
    for (step, cause) in [
        ("WAIT go", "unexpected `WAIT`"),
        ("AND go", "a name"),
        ("AND go goo", "did you mean `go`?"),
        ("OR go x", "there is no input `x`"),
        ("NOP -> go", "there is no output `go`"),
        ("JMP nowhere", "there is no label `nowhere`"),
        ("RPT 2 last", "RPT goes back"),
        ("CNT 4294967296 go", "a count from 0 to 4294967295"),
        ("CNT -1 go", "a count from 0"),
        ("TIM 5", "a time such as 500ms"),
        ("TIM 1.5us", "whole microseconds"),
        ("TIM 4295s", "at most 4294 s"),
        ("FSR F5 SET 2", "F1, F2, F3 or F4"),
        ("FSR F1 SET 16", "a machine number from 1 to 15"),
        ("FSR F1 SET 0", "a machine number from 1 to 15"),
        ("NOP go", "the end of the line"),
        ("OUTPUT F1", "already taken"),
        ("OUTPUT go", "already taken"),
    ] {
        let source = Source::new("a.steps", format!("{STEPS}{step}\nlast: END"));
        let error = steps::parse(source).expect_err(step).to_string();
        assert!(error.contains(cause) && error.contains("a.steps:3:"), "{error}");
    }
}

#[test]
fn a_program_that_runs_off_its_end_or_repeats_a_label() {
    for (steps, cause) in [("NOP\nNOP", "must be END or JMP"), ("s: NOP\ns: END", "already taken")]
    {
        let error = parse(START, steps).unwrap_err().to_string();
        assert!(error.contains(cause) && error.contains("a.steps:4:"), "{error}");
    }
    assert!(parse(START, "").unwrap_err().to_string().contains("must be END or JMP"));
}

#[test]
fn an_unknown_key() {
    refuses("speed = 3", 6, "unknown field `speed`");
    refuses("[[wire]]", 6, "unknown field `wire`");
    refuses(&(wire("a.x", "a.go") + "delay = 1"), 9, "unknown field `delay`");
}

#[test]
fn a_missing_or_later_version() {
    let error = |version| parse(&START.replace("version = 1", version), "END").unwrap_err();
    assert!(error("").to_string().contains("missing field `version`"));
    assert!(error("version = 2\nnew = 1").to_string().contains("needs a newer rulefab"));
}

#[test]
fn a_wrong_controller() {
    refuses(&controller("b", 1, "a.steps"), 8, "machine number 1 is used twice");
    refuses(&controller("a", 2, "a.steps"), 7, "`a` is used twice");
    refuses(&controller("b.c", 2, "a.steps"), 7, "letters, digits");
    refuses(&controller("b", 16, "a.steps"), 8, "from 1 to 15");
    refuses(&controller("b", 2, "b.dl"), 9, "ends in .steps, .rules");
    refuses(&controller("b", 2, "absent.steps"), 9, "absent.steps");
    let eight: String = (2..10).map(|n| controller(&format!("c{n}"), n, "a.steps")).collect();
    refuses(&eight, 37, "at most 8 sequencers");
}

#[test]
fn a_wrong_wire() {
    refuses(&(wire("a.x", "a.go") + &wire("a.y", "a.go")), 11, "two drivers: `a.x` and `a.y`");
    refuses(&wire("a.x", "a.y"), 8, "two drivers: its own controller");
    refuses(&wire("a.x", "a.F1"), 8, "two drivers: its own controller");
    refuses(&wire("a.x", "a.goo"), 8, "did you mean `a.go`?");
    refuses(&wire("a.z", "a.go"), 7, "there is no output");
    refuses(&(controller("b", 2, "b.rules") + &wire("a.x", "b.n")), 11, "differ in width");
}

#[test]
fn a_wrong_pin() {
    refuses("[pins]\n'a.x' = 'M1'\n'a.y' = 'M1'", 8, "the pin M1 is used twice");
    refuses("[pins]\n'a.z' = 'M1'", 7, "there is no output");
    refuses("[pins]\n'a.x' = 'M1 L1'", 7, "needs 1 pin");
}

#[test]
fn warnings() {
    for (steps, line, cause) in [
        ("FSR F1 RESET SELF\nAND go F1\nEND", 4, "waits for F1, which nothing sets"),
        ("NOP\nCNT 1 F4\nEND", 4, "waits for F4, which nothing sets"),
        ("JMP s\nNOP\nNOP\ns: END", 4, "unreachable"),
        ("END\nEND", 4, "unreachable"),
        ("FSR F1 SET 2\nEND", 3, "no such machine"),
    ] {
        let warnings = parse(START, steps).unwrap().warnings();
        let [warning] = &warnings[..] else { panic!("{warnings:?}") };
        assert!(
            warning.contains(cause) && warning.contains(&format!("a.steps:{line}:")),
            "{warning}"
        );
    }
    let with_rules = format!("{START}{}", controller("b", 2, "b.rules"));
    assert!(parse(&with_rules, "END").unwrap().warnings()[0].contains("waits for F2"));
    let fine = "FSR F2 SET 2\nFSR F1 SET 1\nAND F1 NOT F3\nEND";
    assert_eq!(parse(&with_rules, fine).unwrap().warnings(), [""; 0]);
}
