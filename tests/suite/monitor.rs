//! Learning, the reference file, and the monitor's hardware against its model.

use fastrand::Rng;
use rulefab_lang::Time;
use rulefab_lang::diagnosis::{Cue, Group, Reference, State, Transition};
use rulefab_lang::project::Project;
use rulefab_lang::trace::{Moment, Trace};
use rulefab_sim::{Engine, Setup};
use serde_json::{Value, json};

use crate::common::ladders::{hardware, lone};
use crate::common::{Sandbox, seeds};

/// Each output follows its input.
const LADDER: &str = "INPUT a, b, go\nOUTPUT x, y\nLD a\nANDNOT go\nOUT x\nLD b\nANDNOT go\nOUT y";
const REFERENCE: &str = "version = 1
[[groups]]
name = 'both'
outputs = ['x', 'y']
inputs = ['a', 'b', 'go']
states = [
  { number = 0, on = [], cue = { input = 'go', on = true, within_ms = 3 }, next = [{ state = 1 }] },
  { number = 1, on = ['x'], next = [{ state = 2, min_ms = 5, max_ms = 10 }, { state = 0, max_ms = 7 }] },
  { number = 2, on = ['y'], next = [{ state = 0 }] },
]";

fn watched(reference: &str, inputs: &str) -> Sandbox {
    let project = "version = 1\nmonitor = 'r.toml'\ncontrollers = [{ name = 'c', machine = 1, program = 'c.lad' }]";
    let inputs = format!("time_ms,a,b,go\n{}", inputs.replace(' ', "\n"));
    Sandbox::with(&[
        ("p.toml", project),
        ("c.lad", LADDER),
        ("r.toml", reference),
        ("inputs.csv", &inputs),
    ])
}

#[test]
fn limits_hold_to_the_scan_on_every_engine() {
    for (inputs, expected) in [
        ("2,1,0,0 7,0,1,0 30,0,0,0", Value::Null),
        ("2,1,0,0 12,0,1,0", Value::Null),
        ("2,1,0,0 9,0,0,0 15,0,0,1 19,0,0,0", Value::Null),
        ("2,1,0,0 6,0,1,0", json!(["early", 1, 6.0, 4.0])),
        ("2,1,0,0", json!(["late", 1, 13.0, 11.0])),
        ("2,1,0,0 10,0,0,0", json!(["late", 1, 10.0, 8.0])),
        ("2,1,0,0 8,1,1,0", json!(["strange", 1, 8.0, 6.0])),
        ("5,0,0,1", json!(["unmoved", 0, 9.0, 9.0])),
    ] {
        for engine in ["native", "verilator", "icarus"] {
            let arguments = ["sim", "p.toml", "--until", "32ms", "--engine", engine, "--json"];
            let json = watched(REFERENCE, inputs).run(&arguments).succeeds().json();
            let found = json["findings"].get(0).map(|finding| {
                ["symptom", "state", "time_ms", "elapsed_ms"].map(|key| finding[key].clone())
            });
            assert_eq!(json!(found), expected, "{inputs} on {engine}");
        }
    }
}

#[test]
fn the_monitor_adds_nothing_to_the_scan() {
    let sandbox = watched(REFERENCE, "");
    let [with, without] = ["p.toml", "c.lad"].map(|file| {
        sandbox.run(&["check", file, "--json"]).succeeds().json()["scan_cycles"].clone()
    });
    assert!(with.is_u64() && with == without);
}

#[test]
fn another_controller_reads_the_flag() {
    let sandbox = watched(REFERENCE, "2,0,1,0");
    let project = "version = 1\nmonitor = 'r.toml'\nwires = [{ from = 'monitor.fault', to = 's.trouble' }]\ncontrollers = [
        { name = 'c', machine = 1, program = 'c.lad' }, { name = 's', machine = 2, program = 's.steps' }]";
    std::fs::write(sandbox.path("p.toml"), project).unwrap();
    std::fs::write(
        sandbox.path("s.steps"),
        "INPUT trouble\nOUTPUT horn\nAND trouble trouble\nEND -> horn",
    )
    .unwrap();
    let log = sandbox.run(&["sim", "p.toml", "--until", "5ms"]).succeeds().out;
    let horn = log.lines().find(|line| line.contains("horn on")).unwrap_or_else(|| panic!("{log}"));
    assert!(horn.trim().starts_with("3.00"), "{log}");
}

fn random_group(rng: &mut Rng, project: &Project) -> Group {
    let signal = |name: &str| {
        project.signals.iter().position(|signal| signal.declared.name == name).unwrap()
    };
    let time =
        |rng: &mut Rng, from, to| (rng.u8(..3) > 0).then(|| Time(rng.u64(from..to) * 500_000));
    let states = (0..4).map(|id| State {
        number: id as u32,
        outputs: vec![id & 1 == 1, id & 2 == 2],
        cue: time(rng, 8, 40).map(|within| Cue {
            input: rng.usize(..3),
            level: rng.bool(),
            within,
        }),
        next: Vec::from_iter((0..4).filter(|&to| to != id).filter_map(|to| {
            let (min, max) = (time(rng, 0, 6), time(rng, 10, 30));
            (rng.u8(..12) > 0).then_some(Transition { to, min, max, ..Transition::default() })
        })),
    });
    Group {
        name: "g".into(),
        outputs: ["x", "y"].map(signal).into(),
        inputs: ["a", "b", "go"].map(signal).into(),
        states: states.collect(),
    }
}

