//! Runs hand-written test benches on emitted Verilog. Needs Icarus Verilog.

use std::fs;

use rulefab_synth::Tool;

use super::Sandbox;

/// Runs `bench` with the files and options of `arguments`. Gives the lines that it prints.
#[track_caller]
pub fn simulate(sandbox: &Sandbox, bench: &str, arguments: &[&str]) -> Vec<String> {
    fs::write(sandbox.path("bench.vh"), include_str!("../cores/bench.vh")).unwrap();
    fs::write(sandbox.path("bench.v"), bench).unwrap();
    let own = ["-g2012", "-s", "bench", "-o", "bench.vvp", "bench.v"];
    let warnings = Tool::IVERILOG.run(&sandbox.path(""), &[arguments, &own].concat()).unwrap();
    // A port of the wrong width is only a warning.
    assert!(!warnings.contains("bench.v"), "{warnings}");
    let printed = Tool::VVP.run(&sandbox.path(""), &["-n", "bench.vvp"]).unwrap();
    assert!(printed.contains("done\n") && !printed.contains("fails"), "{arguments:?}\n{printed}");
    printed.lines().take_while(|&line| line != "done").map(String::from).collect()
}

#[track_caller]
pub fn number_after(text: &str, words: &str) -> u64 {
    let (_, rest) = text.split_once(words).unwrap_or_else(|| panic!("no {words:?} in {text}"));
    rest.split_whitespace().next().unwrap().parse().unwrap()
}
