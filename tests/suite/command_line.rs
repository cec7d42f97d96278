//! Files, messages and exit statuses.

use serde_json::json;

use crate::common::{self, Finished, Sandbox, workload};

const COPY: &str = ".decl a(x: number, s: symbol)\n.input a\n.decl b(x: number, s: symbol)\n.output b\nb(x, s) :- a(x, s).\n";

/// Without sizes, the model has the same fault.
fn faults(rule: &str, more: &[&str], parts: &[&str]) {
    let sandbox =
        Sandbox::with(&[("p.dl", &format!(".decl n(x: number)\n.output n\nn(1).\n{rule}\n"))]);
    let arguments = [&["sim", "p.dl", "-D", "out", "--json"], more].concat();
    let json = sandbox.run(&arguments).fails(3, &[parts, &["p.dl:4:1", rule]].concat()).json();
    assert_eq!(json["matches_model"], more.is_empty());
    assert!(json["fault"].as_str().unwrap().contains(parts[0]));
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_full_table_is_a_named_fault() {
    let rule = "n(x + 1) :- n(x), x < 50.";
    faults(rule, &["--size", "rows=20"], &["table full: the 20 rows", "`n`", "--size rows"]);
    faults(rule, &["--size", "facts=20"], &["table full: the 20 facts", "--size facts"]);
}

#[test]
fn a_number_out_of_range_is_a_named_fault() {
    faults("n(x * 3) :- n(x).", &[], &["number out of range", "32 bits"]);
    faults(
        "n(x - 1) :- n(x), x > -100.",
        &["--size", "value-bits=8", "--size", "rounds=20"],
        &["does not settle"],
    );
    faults(
        "n(x + x) :- n(x), x < 100.",
        &["--size", "value-bits=8"],
        &["number out of range", "8 bits", "--size value-bits"],
    );
}

#[test]
fn a_rule_that_never_settles_is_a_named_fault() {
    faults("n(x + 1) :- n(x).", &[], &["does not settle", "--size rounds"]);
}

#[test]
fn the_model_faults_too() {
    for (rule, what) in
        [("n(x * 3) :- n(x).", "out of range"), ("n(x + 1) :- n(x).", "does not settle")]
    {
        let sandbox =
            Sandbox::with(&[("p.dl", &format!(".decl n(x: number) .output n\nn(1).\n{rule}"))]);
        sandbox.run(&["run", "p.dl"]).fails(3, &[what, "p.dl:3:"]);
    }
}

#[test]
fn a_long_recursion_that_ends_is_no_fault() {
    let program = ".decl n, last(x: number) .output last\nn(1). n(x + 1) :- n(x), x < 1500.\nlast(max x : n(x)).";
    let finished = Sandbox::with(&[("p.dl", program)]).run(&["sim", "p.dl", "--json"]);
    assert_eq!(finished.succeeds().json()["outputs"], json!({ "last": [[1500]] }));
}

#[test]
fn file_names_and_delimiters() {
    let program = r#".decl a(x: number, s: symbol)
        .input a(IO=file, filename="in.txt", delimiter=";")
        .output a(filename="deep/out.txt", delimiter=", ")
        .output a
        .decl t() .input t .output t"#;
    let sandbox = Sandbox::with(&[
        ("p.dl", program),
        ("f/in.txt", "\u{feff}2;日本 語\r\n\r\n-1;x\r\n2;日本 語"),
        ("f/t.facts", "()\n"),
    ]);
    sandbox.run(&["sim", "p.dl", "-F", "f", "-D", "o"]).succeeds();
    assert_eq!(sandbox.read("o/deep/out.txt"), "-1, x\n2, 日本 語\n");
    assert_eq!(sandbox.read("o/a.csv"), "-1\tx\n2\t日本 語\n");
    assert_eq!(sandbox.read("o/t.csv"), "()\n");
}

#[test]
fn bad_facts_are_refused_at_their_place() {
    for (facts, parts) in [
        ("1\ta\n2\n", ["a.facts:2:1", "takes 2 values, but this row has 1"]),
        ("1\ta\tb\n", ["a.facts:1:1", "this row has 3"]),
        ("1\ta\nx\tb\n", ["a.facts:2:1", "`x` is not a whole number"]),
        ("128\ta\n", ["a.facts:1:1", "8 bits run from -128 to 127"]),
        ("99999999999\ta\n", ["a.facts:1:1", "out of range"]),
    ] {
        Sandbox::with(&[("p.dl", COPY), ("a.facts", facts)])
            .run(&["sim", "p.dl", "--size", "value-bits=8"])
            .fails(1, &parts);
    }
    Sandbox::with(&[("p.dl", COPY)])
        .run(&["run", "p.dl"])
        .fails(1, &["p.dl:2:8", "there is no file", "-F"]);
}

#[test]
fn a_bad_program_is_status_one_with_json_too() {
    let sandbox = Sandbox::with(&[("p.dl", ".decl a(x: number)\na(y).\n"), ("p.txt", "")]);
    for verb in ["check", "run", "sim", "verilog", "build"] {
        let json =
            sandbox.run(&[verb, "p.dl", "--json"]).fails(1, &["p.dl:2:1", "`y` is unbound"]).json();
        assert!(json["error"].is_string());
    }
    sandbox.run(&["check", "absent.dl"]).fails(1, &["cannot read absent.dl"]);
    sandbox.run(&["check", "p.txt"]).fails(1, &["must end in"]);
}

#[test]
fn bad_usage_is_status_two() {
    let sandbox = Sandbox::with(&[("p.dl", COPY)]);
    sandbox.run(&["sim", "p.dl", "--join-units", "5"]).fails(2, &["1..=4"]);
    sandbox.run(&["check", "p.dl", "--size", "depth=3"]).fails(2, &["the sizes are value-bits"]);
    sandbox.run(&["check", "p.dl", "--size", "value-bits=33"]).fails(2, &["2 to 32"]);
    sandbox.run(&["build", "p.dl", "--board", "other"]).fails(2, &["alchitry-cu"]);
}

#[test]
fn every_size_can_be_fixed_and_the_results_stay() {
    let sizes = json!({
        "value-bits": 13, "constant-bits": 7, "arity": 4, "lanes": 7, "choices": 3, "rows": 600, "buckets": 100,
        "facts": 333, "lists": 200, "steps": 40, "scans": 20, "rounds": 9, "arithmetic": 1,
    });
    let flags: Vec<_> = sizes
        .as_object()
        .unwrap()
        .iter()
        .map(|(name, value)| format!("--size={name}={value}"))
        .collect();
    let flags: Vec<_> = flags.iter().map(String::as_str).collect();
    let (sandbox, program) = (Sandbox::with(&[]), workload("dispatch"));
    let check = ["check", program.to_str().unwrap(), "--json"];
    assert_eq!(sandbox.run(&[&check[..], &flags].concat()).succeeds().json()["sizes"], sizes);
    common::gives_expected("sim", &program, &flags);
    sandbox
        .run(&[&check[..], &["--size", "lanes=1"]].concat())
        .fails(1, &["needs `--size lanes=4`"]);
}

#[test]
fn programs_of_the_same_sizes_differ_in_their_tables_alone() {
    let other = COPY.replace("a(x, s).", "a(x, s), !a(1, s).");
    let sandbox = Sandbox::with(&[("p.dl", COPY), ("q.dl", &other)]);
    let [p, q] = ["p.dl", "q.dl"].map(|name| sandbox.run(&["verilog", name]).succeeds().out);
    let logic = |verilog: &str| {
        verilog.lines().filter(|line| !line.contains("initial")).collect::<String>()
    };
    assert!(p != q && logic(&p) == logic(&q));
}

#[test]
fn without_tools_the_native_engine_runs_and_the_rest_say_what_to_install() {
    let sandbox = Sandbox::with(&[("p.dl", COPY), ("a.facts", "1\tx\n")]);
    let bare = |arguments: &[&str]| Finished::of(sandbox.command(arguments).env_clear());
    assert_eq!(
        bare(&["sim", "p.dl", "--vcd", "p.vcd", "--json"]).succeeds().json()["engine"],
        "native"
    );
    bare(&["sim", "p.dl", "--engine", "verilator"]).fails(1, &["apt install verilator"]);
    bare(&["sim", "p.dl", "--engine", "icarus"]).fails(1, &["apt install iverilog"]);
    bare(&["build", "p.dl"]).fails(1, &["apt install yosys", "YOSYS"]);
}

#[test]
fn an_empty_program_decides_nothing() {
    assert_eq!(
        Sandbox::with(&[("p.dl", "")]).run(&["sim", "p.dl", "--json"]).succeeds().json()["outputs"],
        json!({})
    );
}

#[test]
fn a_rule_that_leads_to_nothing_cannot_fault() {
    let sandbox = Sandbox::with(&[
        ("p.dl", ".decl p, q(x: number) .output p\np(100000).\nq(x * x) :- p(x)."),
        (
            "p.rules",
            "OUTPUT x MEANS hi\nGROUP g WHEN go\nFACT p <100000>\nIF p <_> THEN COMMAND hi\nIF p <a> THEN q <a * a>",
        ),
        ("inputs.csv", "time_ms,go\n0,1"),
    ]);
    for verb in ["run", "sim"] {
        assert_eq!(
            sandbox.run(&[verb, "p.dl", "--json"]).succeeds().json()["outputs"],
            json!({ "p": [[100000]] })
        );
        assert!(sandbox.run(&[verb, "p.rules"]).succeeds().out.contains(" hi\n"));
    }
}

#[test]
fn a_recursion_is_followed_from_its_new_facts_wherever_they_stand() {
    let program = ".decl link(a: number, b: number) .input link .decl reach, n(a: number) .output n
        reach(0). reach(b) :- link(a, b), reach(a). n(count : reach(_)).";
    // Looking at every link in every round would pass the model's limit.
    let links = String::from_iter((0..40_000).map(|node| format!("{node}\t{}\n", node + 1)));
    let finished =
        Sandbox::with(&[("p.dl", program), ("link.facts", &links)]).run(&["run", "p.dl"]);
    assert_eq!(finished.succeeds().out, "n:\n40001\n\n");
}

#[test]
fn the_later_of_two_faults_holds_in_either_order() {
    let sandbox = Sandbox::with(&[("p.lad", "LD a\nOUT x")]);
    for [first, second] in [["a=on@3ms", "a=off@1ms"], ["a=off@1ms", "a=on@3ms"]] {
        let flags = ["--until", "5ms", "--trace", "t.csv", "--fault", first, "--fault", second];
        sandbox.run(&[&["run", "p.lad"][..], &flags].concat()).succeeds();
        assert_eq!(sandbox.read("t.csv"), "time_ms,a,x\n0,0,0\n3,1,1\n");
    }
}