#[test]
fn random_references_are_watched_as_the_model_says() {
    let mut symptoms = Vec::new();
    for seed in 0..seeds() {
        let (mut rng, mut project, mut now) = (Rng::with_seed(seed), lone(LADDER), 0);
        let groups = (0..rng.usize(1..4)).map(|_| random_group(&mut rng, &project)).collect();
        project.watch(Reference { groups });
        let rows = (0..12).map(|_| {
            now += rng.u64(1..6) * 1_000_000;
            Moment {
                time: Time(now),
                values: vec![rng.i32(0..2), rng.i32(0..2), rng.i32(0..8) / 7],
            }
        });
        let inputs = Trace { signals: Vec::new(), rows: rows.collect() };
        let setup = Setup {
            engine: if seed < 3 { Engine::Icarus } else { Engine::Native },
            ..Setup::default()
        };
        symptoms.extend(
            hardware(&project, &inputs, 1 + seed as usize % 2, &setup)
                .findings
                .iter()
                .map(|finding| finding.symptom as u8),
        );
    }
    assert!((0..4).all(|it| symptoms.contains(&it)));
}

/// Thirty cycles in which `a` is on for 10 to 12 ms, and then `b` for 20.
fn cycles() -> Vec<(u64, u8, u8)> {
    (0..30)
        .flat_map(|cycle| {
            let (start, pause) = (5 + 100 * cycle + cycle % 2 * 50, 10 + cycle % 3);
            [(start, 1, 0), (start + pause, 0, 1), (start + pause + 20, 0, 0)]
        })
        .collect()
}

#[test]
fn a_run_a_trace_and_an_analysers_waveform_teach_the_same() {
    let rows = |row: fn(u64, u8, u8) -> String| {
        String::from_iter(cycles().into_iter().map(|(time, a, b)| row(time, a, b)))
    };
    let sandbox = watched("", &rows(|time, a, b| format!("{time},{a},{b},0 ")));
    let trace = rows(|time, a, b| format!("{time},{a},{b},0,{a},{b}\n"));
    // The two outputs reach the analyser 3 µs apart.
    let waveform = rows(|time, a, b| format!("#{time}000\n{a}! {b}\" {a}%\n#{time}003\n{b}&\n"));
    let variables = ["! A", "\" B", "# GO", "% X", "& Y"]
        .map(|variable| format!("$var wire 1 {variable} $end\n"))
        .concat();
    let header = format!(
        "$timescale 1 us $end\n$scope module libsigrok $end\n{variables}$upscope $end\n$enddefinitions $end\n#0\n0! 0\" 0# 0% 0&\n"
    );
    std::fs::write(sandbox.path("t.csv"), format!("time_ms,a,b,go,x,y\n0,0,0,0,0,0\n{trace}"))
        .unwrap();
    std::fs::write(sandbox.path("t.vcd"), header + &waveform).unwrap();
    let [simulated, traced, analysed] =
        [&[][..], &["--recording", "t.csv"], &["--recording", "t.vcd"]].map(|flags| {
            let finished =
                sandbox.run(&[&["learn", "p.toml", "-o", "r.toml"], flags].concat()).succeeds();
            assert_eq!(finished.err, "");
            sandbox.read("r.toml")
        });
    assert_eq!([&traced, &analysed], [&simulated; 2]);
    assert!(
        simulated.contains("seen = 30\n    mean_ms = 11\n    min_ms = 6\n    max_ms = 17\n"),
        "{simulated}"
    );
    // The pause between cycles varies widely, so it has no limit.
    assert_eq!(simulated.matches("max_ms =").count(), 2);
    assert_eq!(
        sandbox.run(&["diagnose", "p.toml", "--recording", "t.vcd", "--json"]).json()["findings"],
        json!([])
    );
}

#[test]
fn the_waveform_of_sim_is_a_recording() {
    let sandbox = watched(REFERENCE, "2,1,0,0 6,0,1,0");
    sandbox.run(&["sim", "p.toml", "--until", "9ms", "--vcd", "t.vcd"]).succeeds();
    let found =
        sandbox.run(&["diagnose", "p.toml", "--recording", "t.vcd", "--json"]).succeeds().json();
    assert_eq!(found["findings"][0]["symptom"], "early");
}

#[test]
fn learning_warns_of_too_few_cycles() {
    let finished =
        watched("", "2,1,0,0 9,0,0,0").run(&["learn", "p.toml", "-o", "r.toml"]).succeeds();
    assert!(
        finished
            .err
            .contains("too few cycles to trust the reference of group 1: 1 seen, 20 needed")
    );
}

#[test]
fn a_wrong_reference_is_refused_at_its_place() {
    for (from, to, message, line) in [
        ("version = 1", "version = 2", "version", 1),
        ("outputs = ['x', 'y']", "outputs = ['x', 'a']", "`a` is not an on/off coil", 4),
        ("'b', 'go']", "'b', 'b']", "`b` is listed twice", 5),
        ("input = 'go'", "input = 'x'", "`x` is not an input of this group", 7),
        ("state = 2,", "state = 5,", "no such state", 8),
        ("min_ms = 5", "min_ms = 50", "`min_ms` is more than `max_ms`", 8),
        ("min_ms = 5", "least = 5", "least", 8),
        ("on = ['y']", "on = ['x']", "an earlier state has the same outputs", 9),
    ] {
        watched(&REFERENCE.replace(from, to), "")
            .run(&["check", "p.toml"])
            .fails(1, &[message, &format!("r.toml:{line}:")]);
    }
}

#[test]
fn a_recording_must_have_every_watched_signal() {
    watched(REFERENCE, "0,0,0,0")
        .run(&["diagnose", "p.toml", "--recording", "inputs.csv"])
        .fails(1, &["no signal `x`", "no signal `y`"]);
}
