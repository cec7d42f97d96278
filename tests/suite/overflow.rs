//! When a number out of range is a fault, with results worked out by hand.

use rulefab_compile::rules::Size;
use rulefab_hdl::rules::Fault;
use rulefab_lang::rules::facts;
use rulefab_sim::Engine;
use rulefab_sim::rules::{Decision, Verdict, judge};
use serde_json::{Value, json};

use crate::common::{Case, Sandbox, options, parse};

const FACTS: &str =
    ".decl n, limit, none, out(x: number) .decl w(id: number, x: number) .output out
    n(9). n(100000). limit(100). limit(101). limit(102).
    w(1, 2000000000). w(2, 2000000000). w(3, -2000000000). w(4, -1999999993).\n";

/// `None` is a fault. The conditions are tried forwards and backwards.
#[track_caller]
fn gives(head: &str, conditions: &[&str], expected: Option<Value>) {
    for order in [conditions.to_vec(), conditions.iter().rev().copied().collect()] {
        let program = format!("{FACTS}out({head}) :- {}.", order.join(", "));
        let sandbox = Sandbox::with(&[("p.dl", &program)]);
        for verb in ["run", "sim"] {
            let finished = sandbox.run(&[verb, "p.dl", "--json"]);
            let json = match &expected {
                Some(_) => finished.succeeds().json(),
                None => finished.fails(3, &["number out of range", "p.dl:4:"]).json(),
            };
            assert_eq!(json["outputs"].get("out"), expected.as_ref(), "{verb} {order:?}");
            assert!(verb == "run" || json["matches_model"] == true, "{order:?}");
        }
    }
}

#[test]
fn any_condition_that_can_do_without_the_result_is_a_guard() {
    gives("x", &["limit(m)", "n(x)", "x < m", "x * x > 70"], Some(json!([[9]])));
    gives("y", &["n(x)", "y = x * x", "x < 10"], Some(json!([[81]])));
    gives("x", &["n(x)", "x * x > 70", "x * 2 < 50"], Some(json!([[9]])));
    gives("x * x", &["n(x)", "!n(x - 99991)"], Some(json!([[81]])));
    gives("x * x", &["n(x)", "count : { limit(m), m > x } > 0"], Some(json!([[81]])));
    gives("x", &["n(x)", "none(x * x)"], Some(json!([])));
    gives("y", &["n(x)", "y = x * x", "y = x + 72", "y < 100"], Some(json!([[81]])));
}

#[test]
fn a_condition_that_needs_the_result_is_no_guard() {
    gives("x", &["n(x)", "x * x < 100"], None);
    gives("y", &["n(x)", "y = x * x", "y < 100"], None);
    gives("x", &["n(x)", "x * x < 100", "x * x * 2 < 200"], None);
    gives("x", &["n(x)", "limit(x * x + 19)"], None);
}

#[test]
fn only_the_total_of_a_sum_must_fit() {
    gives("s", &["s = sum x : w(_, x)"], Some(json!([[7]])));
    gives("s", &["s = sum 0 - x : w(_, x)"], Some(json!([[-7]])));
    gives("s", &["s = sum x : { w(i, x), i < 3 }"], None);
    gives("s", &["s = sum x : { w(i, x), i > 2 }"], None);
}

#[test]
fn guards_hold_inside_an_aggregate_and_outside() {
    gives("s", &["s = sum y : { n(x), y = x * x, x < 10 }"], Some(json!([[81]])));
    gives("s", &["s = max x * x : n(x)"], None);
    gives("s", &["s = max x * x : n(x)", "limit(m)", "m * 2 < 0"], Some(json!([])));
    gives(
        "s",
        &["w(i, _)", "s = sum x : { w(j, x), j <= i }", "i + 0 != 2"],
        Some(json!([[7], [2000000000]])),
    );
}

#[test]
fn a_rule_faults_even_if_its_only_reader_cannot_hold() {
    let program = format!(
        "{FACTS}.decl square(x: number) square(x * x) :- n(x). out(x) :- square(x), none(x)."
    );
    let sandbox = Sandbox::with(&[("p.dl", &program)]);
    sandbox.run(&["run", "p.dl"]).fails(3, &["out of range"]);
    assert_eq!(sandbox.run(&["sim", "p.dl", "--json"]).fails(3, &[]).json()["matches_model"], true);
}

#[test]
fn every_engine_runs_the_handlers() {
    let rules = "out(s) :- s = sum x : w(_, x). out(x) :- n(x), x * x > 70, x * 2 < 50.";
    let sandbox = Sandbox::with(&[("p.dl", &format!("{FACTS}{rules}"))]);
    let [native, verilator, icarus] = ["native", "verilator", "icarus"].map(|engine| {
        let json = sandbox.run(&["sim", "p.dl", "--json", "--engine", engine]).succeeds().json();
        (json["outputs"]["out"].clone(), json["cycles"].clone())
    });
    assert_eq!(native.0, json!([[7], [9]]));
    assert_eq!((&verilator, &icarus), (&native, &native));
}

