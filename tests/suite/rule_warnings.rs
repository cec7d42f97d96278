//! Mistakes in rules and facts that are legal, and the warnings that they get.

use rulefab_lang::rules::{Term, Test, datalog};
use rulefab_model::rules::evaluate;

use crate::common::{Sandbox, controllers, parse, random, seeds};

const LINES: &str = r#"INPUT red MEANS the lamp is <"red">
INPUT door MEANS door <1> is open
INPUT level OF 8 BITS MEANS the level is <n>
OUTPUT motor MEANS run the motor
GROUP drive WHEN go
IF the lamp is <_> AND door <_> is open AND the level is <_> THEN COMMAND run the motor
"#;

/// Each as its text, its message and its help.
fn warnings(rules: &str) -> Vec<String> {
    let controller = controllers::parse(rules);
    let warnings = controller.warnings.iter().map(|warning| {
        let text = controller.program.source.excerpt(warning.span);
        format!("{text}: {} ({})", warning.message, warning.help.as_deref().unwrap_or(""))
    });
    warnings.collect()
}

#[track_caller]
fn warns(rules: &str, parts: &[&[&str]]) {
    let found = warnings(rules);
    assert_eq!(found.len(), parts.len(), "{found:#?}");
    for (warning, parts) in found.iter().zip(parts) {
        assert!(parts.iter().all(|part| warning.contains(part)), "{warning}");
    }
}

#[track_caller]
fn condition_warns(conditions: &str, parts: &[&[&str]]) {
    warns(&format!("{LINES}IF {conditions} THEN COMMAND run the motor"), parts);
}

