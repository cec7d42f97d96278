//! Every refusal of a `.rules` file or a trace names its cause and its line.

use rulefab_lang::rules::{Controller, sentences};
use rulefab_lang::trace::Trace;
use rulefab_lang::{Error, Source, Time};

const START: &str = "INPUT free MEANS station <1> is free
INPUT code OF 4 BITS MEANS work <w> waits
OUTPUT go OF 4 BITS MEANS send work <w>
MEMORY FOR 2 FACTS: work <w> was sent
GROUP first WHEN start
IF work <w> waits AND station <_> is free THEN COMMAND send work <w> AND work <w> is on its way
";

fn parse(more: &str) -> Result<Controller, Error> {
    sentences::parse(Source::new("p.rules", format!("{START}{more}\n")), &[])
}

/// Each text is line 7 of a program.
fn refuses(cases: &[(&str, &str)]) {
    for (text, cause) in cases {
        let error = parse(text).expect_err(text).to_string();
        assert!(error.contains(cause) && error.contains("p.rules:7:"), "{text}\n{error}");
    }
}

#[test]
fn a_sentence_that_nothing_produces() {
    refuses(&[
        ("IF NOT statoin <1> is free THEN x", "did you mean `station <_> is free`?"),
        ("IF work <w> waits and station <s> is free THEN x", "only in capitals"),
        ("IF 1 < COUNT OF (work <_> wait) THEN x", "nothing ever produces `work <_> wait`"),
        ("IF send work <w> THEN x", "rules cannot read commands"),
        ("GROUP second WHEN other IF work <w> is on its way THEN x", "only another group"),
        ("IF work <w> waits THEN COMMAND sent work <w>", "did you mean `COMMAND send work <_>`?"),
        ("IF work <w> waits THEN REMEMBER work <w> was send", "has no MEMORY"),
    ]);
}

#[test]
fn syntax_errors() {
    refuses(&[
        ("IF work <w> waits", "THEN"),
        ("IF work <w> waits THEN", "a sentence"),
        ("IF work <w waits THEN x", "unexpected"),
        ("IF station <1> is NOT free THEN x", "unexpected `NOT`"),
        ("IF work <w> waits AND <w> < THEN x", "a value"),
        ("stray text", "unexpected `stray`"),
        ("IF work <w> waits THEN x KEEP SOME", "FIRST"),
        (&format!("IF {}x{} THEN y", "(".repeat(999), ")".repeat(999)), "nest more than"),
        (&format!("IF {}x THEN y", "NOT ".repeat(999)), "operators"),
    ]);
}

#[test]
fn what_is_missing_or_too_large_is_named_where_it_stands() {
    let cases = [
        ("IF work <w> waits AND <h> = <w> / 2 THEN x", "/", "rules have no division"),
        ("IF work <w> waits THEN COMMAND send work <w/2>", "/", "rules have no division"),
        ("IF work <w> waits AND <w> % 2 = 0 THEN x", "%", "rules have no remainder"),
        ("IF work <w> waits AND <w> MOD 2 = 0 THEN x", "MOD", "rules have no remainder"),
        ("IF work <w> waits AND <w ** 2> > 9 THEN x", "**", "rules have no power"),
        ("IF work <w> waits AND <w> > 1.5 THEN x", "1.5", "not a whole number"),
        ("FACT <99999999999> is large", "99999999999", "out of range"),
        ("INPUT wide OF 32 BITS MEANS <n> is wide", "32", "1 to 31 bits"),
        ("INPUT wide OF 33 SIGNED BITS MEANS <n> is wide", "33", "1 to 32 bits"),
        ("MEMORY FOR 0 FACTS: x", "0", "1 to 65536"),
        ("MEMORY FOR 99999999999999999999999 FACTS: x", "9", "1 to 65536"),
        ("OUTPUT SET F1 OF MACHINE 16 MEANS x", "16", "from 1 to 15"),
    ];
    for (text, culprit, cause) in cases {
        let error = parse(text).expect_err(text).to_string();
        let place = format!("p.rules:7:{}", text.find(culprit).unwrap() + 1);
        assert!(
            error.contains(cause) && error.contains(&place) && !error.contains("syntax"),
            "{error}"
        );
    }
    parse("FACT <1> / <2> of 1.5 m/s\nIF <a> / <b> of 1.5 m/s THEN 2nd stage").unwrap();
}

