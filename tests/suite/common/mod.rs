//! What several test files need.

pub mod benches;
pub mod board;
pub mod controllers;
pub mod ladders;
pub mod links;
#[path = "../../../fuzz/src/parsers.rs"]
pub mod parsers;
pub mod projects;
pub mod random;
pub mod random_ladders;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use rulefab_compile::rules::{CompiledDatalog, Options, Size, compile};
use rulefab_hdl::rules::RuleEngine;
use rulefab_lang::Source;
use rulefab_lang::rules::{Facts, Program, datalog, facts};
use rulefab_sim::rules::{Decision, Driver, Verdict, judge};
use rulefab_sim::{Bench, Engine, Setup};
use tempfile::TempDir;

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");
pub const WORKLOADS: [&str; 5] = ["dispatch", "warehouse", "routing", "interlock", "planning"];

/// `RULEFAB_SEEDS=5000 cargo test random_` searches further.
pub fn seeds() -> u64 {
    std::env::var("RULEFAB_SEEDS").map_or(80, |count| count.parse().unwrap())
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn workload(name: &str) -> PathBuf {
    project(&format!("examples/workloads/{name}/{name}.dl"))
}

pub fn options(join_units: usize, sizes: &[(Size, usize)]) -> Options {
    Options { join_units, sizes: sizes.iter().copied().collect(), ..Options::default() }
}

/// A program with its hardware.
pub struct Case {
    pub program: Program,
    pub facts: Facts,
    pub compiled: CompiledDatalog,
}

impl Case {
    pub fn new(program: Program, facts: Facts, options: &Options) -> Self {
        let compiled = compile(&program, Some(&facts), options).unwrap();
        Self { program, facts, compiled }
    }

    pub fn workload(name: &str, options: &Options) -> Self {
        let program = datalog::parse(Source::read(&workload(name)).unwrap()).unwrap();
        let (facts, _) =
            facts::read(&program, &workload(name).with_file_name("facts"), 32).unwrap();
        Self::new(program, facts, options)
    }

    pub fn driver(&self, engine: Engine) -> Driver {
        let design = RuleEngine::new(&self.compiled.sizes, &self.compiled.image);
        let mut driver =
            Driver::new(Bench::new(design, &Setup { engine, ..Setup::default() }).unwrap())
                .unwrap();
        driver.deadline = 2_000_000;
        driver
    }

    pub fn decide(&self, driver: &mut Driver, facts: &Facts) -> (Decision, Verdict) {
        self.try_decide(driver, facts).unwrap()
    }

    pub fn try_decide(&self, driver: &mut Driver, facts: &Facts) -> Result<(Decision, Verdict)> {
        let decision = driver.decide(&self.compiled.encode(facts)?)?;
        let verdict = judge(&self.program, &self.compiled, facts, &decision);
        Ok((decision, verdict))
    }
}

pub fn parse(text: &str) -> Program {
    datalog::parse(Source::new("test.dl", text)).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// A folder in which the command runs.
pub struct Sandbox(TempDir);

pub struct Finished {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        for (name, text) in files {
            fs::create_dir_all(sandbox.path(name).parent().unwrap()).unwrap();
            fs::write(sandbox.path(name), text).unwrap();
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rulefab"));
        command.current_dir(self.0.path()).args(arguments);
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Finished {
        Finished::of(&mut self.command(arguments))
    }

    /// For arguments that have no space in them.
    pub fn run_line(&self, line: &str) -> Finished {
        self.run(&Vec::from_iter(line.split_whitespace()))
    }
}

/// Such lines depend on the speed of the machine, and on its cache.
fn is_progress(line: &str) -> bool {
    line.starts_with("simulated ") || line.starts_with("compiling the design")
}

impl Finished {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr)
                .split_inclusive('\n')
                .filter(|line| !is_progress(line))
                .collect(),
        }
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|_| panic!("no JSON in {:?}\n{}", self.out, self.err))
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.status, 0, "{}", self.err);
        self
    }

    #[track_caller]
    pub fn fails(self, status: i32, parts: &[&str]) -> Self {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        for part in parts {
            assert!(self.err.contains(part), "no {part:?} in:\n{}", self.err);
        }
        self
    }
}

/// Runs a verb on a program that has `facts/` and `expected/` beside it, and checks its files.
pub fn gives_expected(verb: &str, program: &Path, more: &[&str]) -> serde_json::Value {
    let sandbox = Sandbox::with(&[]);
    let finished =
        sandbox.run(&[&[verb, program.to_str().unwrap(), "-D", "out", "--json"], more].concat());
    let json = finished.succeeds().json();
    let lines = |path: &Path| {
        fs::read_to_string(path).unwrap().lines().map(String::from).collect::<BTreeSet<_>>()
    };
    let expected: Vec<_> =
        fs::read_dir(program.with_file_name("expected")).unwrap().map(Result::unwrap).collect();
    assert!(!expected.is_empty());
    for file in expected {
        assert_eq!(
            lines(&sandbox.path("out").join(file.file_name())),
            lines(&file.path()),
            "{:?}",
            file.path()
        );
    }
    json
}
