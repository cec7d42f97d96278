//! The timing diagrams of docs/hardware.md are those of the waveforms.

use std::collections::HashMap;

use vcd::{Command, Value};

use crate::common::{Sandbox, project};

/// The value of each signal in each of so many cycles, from the first that has `start`.
fn cycles(vcd: &str, signals: &[&str], start: &str, count: usize) -> Vec<Vec<String>> {
    let mut parser = vcd::Parser::new(vcd.as_bytes());
    let header = parser.parse_header().unwrap();
    let code = |name: &&str| {
        let found =
            |scope: &str| header.find_var(&Vec::from_iter(scope.split('.').chain(name.split('.'))));
        found("top.lines").or(found("top")).unwrap_or_else(|| panic!("no {name}")).code
    };
    let (codes, mut values) =
        (Vec::from_iter(signals.iter().map(code)), HashMap::<_, String>::new());
    let (mut rows, mut first) = (Vec::new(), None);
    let mut now = 0;
    for command in parser.map(Result::unwrap) {
        match command {
            Command::ChangeScalar(code, bit) => {
                values.insert(code, if bit == Value::V1 { "‾" } else { "_" }.into());
            }
            Command::ChangeVector(code, bits) => {
                values.insert(code, u32::from_str_radix(&bits.to_string(), 2).unwrap().to_string());
            }
            Command::ChangeString(code, state) => _ = values.insert(code, state),
            Command::Timestamp(time) => {
                let row = Vec::from_iter(codes.iter().filter_map(|code| values.get(code).cloned()));
                first = first.or(row.first().is_some_and(|value| value == start).then_some(now));
                if let Some(first) = first {
                    rows.resize(count.min((time - first).div_ceil(10) as usize), row);
                }
                now = time;
            }
            _ => {}
        }
    }
    rows
}

#[track_caller]
fn is_shown(sandbox: &Sandbox, flags: &[&str], signals: &[&str], start: &str, count: usize) {
    sandbox.run(&[&["sim", "--vcd", "t.vcd", "--engine", "native"], flags].concat()).succeeds();
    let rows = cycles(&sandbox.read("t.vcd"), signals, start, count);
    let wave = |signal: usize| {
        let runs = rows.chunk_by(|a, b| a[signal] == b[signal]).map(|run| {
            match (&*run[0][signal], 3 * run.len()) {
                (level @ ("‾" | "_"), width) => level.repeat(width),
                (value, width) => format!("{:width$.width$}", format!("|{value}")),
            }
        });
        format!("{:14}{}\n", signals[signal], String::from_iter(runs).trim_end())
    };
    let numbers = String::from_iter((0..count).map(|number| format!("{number:<3}")));
    let diagram = format!(
        "cycle         {}\n{}",
        numbers.trim_end(),
        String::from_iter((0..signals.len()).map(wave))
    );
    let page = std::fs::read_to_string(project("docs/hardware.md")).unwrap();
    assert!(page.contains(&diagram), "docs/hardware.md lacks\n{diagram}");
}

#[test]
fn a_command_on_a_numeric_line() {
    let file = project("examples/dispatch/dispatch.rules");
    let flags = [file.to_str().unwrap(), "--until", "1s"];
    is_shown(&Sandbox::with(&[]), &flags, &["carry", "carry_strobe"], "1", 10);
}

#[test]
fn a_write_to_a_flag() {
    let file = "version = 1
        controllers = [{ name = 'a', machine = 1, program = 'a.steps' }, { name = 'b', machine = 2, program = 'b.steps' }]";
    let sandbox = Sandbox::with(&[
        ("p.toml", file),
        ("a.steps", "NOP\nFSR F1 SET 2\nhere: JMP here"),
        ("b.steps", "OUTPUT go\nAND F1 F1\nhere: JMP here -> go"),
    ]);
    let signals = ["machine1.op", "bus.busy", "bus.answer", "b.F1", "b.go"];
    is_shown(&sandbox, &["p.toml", "--until", "1us"], &signals, "Fsr", 8);
}

#[test]
fn a_scan() {
    let file = project("examples/interlock/project.toml");
    let flags = [file.to_str().unwrap(), "--until", "1ms"];
    is_shown(
        &Sandbox::with(&[]),
        &flags,
        &["link.phase", "core1.step", "core2.step"],
        "ReadInputs",
        28,
    );
}
