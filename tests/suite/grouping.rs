//! `group`: contact lists, couplings and groups.

use serde_json::{Value, json};

use crate::common::{Sandbox, project};

#[track_caller]
fn group(listing: &str, flags: &[&str]) -> Value {
    let sandbox = Sandbox::with(&[("p.lad", listing)]);
    sandbox.run(&[&["group", "p.lad", "--json"], flags].concat()).succeeds().json()
}

fn drilling(flags: &[&str]) -> Value {
    group(&std::fs::read_to_string(project("examples/drilling/drilling.lad")).unwrap(), flags)
}

/// A rung for each line, which has a coil and then its contacts.
fn rungs(lines: &str) -> String {
    let rung = |line: &str| {
        let (coil, contacts) = line.trim().split_once(' ').unwrap();
        format!("LD {}\nOUT {coil}\n", contacts.replace(' ', "\nAND "))
    };
    lines.split(';').map(rung).collect()
}

#[test]
fn the_drilling_cell_has_three_groups_and_four_with_a_limit_of_six() {
    let station = "load_advance load_retract clamp spindle drill_up drill_down discharge_advance discharge_retract";
    let (panel, conveyor) =
        (["run_lamp", "alarm_lamp"], ["conveyor", "reject_advance", "reject_retract"]);
    assert_eq!(
        drilling(&[])["groups"],
        json!([panel, conveyor, Vec::from_iter(station.split(' '))])
    );

    let limited = drilling(&["--limit", "6"]);
    let sizes =
        limited["groups"].as_array().unwrap().iter().map(|group| group.as_array().unwrap().len());
    let sizes: Vec<_> = sizes.collect();
    assert_eq!((sizes.len(), sizes.iter().sum(), sizes.iter().max()), (4, 13, Some(&6)));
}

#[test]
fn the_three_measures_give_one_five_and_five_eighths() {
    let listing = rungs("105 008 009 010 011 201 204 105 106; 106 009 010 201 105 106");
    for (measure, value) in [("any", 1.0), ("count", 5.0), ("share", 0.625)] {
        assert_eq!(
            group(&listing, &["--measure", measure])["couplings"],
            json!([{ "outputs": ["105", "106"], "value": value }])
        );
    }
}

#[test]
fn a_single_contact_stands_for_its_coils_list() {
    let found =
        group(&rungs("relay a b; next relay; x next; y b c; z c2"), &["--outputs", "x,Y,z"]);
    assert_eq!(found["contacts"], json!({ "x": ["a", "b"], "y": ["b", "c"], "z": ["c2"] }));
    assert_eq!(found["groups"], json!([["x", "y"], ["z"]]));
}

#[test]
fn a_loop_of_single_contacts_is_one_group() {
    assert_eq!(
        group(&rungs("x y; y z; z x; tail z; own own; w a"), &[])["groups"],
        json!([["x", "y", "z", "tail"], ["own"], ["w"]])
    );
}

#[test]
fn a_rung_may_have_several_blocks_and_coils() {
    let listing = "LD 000\nOR 001\nLD 002\nOR 003\nAND LD\nOUT 100\nOUT 101\nLD 003\nAND 004\nOUT 102\nLD 005\nLD 006\nKEEP 103";
    let found = group(listing, &[]);
    assert_eq!(found["groups"], json!([["100", "101", "102"], ["103"]]));
    assert_eq!(found["contacts"]["101"], json!(["000", "001", "002", "003"]));
}

#[test]
fn declared_outputs_are_the_usual_choice() {
    let listing = rungs("relay a b; x relay c");
    assert_eq!(group(&listing, &[])["groups"], json!([["relay"], ["x"]]));
    assert_eq!(group(&format!("OUTPUT x\n{listing}"), &[])["groups"], json!([["x"]]));
}

#[test]
fn a_limit_keeps_the_strongest_pairs_and_leaves_no_output_out() {
    let listing = rungs("w a b; x b c d e f g h i j k; y d e f m n o p q r s t u v; z a b");
    assert_eq!(group(&listing, &["--limit", "2"])["groups"], json!([["w", "z"], ["x", "y"]]));
    assert_eq!(group(&listing, &["--limit", "1"])["groups"], json!([["w"], ["x"], ["y"], ["z"]]));
    assert_eq!(
        group(&listing, &["--limit", "2", "--measure", "any"])["groups"],
        json!([["w", "x"], ["y"], ["z"]])
    );
}

#[test]
fn two_thousand_outputs_are_grouped() {
    let listing = Vec::from_iter(
        (0..2000).map(|output| format!("out{output} in{output} cell{}", output / 8)),
    );
    assert_eq!(group(&rungs(&listing.join(";")), &[])["groups"].as_array().unwrap().len(), 250);
}

#[test]
fn a_chart_is_grouped_and_its_table_is_drawn() {
    let (sandbox, chart) = (Sandbox::with(&[]), project("examples/press/press.chart"));
    let found =
        sandbox.run(&["group", chart.to_str().unwrap(), "-o", "t.svg", "--json"]).succeeds().json();
    let names =
        found["groups"].as_array().unwrap().iter().flat_map(|group| group.as_array().unwrap());
    let names: Vec<_> = names.map(|name| name.as_str().unwrap()).collect();
    assert!(names.len() > 3 && names.iter().all(|it| sandbox.read("t.svg").contains(it)));
}

#[test]
fn what_cannot_be_grouped_is_refused() {
    let sandbox = Sandbox::with(&[("p.lad", "LD a\nOUT x"), ("p.steps", "END")]);
    sandbox.run(&["group", "p.lad", "--outputs", "a"]).fails(2, &["there is no coil `a`"]);
    sandbox.run(&["group", "p.steps"]).fails(1, &["has no ladder and no chart"]);
}
