//! Each example with a ladder or a chart does in logic what it does in tables.

use std::fs;

use crate::common::links::changes;
use crate::common::{Sandbox, project};

#[test]
fn each_example_gives_the_trace_of_its_tables() {
    let mut tried = Vec::new();
    for folder in fs::read_dir(project("examples")).unwrap().map(|entry| entry.unwrap().path()) {
        let mut files = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
        let Some(ladder) = files.find(|file| {
            file.extension().is_some_and(|ending| ending == "lad" || ending == "chart")
        }) else {
            continue;
        };
        let file = Some(folder.join("project.toml")).filter(|file| file.exists()).unwrap_or(ladder);
        let [in_tables, in_logic] = [("run", "tables"), ("sim", "logic")].map(|(verb, backend)| {
            let sandbox = Sandbox::with(&[]);
            let options = ["--backend", backend, "--until", "20s", "--trace", "t.csv"];
            sandbox.run(&[&[verb, file.to_str().unwrap()], &options[..]].concat()).succeeds();
            sandbox.read("t.csv")
        });
        assert!(in_tables.lines().count() > 3, "{file:?}");
        for signal in in_tables.lines().next().unwrap().split(',').skip(1) {
            // Other controllers see a scan's outputs when it ends, which is microseconds apart.
            let [expected, found] = [&in_tables, &in_logic].map(|trace| {
                let changes = changes(trace, signal).into_iter();
                Vec::from_iter(changes.map(|(time, value)| ((10.0 * time).round(), value)))
            });
            assert_eq!(found, expected, "{signal} of {file:?}");
        }
        tried.push(file);
    }
    assert!(tried.len() >= 5, "{tried:?}");
}
