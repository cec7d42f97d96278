//! `explain`, for facts that hold and facts that do not.

use rulefab_lang::rules::Term;
use rulefab_model::rules::{evaluate, explain_program};

use crate::common::{self, Sandbox, parse, project, random, seeds};

fn dispatch(question: &[&str]) -> common::Finished {
    let program = project("examples/dispatch/dispatch.rules");
    Sandbox::with(&[]).run(&[&["explain", program.to_str().unwrap()], question].concat())
}

#[test]
fn a_command_is_traced_to_inputs_facts_and_memory() {
    assert_eq!(
        dispatch(&["cart <2> takes work <_> away from station <2>"]).succeeds().out,
        "at 20000 ms, in group take_away:
COMMAND cart <2> takes work <35> away from station <2>  (rule at line 50)
  station <2> has finished  (input station2_done)
  work <35> is in station <2>  (remembered)
  cart <2> is idle  (input cart2_idle)
  KEEP ONE TO ONE <c> <s> chose this among 4
"
    );
}

#[test]
fn an_absent_fact_names_the_condition_that_failed() {
    assert_eq!(
        dispatch(&["work <36> can go to station <_>", "--at", "8s"]).succeeds().out,
        "at 7000 ms, in group allocate:
work <36> can go to station <_> does not hold
  the rule at line 31 fails at: station <s> is free
    there is no fact: station <1> is free
      the rule at line 27 fails at: not work <_> is in station <s>
        there is the fact: work <34> is in station <1>  (remembered)
    there is no fact: station <2> is free
      the rule at line 27 fails at: not work <_> is in station <s>
        there is the fact: work <35> is in station <2>  (remembered)
"
    );
    let blocked = dispatch(&["Station <1> is free", "--at", "7s"]).out;
    assert!(blocked.contains("fails at: not work <_> is in station <s>\n    there is the fact: work <34> is in station <1>"), "{blocked}");
    let passed_over = dispatch(&["cart <2> carries work <34> to station <1>", "--at", "1s"]).out;
    assert!(
        passed_over.contains("fails at: KEEP LEAST <s>\n    it kept s = 1, c = 1, w = 34"),
        "{passed_over}"
    );
    let never = dispatch(&["cart <9> carries work <_> to station <_>", "--json"]).json();
    assert_eq!(
        (never["holds"].as_bool(), never["time_ms"].as_f64()),
        (Some(false), Some(30_000.0))
    );
}

#[test]
fn an_absent_command_is_traced_to_the_inputs() {
    let rules = "INPUT badge OF 8 BITS MEANS badge <b> is shown\nINPUT fire MEANS there is a fire
        OUTPUT open MEANS open the door\nFACT badge <7> is known\nGROUP g WHEN tick
        IF badge <b> is shown AND badge <b> is known THEN entry is allowed
        IF there is a fire THEN the hall is closed
        IF entry is allowed AND NOT the hall is closed THEN COMMAND open the door";
    let inputs = "time_ms,badge,fire,tick\n0,9,0,1\n1,7,1,0\n2,,,1";
    let sandbox = Sandbox::with(&[("p.rules", rules), ("inputs.csv", inputs)]);
    let at =
        |time| sandbox.run(&["explain", "p.rules", "open the door", "--at", time]).succeeds().out;
    assert_eq!(
        at("0ms"),
        "at 0 ms, in group g:
COMMAND open the door does not hold
  the rule at line 8 fails at: entry is allowed
    there is no fact: entry is allowed
      the rule at line 6 fails at: badge <b> is known
        there is no fact: badge <9> is known
"
    );
    assert!(at("2ms").ends_with(
        "    there is the fact: the hall is closed  (rule at line 7)\n      there is a fire  (input fire)\n"
    ));
    let unseen = sandbox.run(&["explain", "p.rules", "the hall is closed", "--at", "0ms"]).out;
    assert!(
        unseen.ends_with("there is no fact: there is a fire\n      input fire is off\n"),
        "{unseen}"
    );
}

#[test]
fn causes_end_in_a_recursion_and_where_a_number_is_out_of_range() {
    let program = ".decl a, b, n, big(x: number)\na(x) :- b(x).\nb(x) :- a(x).
        n(100000). big(x) :- n(x), x * x > 9, x < 10.";
    let sandbox = Sandbox::with(&[("p.dl", program)]);
    let why = |fact| sandbox.run(&["explain", "p.dl", fact]).succeeds().out;
    assert!(why("a(1)").ends_with("        there is no fact: a(1)  (as above)\n"));
    assert!(why("big(_)").ends_with("its result is out of range, with x = 100000\n"));
}

#[test]
fn a_question_that_cannot_be_answered_is_refused() {
    dispatch(&["station <1> is fre"]).fails(1, &["did you mean `station <_> is free`?"]);
    dispatch(&["station <s> is free"]).fails(1, &["`_` for any value"]);
    dispatch(&["station <1> is free", "--at", "1ms"]).fails(1, &["no decision"]);
}

#[test]
fn datalog_proofs_are_not_circular_and_every_candidate_rule_is_named() {
    let program = ".decl e, p(a: number, b: number) .input e\np(a, c) :- p(a, b), p(b, c), a != c.\np(a, b) :- e(a, b).";
    let sandbox = Sandbox::with(&[("p.dl", program), ("e.facts", "1\t2\n2\t1\n2\t3\n")]);
    assert_eq!(
        sandbox.run(&["explain", "p.dl", "p(1, 3)"]).succeeds().out,
        "p(1, 3)  (rule at line 2)
  p(1, 2)  (rule at line 3)
    e(1, 2)  (input)
  p(2, 3)  (rule at line 3)
    e(2, 3)  (input)
  a != c, with a = 1, c = 3
"
    );
    assert_eq!(
        sandbox.run(&["explain", "p.dl", "p(1, 1)"]).succeeds().out,
        "p(1, 1) does not hold
  the rule at line 2 fails at: a != c
    it is false, with a = 1, c = 1
  the rule at line 3 fails at: e(a, b)
    there is no fact: e(1, 1)
"
    );
}

#[test]
fn in_random_programs_every_fact_has_a_proof_and_every_gap_a_reason() {
    for seed in 0..seeds() {
        let program = parse(&random::program(seed));
        let inputs = random::facts(&program, seed);
        for (relation, rows) in evaluate(&program, &inputs).unwrap().iter().enumerate() {
            let mut pattern = program.whole(relation, Default::default());
            pattern.terms.fill(Term::Any);
            let answer = explain_program(&program, &inputs, &pattern).unwrap();
            assert_eq!(
                (answer.holds, answer.explanations.len()),
                (!rows.is_empty(), rows.len().max(1))
            );
            let has_rules =
                program.rules.iter().filter(|rule| rule.head.relation == relation).count();
            assert!(
                answer.holds || answer.explanations[0].because.len() == has_rules.max(1),
                "seed {seed}"
            );
        }
    }
}
