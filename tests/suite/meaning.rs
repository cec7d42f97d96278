//! Each feature of the language, with results worked out by hand, on the model and the hardware.

use rulefab_compile::rules::Size;
use rulefab_hdl::rules::Fault;
use rulefab_lang::rules::{Value, facts};
use rulefab_sim::Engine;
use rulefab_sim::rules::Verdict;
use serde_json::json;

use crate::common::{Case, Sandbox, options, parse};

#[track_caller]
fn concludes(program: &str, expected: serde_json::Value) {
    let sandbox = Sandbox::with(&[("p.dl", &format!("{program}\n.output out"))]);
    for verb in ["run", "sim"] {
        assert_eq!(
            sandbox.run(&[verb, "p.dl", "--json"]).succeeds().json()["outputs"]["out"],
            expected,
            "{verb}"
        );
    }
}

const WEIGHTS: &str = r#".decl w(item: symbol, kilos: number)
    w("a", 3). w("a", -4). w("b", 3). w("b", 9). w("c", 9)."#;

#[test]
fn recursion_and_negation() {
    concludes(
        ".decl e, path, out(a: number, b: number)
        e(1, 2). e(2, 3). e(3, 1). e(4, 1).
        path(a, b) :- e(a, b).
        path(a, c) :- path(a, b), path(b, c).
        out(a, b) :- path(a, b), !path(b, a).",
        json!([[4, 1], [4, 2], [4, 3]]),
    );
}

#[test]
fn two_recursions_in_a_row_each_see_all_facts() {
    concludes(
        ".decl a, out(x: number)
        a(0). a(x + 1) :- a(x), x < 3.
        out(10). out(y + 1) :- out(y), a(y - 10).",
        json!([[10], [11], [12], [13], [14]]),
    );
}

#[test]
fn arithmetic_binds_as_usual() {
    concludes(
        ".decl out(a: number, b: number, c: number, d: number)
        out(2 + 3 * -4, 10 - 3 - 2, -(x - 0x10) * 0b11, -2147483648) :- x = 6.",
        json!([[-10, 5, 30, -2147483648_i64]]),
    );
}

#[test]
fn disjunction_several_heads_and_negated_groups() {
    concludes(
        ".decl n, other, out(x: number)
        n(1). n(2). n(3). n(4). n(5).
        other(x), out(x) :- n(x), !(x < 2; x >= 5), (x = 2; x = 4, true; false).",
        json!([[2], [4]]),
    );
}

#[test]
fn a_relation_without_columns_is_a_truth() {
    concludes(".decl yes, no, out()\nyes(). out() :- yes(), !no().", json!([[]]));
    concludes(".decl yes, out()\nyes(). out() :- !yes().", json!([]));
}

#[test]
fn a_variable_twice_in_one_condition() {
    concludes(
        ".decl e(a: number, b: number)\n.decl out(a: number)\ne(1, 1). e(1, 2). e(3, 3). out(x) :- e(x, x), e(y, y), y < x.",
        json!([[3]]),
    );
}