#[test]
fn a_constant_that_no_fact_has() {
    condition_warns(
        r#"NOT the lamp is <"Red"> AND NOT door <2> is open"#,
        &[
            &[
                r#"the lamp is <"Red">: no fact can ever match"#,
                "always holds",
                r#"`the lamp is <"red">`"#,
            ],
            &["door <2> is open: ", "the nearest that can is `door <1> is open`"],
        ],
    );
    condition_warns(
        "door <2> is open AND the level is <256>",
        &[&["door <1>"], &["the level is <255>"]],
    );
    condition_warns("COUNT OF (door <7> is open) = 0", &[&["door <1> is open"]]);
    condition_warns(r#"the lamp is <c> AND <c> != "rde""#, &[&["always differ", r#"`"red"`"#]]);
    condition_warns("door <d> is open AND <d> = 2", &[&["never equal", "`1`"]]);
    condition_warns("the level is <n> AND <n> > 300", &[&["<n> > 300: no facts can ever satisfy"]]);
}

#[test]
fn constants_are_followed_through_rules_memories_and_groups() {
    warns(
        &format!(
            r#"{LINES}MEMORY FOR 2 FACTS: door <d> was open
            FACT <"Red"> means stop
            IF door <d> is open THEN REMEMBER door <d> was open AND gate <d + 1> is busy
            IF gate <1> is busy OR door <3> was open THEN FORGET door <1> was open
            IF the lamp is <c> AND NOT <c> means stop THEN FORGET door <0> was open
            GROUP other WHEN again
            FACT gate <1> is busy"#
        ),
        &[
            &["gate <1> is busy: ", "`gate <2> is busy`"],
            &["door <3> was open: ", "`door <1> was open`"],
            &["<c> means stop: ", r#"`<"Red"> means stop`"#],
            &["nothing is forgotten", "`door <1> was open`"],
        ],
    );
}

#[test]
fn conditions_that_can_go_either_way_get_none() {
    condition_warns("the level is <n> AND NOT door <n> is open AND <n> <= 300", &[]);
    condition_warns("the level is <n> AND (<n> < 3 OR <n> > 5) AND (<n> > 4 OR <n> = 1)", &[]);
    condition_warns("door <d> is open AND the level is <d + 254>", &[]);
}

#[test]
fn datalog_gets_them_too_on_every_verb() {
    let program = r#".decl state, blocked(s: symbol) .decl go() .output go
        state("ready"). go() :- !state("Ready"), !blocked(_)."#;
    for verb in ["check", "run", "sim"] {
        let err = Sandbox::with(&[("p.dl", program)]).run(&[verb, "p.dl"]).succeeds().err;
        assert!(
            err.contains(r#"`state("ready")`"#) && err.contains("no input gives such facts"),
            "{err}"
        );
    }
}

#[test]
fn no_condition_that_has_matched_is_said_never_to() {
    let mut warned = 0;
    for seed in 0..4 * seeds() {
        let program = parse(&random::program(seed));
        let (problems, facts) = (
            datalog::warnings(&program),
            evaluate(&program, &random::facts(&program, seed)).unwrap(),
        );
        // What comes first in a rule is matched against all facts.
        let firsts = program.rules.iter().filter_map(|rule| match &rule.body.first()?.test {
            Test::Present(atom) => Some(atom),
            _ => None,
        });
        for atom in firsts.filter(|atom| problems.iter().any(|problem| problem.span == atom.span)) {
            warned += 1;
            let differs =
                |(term, value): (&Term, _)| matches!(term, Term::Constant(own) if own != value);
            let mut rows = facts[atom.relation].iter();
            assert!(
                rows.all(|row| atom.terms.iter().zip(row).any(differs)),
                "{}",
                program.source.text
            );
        }
    }
    assert!(warned > seeds() / 4, "{warned}");
}

#[test]
fn a_remembered_number_needs_a_bound() {
    let counter = |guard: &str, next: &str| {
        format!(
            "INPUT w OF 8 BITS MEANS <w> comes\nMEMORY FOR 1 FACT: the count is <n>\nGROUP g WHEN go
            IF NOT the count is <_> THEN REMEMBER the count is <0>
            IF the count is <n> AND <w> comes {guard} THEN FORGET the count is <n> AND next is <{next}>
            IF next is <n> THEN REMEMBER the count is <n>"
        )
    };
    for (guard, next) in [("", "n + 1"), ("AND <n> < 9", "n - 1"), ("AND <w> < 9", "n * 2 + w")] {
        warns(&counter(guard, next), &[&["can grow without bound"]]);
    }
    let bounded = [
        ("AND <n> < 99999", "n + w"),
        ("AND <n> != 1000", "n + 1"),
        ("AND <n + w> < 5000", "n + w"),
        ("", "w * w"),
    ];
    for (guard, next) in bounded {
        warns(&counter(guard, next), &[]);
    }
}

#[test]
fn a_comment_that_cuts_a_sentence() {
    let rules = "INPUT a MEANS door # 1 is open\nINPUT b MEANS door # 2 is open
        OUTPUT motor MEANS run the motor\nGROUP drive WHEN go
        IF door # B is open\nTHEN COMMAND run the motor";
    let cut: &[&str] = &["seems to cut a sentence", "`door #1`"];
    warns(rules, &[cut, cut, cut, &["the inputs `a` and `b` mean the same fact"]]);
    let rules = "INPUT a MEANS door #1 is open  # 24 V\nINPUT b MEANS door #2 is open # A spare
        OUTPUT motor MEANS run the motor # the belt\nGROUP drive WHEN go # 1 is enough
        IF door #1 is open OR door #2 is open THEN COMMAND run the motor";
    warns(rules, &[]);
}

#[test]
fn what_a_spreadsheet_adds_to_a_symbol_stays_and_is_warned_of() {
    let program = r#".decl stock(part: symbol, n: number) .input stock .decl short(part: symbol) .output short
        short(p) :- stock(p, n), n < 50, p != "Hex nut"."#;
    let facts = "Hex nut \t30\n\"Hex nut\"\t30\nHex nut\t30\n Bolt\t70\nHex\u{a0}nut\t 70\n";
    let sandbox = Sandbox::with(&[("p.dl", program), ("stock.facts", facts)]);
    for verb in ["run", "sim"] {
        let finished = sandbox.run(&[verb, "p.dl", "--json"]).succeeds();
        assert_eq!(
            finished.json()["outputs"]["short"],
            serde_json::json!([["\"Hex nut\""], ["Hex nut "]])
        );
        let parts = [
            "stock.facts:1:1",
            "a space, as do 1 more",
            "stock.facts:2:1",
            "quotes",
            "cannot be seen",
        ];
        assert!(parts.iter().all(|part| finished.err.contains(part)), "{}", finished.err);
        assert_eq!(finished.err.matches("warning").count(), 3);
    }
}

#[test]
fn a_long_chain_over_one_sentence_is_followed_to_its_end() {
    let chain: String =
        (0..1000).rev().map(|n| format!("IF at <{n}> THEN at <{}>\n", n + 1)).collect();
    let last = |conditions| {
        format!("{LINES}{chain}FACT at <0>\nIF {conditions} THEN COMMAND run the motor")
    };
    warns(&last("at <1000>"), &[]);
    warns(&last("at <1000> AND NOT at <-1>"), &[&["at <-1>: no fact can ever match", "`at <0>`"]]);
}
