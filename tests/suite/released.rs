//! The files and the boards of the release still give its results. tests/released/README.md has the data.

mod board;
mod comparison;

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::common::{Finished, Sandbox, project};
use board::Board;
use comparison::{assert_same_json, assert_same_trace};

fn stored(path: &str) -> String {
    fs::read_to_string(project("tests/released").join(path)).unwrap()
}

fn stored_json(path: &str) -> Value {
    serde_json::from_str(&stored(path)).unwrap()
}

/// Calls `check` with the name and the rest of each line, in a copy of the inputs.
fn for_each_line(list: &str, check: impl Fn(&Sandbox, &str, &str)) {
    let sandbox = Sandbox::with(&[]);
    let mut copy = Command::new("cp");
    Finished::of(copy.arg("-R").arg(project("tests/released/inputs/.")).arg(sandbox.path("")))
        .succeeds();
    for line in stored(list).lines() {
        let (name, rest) = line.split_once(": ").unwrap();
        check(&sandbox, name, rest);
    }
}

#[test]
fn commands_give_the_same_results() {
    for_each_line("commands.txt", |sandbox, name, command| {
        let released = stored_json(&format!("results/{name}.json"));
        let finished = sandbox.run(&Vec::from_iter(command.split(' ').chain(["--json"])));
        assert_eq!(released["status"], finished.status, "{name}: {}", finished.err);
        assert_same_json(name, &released["output"], &finished.json());
        if command.contains("--trace") {
            let released = stored(&format!("results/{name}.csv"));
            assert_same_trace(name, &released, &sandbox.read("out.csv"));
            fs::remove_file(sandbox.path("out.csv")).unwrap();
        }
    });
}

#[test]
fn registers_keep_their_names_and_addresses() {
    let registers = |map: &str| {
        let name_address_and_access = |row: &str| Vec::from_iter(row.split(',').take(3)).join(",");
        Vec::from_iter(map.lines().map(name_address_and_access))
    };
    for_each_line("boards.txt", |sandbox, name, program| {
        let mut serve =
            sandbox.command(&["serve", program, "--engine=native", "--registers=map.csv"]);
        let (mut served, mut port) = (serve.stdout(Stdio::piped()).spawn().unwrap(), String::new());
        BufReader::new(served.stdout.take().unwrap()).read_line(&mut port).unwrap();
        served.kill().unwrap();
        served.wait().unwrap();
        assert!(!port.is_empty(), "{name} is not served");
        let today = registers(&sandbox.read("map.csv"));
        for register in registers(&stored(&format!("boards/{name}.csv"))) {
            assert!(today.contains(&register), "{name} has lost {register}");
        }
    });
}

#[test]
fn watch_recognises_a_flashed_board_and_load_fits_its_program_into_it() {
    for_each_line("boards.txt", |sandbox, name, program| {
        let board = Board::new(&stored(&format!("boards/{name}.txt")));
        let flashed = board.program();
        let ask = |verb| board.answer(sandbox, &[verb, program, "--json"]).succeeds().json();
        if program.ends_with(".dl") {
            // Stored registers cannot decide. This is the checksum that `watch` would look for.
            assert_eq!(ask("load")["program"], flashed, "{name}");
            return;
        }
        let released = stored_json(&format!("boards/{name}.json"));
        assert_same_json(name, &released, &ask("watch"));
        let load = board.answer(sandbox, &["load", program, "--json"]).succeeds();
        assert_eq!(load.json()["program"], board.program(), "{name}");
        let has_arithmetic = name == "handshake";
        assert_eq!(load.err.contains("out of range can be a fault"), has_arithmetic, "{name}");
        assert_same_json(name, &released, &ask("watch"));
    });
}
