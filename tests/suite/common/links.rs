//! Project files whose ladders each have a back end of their own.

use std::fs;

use super::Sandbox;

/// Every way to give two ladders their back ends, with a letter for each.
pub const PAIRS: [&str; 4] = ["tt", "tl", "lt", "ll"];

/// A controller for each file, named after it. `backends` has `t` or `l` for each of the first few.
pub fn project_file(files: &[(&str, &str)], backends: &str, more: &str) -> String {
    let controllers = files.iter().enumerate().map(|(at, (file, _))| {
        let (name, _) = file.split_once('.').unwrap();
        let key = match backends.as_bytes().get(at) {
            Some(b't') => ", backend = 'tables'",
            Some(b'l') => ", backend = 'logic'",
            _ => "",
        };
        format!("{{ name = '{name}', machine = {}, program = '{file}'{key} }},\n", at + 1)
    });
    format!("version = 1\ncontrollers = [\n{}]\n{more}", String::from_iter(controllers))
}

/// With the files, and their project as `p.toml`.
pub fn sandbox(files: &[(&str, &str)], backends: &str, more: &str) -> Sandbox {
    Sandbox::with(&[files, &[("p.toml", &project_file(files, backends, more))]].concat())
}

pub fn with_inputs(sandbox: Sandbox, inputs: &str) -> Sandbox {
    fs::write(sandbox.path("inputs.csv"), inputs).unwrap();
    sandbox
}

/// Each change of that signal in a trace, as its time in milliseconds and its value.
#[track_caller]
pub fn changes<'a>(trace: &'a str, signal: &str) -> Vec<(f64, &'a str)> {
    let mut rows = trace.lines().map(|row| Vec::from_iter(row.split(',')));
    let column = rows.next().unwrap().iter().position(|&name| name == signal);
    let column = column.unwrap_or_else(|| panic!("no {signal} in {trace}"));
    let mut changes = Vec::from_iter(rows.map(|row| (row[0].parse().unwrap(), row[column])));
    changes.dedup_by_key(|&mut (_, value)| value);
    changes
}
