//! Other people's programs, which are not part of the project.

use std::path::PathBuf;

use crate::common;

/// The folders that the index of that kind lists.
fn cases(kind: &str) -> Vec<PathBuf> {
    let root = PathBuf::from(std::env::var_os("RULEFAB_CORPUS").expect("RULEFAB_CORPUS is set"))
        .join(kind);
    let index = std::fs::read_to_string(root.join("index.tsv")).unwrap();
    let names = index.lines().skip(1).filter_map(|line| line.split('\t').next());
    let cases: Vec<_> = names.map(|name| root.join(name)).collect();
    assert!(!cases.is_empty());
    cases
}

#[test]
#[ignore = "needs RULEFAB_CORPUS, a folder whose souffle/ is laid out like examples/workloads"]
fn souffle_programs_give_their_expected_results() {
    for case in cases("souffle") {
        let program = case.join(case.file_name().unwrap()).with_extension("dl");
        let json = common::gives_expected("sim", &program, &[]);
        assert_eq!(json["matches_model"], true, "{case:?}");
    }
}

/// The rows at which one of `columns` changes, with those columns only.
fn changes(csv: &str, columns: &[&str]) -> Vec<Vec<String>> {
    let header: Vec<_> = csv.lines().next().unwrap().split(',').collect();
    let columns: Vec<_> = columns
        .iter()
        .map(|name| header.iter().position(|column| column == name).unwrap())
        .collect();
    let row = |line: &str| {
        columns.iter().map(|&at| line.split(',').nth(at).unwrap().to_owned()).collect::<Vec<_>>()
    };
    let mut rows: Vec<_> = csv.lines().skip(1).map(row).collect();
    rows.dedup_by(|later, earlier| later[1..] == earlier[1..]);
    rows
}

#[test]
#[ignore = "needs RULEFAB_CORPUS, whose plcopen/ has a program.xml, inputs.csv and expected.csv in each folder"]
fn plcopen_ladders_give_their_expected_traces() {
    for case in cases("plcopen") {
        let (sandbox, path) =
            (common::Sandbox::with(&[]), |name| case.join(name).display().to_string());
        let expected = std::fs::read_to_string(path("expected.csv")).unwrap();
        let columns: Vec<_> = expected.lines().next().unwrap().split(',').collect();
        sandbox.run(&["convert", &path("program.xml"), "-o", "p.lad"]).succeeds();
        sandbox.run(&["convert", "p.lad", "-o", "p.xml"]).succeeds();
        let original = path("program.xml");
        for (verb, program, option) in [
            ("sim", &*original, "--cores=1"),
            ("sim", &original, "--cores=2"),
            ("sim", &original, "--backend=logic"),
            ("run", "p.xml", "--cores=1"),
        ] {
            sandbox
                .run(&[verb, program, option, "--inputs", &path("inputs.csv"), "--trace", "t.csv"])
                .succeeds();
            assert_eq!(
                changes(&sandbox.read("t.csv"), &columns),
                changes(&expected, &columns),
                "{case:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs RULEFAB_CORPUS, whose plcopen/ has a program.xml in each folder"]
fn plcopen_ladders_scan_within_100_ns_in_logic() {
    for case in cases("plcopen") {
        let program = case.join("program.xml").display().to_string();
        let arguments = ["check", &program, "--backend=logic", "--scan=free", "--json"];
        let json = common::Sandbox::with(&[]).run(&arguments).succeeds().json();
        assert!(json["period_ms"].as_f64().unwrap() <= 0.0001, "{case:?}: {json}");
    }
}