#[test]
fn a_fault_that_nothing_explains_is_a_mismatch() {
    let program = parse(".decl n(x: number) .output n n(1). n(x + 1) :- n(x), x < 5.");
    let case = Case::new(program.clone(), facts::none(&program), &options(1, &[(Size::Rounds, 9)]));
    let (decision, _) = case.decide(&mut case.driver(Engine::Native), &case.facts);
    let fault_step =
        case.compiled.origins.iter().position(|origin| origin.rule == Some(1)).unwrap();
    for fault in [Fault::RowsFull, Fault::FactsFull, Fault::OutOfRange, Fault::Unsettled] {
        let decision = Decision { fault, fault_instruction: fault_step, ..decision.clone() };
        let verdict = judge(&program, &case.compiled, &case.facts, &decision);
        assert!(matches!(verdict, Verdict::Mismatch(_)), "{fault:?}: {verdict:?}");
    }
}

#[test]
fn a_fault_that_the_hardware_lacks_is_a_mismatch() {
    let program = parse(&format!("{FACTS}out(x * x) :- n(x)."));
    let case = Case::new(program.clone(), facts::none(&program), &options(1, &[]));
    let decision =
        Decision { cycles: 1, results: Vec::new(), fault: Fault::None, fault_instruction: 0 };
    assert!(matches!(
        judge(&program, &case.compiled, &case.facts, &decision),
        Verdict::Mismatch(_)
    ));
}

#[test]
fn a_controller_does_not_fault_on_a_level_that_is_not_valid() {
    let rules = "INPUT level OF 20 BITS MEANS the level is <n>\nOUTPUT alarm MEANS sound the alarm
        FACT <8> is a valid level\nFACT <9> is a valid level\nFACT <10> is a valid level
        GROUP look WHEN tick
        IF <n> is a valid level AND the level is <n> AND <n> * <n> > 70 THEN COMMAND sound the alarm";
    let inputs = "time_ms,tick,level\n0,1,9\n10,0,\n20,1,100000\n30,0,\n40,1,2";
    let sandbox = Sandbox::with(&[("p.rules", rules), ("inputs.csv", inputs)]);
    for verb in ["run", "sim"] {
        let json = sandbox.run(&[verb, "p.rules", "--json"]).succeeds().json();
        let each = json["decisions"].as_array().unwrap().iter();
        assert_eq!(
            Vec::from_iter(each.map(|it| it["commands"].as_array().unwrap().len())),
            [1, 0, 0]
        );
    }
}

const RUNNING_TOTAL: &str = "INPUT weight OF 8 BITS MEANS the weight is <w>
    OUTPUT gate MEANS open the gate\nMEMORY FOR 1 FACTS: the total is <t>\nGROUP weigh WHEN tick
    IF NOT the total is <_> THEN REMEMBER the total is <0>
    IF the total is <t> AND the weight is <w>
    THEN FORGET the total is <t> AND REMEMBER the total is <t + w> AND COMMAND open the gate";

#[test]
fn a_running_total_gets_32_bits_and_a_warning() {
    let rows = (0..135).map(|trigger| format!("{},1,255\n{},0,\n", 2 * trigger, 2 * trigger + 1));
    let inputs = format!("time_ms,tick,weight\n{}", String::from_iter(rows));
    let sandbox = Sandbox::with(&[("p.rules", RUNNING_TOTAL), ("inputs.csv", &inputs)]);
    let check = sandbox.run(&["check", "p.rules", "--json"]).succeeds();
    assert!(check.err.contains("can grow without bound") && check.err.contains("p.rules:7:"));
    assert_eq!(check.json()["sizes"]["value-bits"], 32);
    sandbox.run(&["run", "p.rules"]).succeeds();
    assert_eq!(sandbox.run(&["sim", "p.rules", "--json"]).succeeds().json()["matches_model"], true);

    assert!(!check.err.contains("can need"));
    let narrow = sandbox.run(&["check", "p.rules", "--size", "value-bits=16"]).succeeds();
    assert!(narrow.err.contains("can need 32 bits and the hardware's values have 16"));
    let narrow = sandbox.run(&["sim", "p.rules", "--json", "--size", "value-bits=16"]);
    let narrow = narrow.fails(3, &["more than 16 bits (first at 258 ms)"]);
    assert!(!narrow.err.contains("mismatch") && narrow.json()["matches_model"] == false);
}

#[test]
fn a_controller_gets_the_bits_that_its_results_need() {
    let bits = |condition: &str| {
        let rules = format!(
            "INPUT a OF 8 BITS MEANS the size is <n>\nINPUT b OF 8 BITS MEANS the size is <n>
            OUTPUT horn MEANS sound\nGROUP g WHEN go\nIF {condition} THEN COMMAND sound"
        );
        let check = Sandbox::with(&[("p.rules", &rules)]).run(&["check", "p.rules", "--json"]);
        check.succeeds().json()["sizes"]["value-bits"].as_u64().unwrap()
    };
    assert_eq!(bits("the size is <n> AND <n> * <n> * <n> > 9"), 25);
    assert_eq!(bits("the size is <n> AND <n> * <n> * <n> > 9 AND <n> < 50"), 18);
    assert_eq!(bits("SUM OF <n * n * 8> OVER (the size is <n>) > 9"), 21);
}