#[test]
fn rules_without_a_single_meaning() {
    refuses(&[
        ("IF NOT work <w> waits THEN x", "`w` is unbound"),
        ("IF work <w> waits THEN x KEEP LEAST <d>", "`d` is unbound"),
        ("IF NOT x THEN x", "negation through recursion"),
        (
            "IF work <w> is on its way THEN work <w + 1> is on its way KEEP FIRST",
            "KEEP through recursion",
        ),
        ("IF work <w> waits THEN work <w> was sent", "REMEMBER and FORGET"),
        ("IF work <_> waits THEN COMMAND send work <\"a\">", "is a symbol, but a number"),
        ("IF work <w> waits THEN x KEEP BY nothing <w>", "no procedure `nothing`"),
    ]);
}

#[test]
fn lines_and_groups() {
    refuses(&[
        ("INPUT free MEANS x", "two lines named `free`"),
        ("INPUT other MEANS station <s> is free", "on/off line, so it cannot carry <s>"),
        ("INPUT other OF 2 BITS MEANS x", "has no variable"),
        ("INPUT other OF 2 BITS MEANS <a> and <b>", "fills one slot"),
        ("OUTPUT other MEANS send work <3>", "`go` already carries"),
        ("GROUP first WHEN other", "two groups named"),
        ("GROUP second WHEN start", "already starts the group `first`"),
        ("GROUP second WHEN code", "must be an on/off line"),
    ]);
    assert!(
        sentences::parse(Source::new("p.rules", "FACT x"), &[])
            .unwrap_err()
            .to_string()
            .contains("GROUP name WHEN")
    );
}

#[test]
fn what_is_never_used_is_a_warning() {
    let controller = parse("OUTPUT horn MEANS sound\nIF work <_> waits THEN sound").unwrap();
    let warnings: Vec<_> = controller
        .warnings
        .iter()
        .map(|warning| (controller.program.source.line(warning.span), &*warning.message))
        .collect();
    assert_eq!(
        warnings,
        [
            (6, "no rule reads this sentence"),
            (8, "no rule reads this sentence"),
            (7, "no rule commands the line `horn`")
        ]
    );
    assert!(controller.warnings[1].help.as_ref().unwrap().contains("write COMMAND"));
}

#[test]
fn case_spacing_and_comments_leave_a_sentence_the_same() {
    let controller = parse("FACT pump #2 is on. # a comment\r\n#another\nIF Pump #2  is ON AND Station<1>is free THEN COMMAND send work <2>").unwrap();
    assert!(controller.program.relations.iter().any(|relation| relation.name == "pump #2 is on"));
}

fn read(csv: &str) -> Result<(Trace, Vec<String>), Error> {
    Trace::read(&Source::new("in.csv", csv), &parse("").unwrap().input_signals())
}

#[test]
fn a_trace_holds_its_values_and_its_times_are_exact() {
    let (trace, warnings) =
        read("time_s, start ,code\r\n0.000000001,1,15\r\n\r\n,,\r\n86400.1,,\"3\"\r\n").unwrap();
    let rows: Vec<_> = trace.rows.iter().map(|row| (row.time, &row.values[..])).collect();
    assert_eq!(rows, [(Time(1), &[0, 15, 1][..]), (Time(86_400_100_000_000), &[0, 3, 1][..])]);
    assert!(warnings.len() == 1 && warnings[0].contains("no column `free`"));
    assert_eq!(trace.to_csv(&[0; 3]), "time_ms,free,code,start\n0.000001,0,15,1\n86400100,0,3,1\n");
}

#[test]
fn bad_traces() {
    for (csv, place, cause) in [
        ("", "in.csv:1:", "no column for the time"),
        ("start,code\n1,1", "in.csv:1:", "no column for the time"),
        ("time_ms,strat", "in.csv:1:", "did you mean `start`?"),
        ("time_ms,code,code", "in.csv:1:", "two columns"),
        ("time_ms,code\r\n\r\n1,16", "in.csv:3:", "from 0 to 15, not `16`"),
        ("time_ms,start\n1,2", "in.csv:2:", "from 0 to 1"),
        ("time_ms,start\n1,1,1", "in.csv:2:", "3 cells"),
        ("time_ms,start\n2,1\n2,0", "in.csv:3:", "not later"),
        ("time_ms,start\n--1,1", "in.csv:2:", "not a time"),
        ("time_ns,start\n0.6,1\n1.4,0", "in.csv:3:", "by a nanosecond or more"),
        ("time_s,start\n99999999999999999999,1", "in.csv:2:", "too long"),
    ] {
        let error = read(csv).expect_err(csv).to_string();
        assert!(error.contains(place) && error.contains(cause), "{csv}\n{error}");
    }
}