#[test]
fn symbols_order_as_text() {
    concludes(
        &format!(r#"{WEIGHTS} .decl out(s: symbol) out(s) :- w(s, _), s > "aa"."#),
        json!([["b"], ["c"]]),
    );
}

#[test]
fn sums_and_counts_take_every_fact_even_with_equal_values() {
    concludes(
        &format!(
            "{WEIGHTS} .decl out(n: number, s: number, pairs: number)
        out(count : w(_, _), sum k : w(_, k), count : {{ w(i, _), w(i, _) }})."
        ),
        json!([[5, 20, 9]]),
    );
}

#[test]
fn aggregates_group_by_outer_variables() {
    concludes(
        &format!(
            "{WEIGHTS} .decl out(i: symbol, least: number, most: number)
        out(i, a, b) :- w(i, _), a = min k : w(i, k), b = max k * 2 : {{ w(i, k) }}."
        ),
        json!([["a", -4, 6], ["b", 3, 18], ["c", 9, 18]]),
    );
}

#[test]
fn of_nothing_the_sum_is_zero_and_there_is_no_least() {
    concludes(
        ".decl none(x: number) .decl out(which: number, x: number)
        out(1, count : none(_)). out(2, sum x : none(x)). out(3, min x : none(x)). out(4, max x : none(x)).",
        json!([[1, 0], [2, 0]]),
    );
}

#[test]
fn a_witness_names_every_fact_that_reaches_the_extreme() {
    concludes(
        &format!("{WEIGHTS} .decl out(i: symbol, k: number) out(i, m) :- m = max k : w(i, k)."),
        json!([["b", 9], ["c", 9]]),
    );
}

#[test]
fn a_witness_may_be_what_is_folded() {
    let pairs = ".decl a(x: number, y: number) a(1, 2). a(2, 5). .decl out(x: number, y: number, s: number)";
    concludes(
        &format!("{pairs} out(x, y, s) :- s = min x + y : {{ a(x, y) }}."),
        json!([[1, 2, 3]]),
    );
    concludes(
        &format!("{pairs} out(x, z, s) :- s = max y : a(x, y), z = y + 1."),
        json!([[2, 6, 5]]),
    );
}

#[test]
fn in_datalog_a_folded_variable_hides_one_that_has_a_value() {
    concludes(
        ".decl a, out(x: number) a(1). a(2). out(x * 10 + s) :- a(x), s = sum x : a(x).",
        json!([[13], [23]]),
    );
}

#[test]
fn in_rules_a_variable_has_one_value_also_where_it_is_folded() {
    let volume = |conditions: &str| {
        let rules = format!(
            "INPUT size OF 4 BITS MEANS the order is for size <s>
            OUTPUT total OF 12 BITS MEANS the volume is <t>
            FACT there are <10> boxes of size <1>\nFACT there are <100> boxes of size <2>
            GROUP g WHEN go\nIF {conditions} THEN COMMAND the volume is <t>"
        );
        let sandbox =
            Sandbox::with(&[("p.rules", &rules), ("inputs.csv", "time_ms,go,size\n0,1,1")]);
        ["run", "sim"].map(|verb| {
            let json = sandbox.run(&[verb, "p.rules", "--json"]).succeeds().json();
            json["decisions"][0]["commands"][0]["values"][0].as_i64().unwrap()
        })
    };
    let boxes = "OVER (there are <n> boxes of size <s>)";
    assert_eq!(
        volume(&format!("the order is for size <s> AND <t> = SUM OF <n * s> {boxes}")),
        [10; 2]
    );
    assert_eq!(
        volume(&format!("the order is for size <s> AND <t> = GREATEST <s> {boxes}")),
        [1; 2]
    );
    // Nothing else gives these a value.
    assert_eq!(volume(&format!("<n> = SUM OF <n> {boxes} AND <t> = <n>")), [110; 2]);
    assert_eq!(volume(&format!("<n> = LEAST <n> {boxes} AND <t> = <n>")), [10; 2]);
}

#[test]
fn a_condition_that_binds_nothing_stops_at_its_first_match() {
    let cycles = |conditions: &str| {
        let program = format!(
            ".decl b, out(x: number) .decl e(x: number, y: number) .output out, e
            b(0). b(x + 1) :- b(x), x < 99. e(x, x) :- b(x). out(1) :- {conditions}."
        );
        let sandbox = Sandbox::with(&[("p.dl", &program)]);
        let json = sandbox.run(&["sim", "p.dl", "--json"]).succeeds().json();
        assert_eq!(json["outputs"]["out"], json!([[1]]));
        json["cycles"].as_u64().unwrap()
    };
    // All combinations would be past the model's limit.
    let one = cycles("b(_)");
    assert!(cycles("b(_), b(_), b(x), b(y), b(_), b(z)") < one + 100);
    assert!(cycles("e(a, a), e(b, b), e(c, c), e(d, d), e(f, f)") < one + 20_000);
}

#[test]
fn an_aggregate_may_use_the_condition_that_it_stands_in() {
    concludes(
        &format!("{WEIGHTS} .decl out(i: symbol) out(i) :- w(i, 1 + count : w(i, _))."),
        json!([["a"], ["b"]]),
    );
}

#[test]
fn hints_and_types_change_nothing() {
    concludes(
        r#".pragma "magic-transform" "*"
        .type Id <: number  .type Alias = Id  .type Either = Id | Alias
        .decl a(x: Either) inline  /* a comment */ .decl out(x: Alias) btree
        a(1). out(x) :- a(x), a(x). // another
        .plan 0:(2, 1)"#,
        json!([[1]]),
    );
}

#[test]
fn every_pair_of_four_bit_numbers_gives_the_true_result_or_a_fault() {
    for operator in ["+", "-", "*"] {
        let program = parse(&format!(
            ".decl pair(a: number, b: number) .input pair .decl out(c: number) .output out
            out(a {operator} b) :- pair(a, b)."
        ));
        let sizes = [(Size::ValueBits, 4), (Size::Buckets, 4)];
        let case = Case::new(program.clone(), facts::none(&program), &options(1, &sizes));
        let mut driver = case.driver(Engine::Native);
        for (a, b) in (-8..8).flat_map(|a| (-8..8).map(move |b| (a, b))) {
            let exact = match operator {
                "+" => a + b,
                "-" => a - b,
                _ => a * b,
            };
            let facts = vec![[vec![Value::Number(a), Value::Number(b)]].into(), [].into()];
            match case.decide(&mut driver, &facts) {
                (_, Verdict::Matches(results)) => {
                    assert_eq!(results[1], [vec![Value::Number(exact)]].into())
                }
                (decision, _) => assert!(
                    decision.fault == Fault::OutOfRange && !(-8..8).contains(&exact),
                    "{a} {operator} {b}: {decision:?}"
                ),
            }
        }
    }
}
