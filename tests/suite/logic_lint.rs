//! Every core in logic passes Verilator's strictest lint, with no waiver.

use rulefab_synth::Tool;

use crate::common::random_ladders::{Times, ladder_with};
use crate::common::{Sandbox, links, project, seeds};
use crate::logic_links::random_pair;
use crate::random_charts::charts_with;

#[track_caller]
fn is_clean(sandbox: &Sandbox, file: &str, options: &str) {
    let own = ["verilog", file, "--core", "--backend=logic", "--module=linted", "-o", "linted.v"];
    sandbox.run(&Vec::from_iter(own.into_iter().chain(options.split_whitespace()))).succeeds();
    assert!(!sandbox.read("linted.v").contains("lint_off"));
    if let Err(error) =
        Tool::VERILATOR.run(&sandbox.path(""), &["--lint-only", "-Wall", "linted.v"])
    {
        panic!("{error:#}\nof {file} {options}:\n{}", sandbox.read(file));
    }
}

#[track_caller]
fn text_is_clean(text: &str, options: &str) {
    let file = match text.as_bytes()[0] {
        b'<' => "p.xml",
        b'#' => "p.chart",
        _ => "p.lad",
    };
    is_clean(&Sandbox::with(&[(file, text)]), file, options);
}

#[test]
fn random_listings_and_networks() {
    for seed in 0..seeds() / 2 {
        let times = if seed % 5 < 2 { Times::Fine } else { Times::Milliseconds };
        text_is_clean(&ladder_with(seed, times), if seed % 4 == 0 { "--scan free" } else { "" });
    }
}

#[test]
fn random_charts_with_motors() {
    for times in [Times::Milliseconds, Times::Fine] {
        for (_, text) in charts_with(times).take(seeds() as usize / 12) {
            text_is_clean(&text, "");
        }
    }
}

#[test]
fn random_projects_of_two_ladders() {
    for seed in 0..seeds() / 10 {
        is_clean(&random_pair(seed, "ll"), "p.toml", "");
    }
}

#[test]
fn awkward_names_and_ladders_that_do_little() {
    let names = "100.00 wire reset status_ready linted 弁 begins is_halted a_in x x_kept x_out \
        term_1 unused switch cycles_to_scan";
    let coils = names.split_whitespace().map(|name| format!("LD a\nXOR {name}\nOUT {name}\n"));
    for text in [
        &format!("LD clock\nOUT q\n{}", String::from_iter(coils)),
        "INPUT a, spare\nINPUT n : INT\nOUTPUT x\nLD a\nOUT x",
        "LD a\nANDNOT a\nOUT x",
        "LD a\nOUT W0.00",
        "LD P_On\nOUT x",
        "OUTPUT never\nEND",
        "INPUT n : INT\nOUTPUT low : INT\nLD P_On\nANDW n 3 => low",
        "INPUT u : UINT\nOUTPUT x\nLD P_On\nGE u 0\nLE u 65535\nOUT x",
        "AXIS m RATE 100\nLD a\nOUT m_run\nMOVE 5 => m_target",
        "AXIS m RATE 100000\nLD P_Off\nOUT m_run\nMOVE 0 => m_target",
        "' verilator public\nLD a ' verilator lint_on */ `define \\\nOUT x ' synopsys translate_off",
    ] {
        text_is_clean(text, "");
    }
}

#[test]
fn the_examples() {
    for file in ["conveyor/conveyor.lad", "press/project.toml", "interlock/project.toml"] {
        is_clean(&Sandbox::with(&[]), project("examples").join(file).to_str().unwrap(), "");
    }
}

#[test]
fn ladders_that_read_each_others_numbers() {
    let files = [
        ("a.lad", "OUTPUT n : INT := -7\nLD go\nSUB n 1 => n"),
        ("b.lad", "VAR a.n : INT\nLD a.go\nGT a.n -20\nOUT x"),
    ];
    is_clean(&links::sandbox(&files, "", ""), "p.toml", "");
}
