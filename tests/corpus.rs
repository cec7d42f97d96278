//! Other people's programs, which are not part of the project.

mod common;

use std::path::PathBuf;

#[test]
#[ignore = "needs RULEFAB_CORPUS, a folder whose souffle/ is laid out like examples/workloads"]
fn souffle_programs_give_their_expected_results() {
    let root = PathBuf::from(std::env::var_os("RULEFAB_CORPUS").expect("RULEFAB_CORPUS is set"))
        .join("souffle");
    let index = std::fs::read_to_string(root.join("index.tsv")).unwrap();
    let names: Vec<_> = index.lines().skip(1).filter_map(|line| line.split('\t').next()).collect();
    assert!(!names.is_empty());
    for name in names {
        let json = common::gives_expected("sim", &root.join(format!("{name}/{name}.dl")), &[]);
        assert_eq!(json["matches_model"], true, "{name}");
    }
}
