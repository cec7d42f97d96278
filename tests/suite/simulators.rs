//! The three engines run the same hardware. These tests need Verilator and Icarus.

use std::collections::BTreeMap;

use rulefab_compile::rules::Size;
use rulefab_sim::Engine;

use crate::common::{Case, Sandbox, options, parse, project, random, workload};

/// Uses every kind of step and scan.
const EVERYTHING: &str = "
    .decl e(a: number, b: number) .input e
    .decl path(a: number, b: number) .output path
    .decl out(a: number, b: number, c: number) .output out
    e(0, 1). path(a, b) :- e(a, b). path(a, c) :- path(a, b), e(b, c).
    out(a, s * b - 1, m) :- e(a, b), !path(b, a), s = sum x : path(a, x), m = min y : e(_, y).
    out(a, a + b, 7) :- e(1, a), path(b, _), b >= a, e(_, b).";

/// The value of every port in every cycle of several decisions, and their faults.
fn history(case: &Case, engine: Engine, decisions: u64) -> (Vec<Vec<u32>>, Vec<String>) {
    let mut driver = case.driver(engine);
    driver.bench.record();
    driver.stalls = Some(fastrand::Rng::with_seed(7));
    let facts = (0..decisions).map(|seed| {
        if seed == 0 { case.facts.clone() } else { random::facts(&case.program, seed) }
    });
    let faults =
        facts.map(|facts| format!("{:?}", case.decide(&mut driver, &facts).0.fault)).collect();
    (driver.bench.finish().unwrap(), faults)
}

fn agrees_with_native(case: &Case, engine: Engine, decisions: u64) -> Vec<String> {
    let ((native, faults), (other, _)) =
        (history(case, Engine::Native, decisions), history(case, engine, decisions));
    for (cycle, (native, other)) in native.iter().zip(&other).enumerate() {
        assert_eq!(native, other, "in cycle {cycle}");
    }
    assert_eq!(native.len(), other.len());
    faults
}

fn everything(join_units: usize, sizes: &[(Size, usize)]) -> Case {
    let program = parse(EVERYTHING);
    Case::new(program.clone(), random::facts(&program, 3), &options(join_units, sizes))
}

#[test]
fn verilator_agrees_at_every_port_on_a_workload() {
    assert_eq!(
        agrees_with_native(&Case::workload("planning", &options(2, &[])), Engine::Verilator, 3),
        ["None"; 3]
    );
}

#[test]
fn verilator_agrees_at_every_port_with_the_widest_values() {
    assert_eq!(
        agrees_with_native(&everything(4, &[(Size::ValueBits, 32)]), Engine::Verilator, 12),
        ["None"; 12]
    );
}

#[test]
fn verilator_agrees_at_every_port_through_faults() {
    let faults = [(1, Size::Facts, 30), (3, Size::Rows, 60)].map(|(join_units, table, size)| {
        let sizes = [(table, size), (Size::ValueBits, 4), (Size::Rounds, 3), (Size::Buckets, 16)];
        agrees_with_native(&everything(join_units, &sizes), Engine::Verilator, 100)
    });
    let faults = faults.concat();
    for fault in ["None", "RowsFull", "FactsFull", "OutOfRange", "Unsettled"] {
        assert!(faults.iter().any(|it| it == fault), "no {fault} in {faults:?}");
    }
}

#[test]
fn icarus_agrees_at_every_port() {
    assert_eq!(
        agrees_with_native(&everything(1, &[(Size::Buckets, 32)]), Engine::Icarus, 2),
        ["None"; 2]
    );
}

/// Each signal's changes, by its path.
pub fn changes(text: &str) -> BTreeMap<String, Vec<(u64, String)>> {
    let (mut scope, mut paths, mut changes, mut time) =
        (Vec::new(), BTreeMap::new(), BTreeMap::<_, Vec<_>>::new(), 0);
    for command in vcd::Parser::new(text.as_bytes()) {
        let (code, value) = match command.unwrap() {
            vcd::Command::ChangeScalar(code, value) => (code, value.to_string()),
            vcd::Command::ChangeVector(code, value) => (code, value.to_string()),
            vcd::Command::ChangeString(code, value) => (code, value),
            other => {
                match other {
                    vcd::Command::ScopeDef(_, name) => scope.push(name),
                    vcd::Command::Upscope => scope.truncate(scope.len() - 1),
                    vcd::Command::VarDef(_, _, code, name, _) => {
                        paths.extend([(code, format!("{}.{name}", scope.join(".")))])
                    }
                    vcd::Command::Timestamp(now) => time = now,
                    _ => {}
                }
                continue;
            }
        };
        changes.entry(paths[&code].clone()).or_default().push((time, value));
    }
    changes
}

