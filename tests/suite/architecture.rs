//! Holds the code to ARCHITECTURE.md.

mod imports;

use std::collections::BTreeSet;
use std::fs;

use toml::Table;

use crate::common::{Sandbox, project};

struct Row {
    folder: String,
    depends_on: Vec<String>,
}

fn table_of_crates() -> Vec<Row> {
    let page = fs::read_to_string(project("ARCHITECTURE.md")).unwrap();
    let lines = page.split("| crate |").nth(1).unwrap().lines().skip(2);
    let rows = lines.take_while(|line| !line.is_empty()).map(|line| {
        let cells = Vec::from_iter(line.split('|').map(|cell| cell.trim().trim_matches('`')));
        let depends_on = cells[3].split_terminator(", ").map(String::from).collect();
        Row { folder: cells[1].into(), depends_on }
    });
    rows.collect()
}

fn manifest(folder: &str) -> Table {
    fs::read_to_string(project(folder).join("Cargo.toml")).unwrap().parse().unwrap()
}

/// Those of the workspace, of any kind and for any target.
fn dependencies(manifest: &Table) -> BTreeSet<&str> {
    let targets = manifest.get("target").into_iter().flat_map(|targets| {
        targets.as_table().unwrap().values().map(|target| target.as_table().unwrap())
    });
    let sections = targets.chain([manifest]).flatten();
    let lists = sections.filter(|(name, _)| name.ends_with("dependencies"));
    let names = lists.flat_map(|(_, list)| list.as_table().unwrap().keys());
    names.filter_map(|name| name.strip_prefix("rulefab-")).collect()
}

#[test]
fn the_table_has_every_crate() {
    let root = manifest(".");
    let members = root["workspace"]["members"].as_array().unwrap();
    let members = members.iter().map(|member| member.as_str().unwrap().to_owned());
    assert_eq!(
        BTreeSet::from_iter(table_of_crates().into_iter().map(|row| row.folder)),
        BTreeSet::from_iter(members.chain([".".into()]))
    );
}

#[test]
fn the_crates_depend_on_each_other_as_the_architecture_says() {
    for Row { folder, depends_on } in table_of_crates() {
        assert_eq!(Vec::from_iter(dependencies(&manifest(&folder))), depends_on, "{folder}");
    }
}

#[test]
fn a_crate_depends_only_on_those_above_it_in_the_table() {
    let mut above = Vec::new();
    for Row { folder, depends_on } in table_of_crates() {
        assert!(depends_on.iter().all(|used| above.contains(used)), "{folder}");
        above.push(folder);
    }
}

#[test]
fn no_crate_has_an_import_circle() {
    for Row { folder, .. } in table_of_crates() {
        assert_eq!(imports::circles(&project(&folder).join("src")), [""; 0], "in {folder}");
    }
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let circles = |back: &str| {
        let sandbox = Sandbox::with(&[
            ("lib.rs", "mod low; mod high; pub use high::Top;"),
            ("low/mod.rs", "mod part; pub struct Base;"),
            ("low/part.rs", back),
            ("high/mod.rs", "mod top; pub use top::Top;"),
            ("high/top.rs", "use crate::low::Base; pub struct Top;"),
        ]);
        imports::circles(&sandbox.path(""))
    };
    assert_eq!(circles("use super::Base;"), [""; 0]);
    for back in [
        "use crate::high::Top;",
        "use crate::{high::{self}, low};",
        "use crate::high::*;",
        "use crate::Top as Renamed;",
        "fn top() -> super::super::high::Top { todo!() }",
    ] {
        assert_eq!(circles(back), ["high, low"], "{back}");
    }
}

#[test]
fn a_circle_of_files_within_a_folder_is_found() {
    let sandbox = Sandbox::with(&[
        ("lib.rs", "mod rules;"),
        ("rules/mod.rs", "mod first; mod second; mod third;"),
        ("rules/first.rs", "use super::second::Second;"),
        ("rules/second.rs", "use super::third::Third;"),
        ("rules/third.rs", "use super::first::First;"),
    ]);
    assert_eq!(imports::circles(&sandbox.path("")), ["rules::first, rules::second, rules::third"]);
}