#[test]
fn every_engine_writes_the_same_waveform_with_no_unknown_value() {
    let sandbox = Sandbox::with(&[("p.dl", EVERYTHING), ("e.facts", "1\t2\n2\t-1\n")]);
    let [native, verilator, icarus] = ["native", "verilator", "icarus"].map(|engine| {
        let arguments = [
            "sim",
            "p.dl",
            "--engine",
            engine,
            "--vcd",
            "run.vcd",
            "--size",
            "buckets=32",
            "--json",
        ];
        assert_eq!(sandbox.run(&arguments).succeeds().json()["engine"], engine);
        changes(&sandbox.read("run.vcd"))
    });
    let phases: Vec<_> = native["top.phases.phase"].iter().map(|change| &*change.1).collect();
    assert_eq!(phases, ["Drain", "Clear", "Load", "Decide", "Report", "End", "Drain"]);
    assert!(native.len() > 500);
    for (path, expected) in &native {
        assert_eq!(&verilator[path], expected, "{path} on Verilator");
        assert_eq!(&icarus[path], expected, "{path} on Icarus");
    }

    let save_file = sandbox.read("run.gtkw");
    let shown: Vec<_> =
        save_file.lines().filter_map(|line| Some(line.split_once("} ")?.1)).collect();
    assert!(shown.contains(&"top.phases.phase") && save_file.contains("run.vcd"));
    assert!(shown.iter().all(|line| native.contains_key(line.split('[').next().unwrap())));
}

#[test]
fn a_verilator_build_is_reused() {
    let sandbox = Sandbox::with(&[]);
    let program = workload("routing");
    let compiles = [(); 2].map(|()| {
        let mut command =
            sandbox.command(&["sim", program.to_str().unwrap(), "--engine", "verilator"]);
        let output = command.env("RULEFAB_CACHE", sandbox.path("a cache")).output().unwrap();
        assert!(output.status.success());
        String::from_utf8_lossy(&output.stderr).contains("compiling")
    });
    assert_eq!(compiles, [true, false]);
}

#[test]
fn a_controller_has_the_same_waveform_on_every_engine() {
    let inputs = "time_us,work_arrived,product_ready,work,process,cart1_idle,cart2_idle,station1_done
        0,1,0,200,1,1,1,0\n1,0,1,,,,,1\n1.02,1,0,7,0,,,\n1.04,0,,,,,,\n1.06,1,,,,,,\n5000,0,,,,,,\n";
    let (sandbox, program) =
        (Sandbox::with(&[("in.csv", inputs)]), project("examples/dispatch/dispatch.rules"));
    let [native, verilator, icarus] = ["native", "verilator", "icarus"].map(|engine| {
        let sizes = ["--size=queue=2", "--size=buckets=32", "--size=hold=3"];
        let arguments = [
            "sim",
            program.to_str().unwrap(),
            "--inputs=in.csv",
            "--vcd=run.vcd",
            "--engine",
            engine,
        ];
        sandbox.run(&[&arguments[..], &sizes].concat()).fails(3, &["overrun"]);
        changes(&sandbox.read("run.vcd"))
    });
    assert!(native["top.lines.carry"].iter().any(|change| change.1 == format!("{:b}", 200)));
    let [.., (rose, _), (fell, _)] = native["top.lines.work_arrived"][..] else {
        panic!("too few changes")
    };
    assert_eq!(fell - rose, 5_000_000 - 1060, "skipped time passes in the waveform too");
    assert!(sandbox.read("run.gtkw").contains("top.lines.carry[7:0]"));
    for (path, expected) in &native {
        assert_eq!(&verilator[path], expected, "{path} on Verilator");
        assert_eq!(&icarus[path], expected, "{path} on Icarus");
    }
}
