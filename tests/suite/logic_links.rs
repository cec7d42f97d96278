//! Several ladders give the same trace, whichever of them are logic.

use fastrand::Rng;
use rulefab_compile::project::compile_project;
use rulefab_compile::rules::Options;
use rulefab_lang::project::Project;
use rulefab_model::project::History;
use rulefab_sim::project::simulate;
use rulefab_sim::{CLOCK_MHZ, Engine, Pace, Scenario, Setup};

use crate::common::benches::number_after;
use crate::common::ladders::model;
use crate::common::links::{PAIRS, changes, sandbox, with_inputs};
use crate::common::{Sandbox, random_ladders, seeds};

/// Gives the trace. `sim` compares the hardware with the model.
#[track_caller]
fn trace(sandbox: &Sandbox, options: &str) -> String {
    let engine = if options.contains("--engine") { "" } else { "--engine native" };
    sandbox.run_line(&format!("sim p.toml --trace t.csv {engine} {options}")).succeeds();
    sandbox.read("t.csv")
}

#[test]
fn four_ladders_see_the_inputs_of_this_scan_and_the_coils_of_the_last() {
    let files = [
        ("a.lad", "INPUT go\nVAR on := TRUE\nOUTPUT n : INT := -7\nLD go\nOUT on\nSUB n 1 => n"),
        ("b.lad", "VAR a.n : INT\nLD a.go\nOUT now\nLD a.on\nOUT late\nLD P_On\nMOVE a.n => copy"),
        ("c.lad", "LD b.late\nOUT later"),
        ("d.lad", "LD wired\nOUT last"),
    ];
    let wires = "wires = [{ from = 'c.later', to = 'd.wired' }]";
    for mask in 1..16 {
        let backends = String::from_iter((0..4).map(|at| ['t', 'l'][mask >> at & 1]));
        let sandbox =
            with_inputs(sandbox(&files, &backends, wires), "time_ms,a.go\n0,0\n1,1\n2,0\n4,0");
        assert_eq!(
            trace(&sandbox, ""),
            "time_ms,a.on,a.n,b.now,b.late,b.copy,c.later,d.last\n\
            0,0,-7,0,1,-7,0,0\n1,1,-8,1,0,-7,1,0\n2,0,-8,0,1,-8,0,1\n3,0,-8,0,0,-8,1,0\n4,0,-8,0,0,-8,0,1\n",
            "{backends}"
        );
    }
}

/// Each adds to the other's number of the last scan. `b` runs out in scan 21.
const SUMS: [(&str, &str); 2] = [
    (
        "a.lad",
        "OUTPUT n : INT := 1\nOUTPUT alive\nVAR b.m : INT\nLD P_On\nOUT alive\nMOVE b.m => n",
    ),
    ("b.lad", "OUTPUT m : INT := 1\nVAR a.n : INT\nLD P_On\nADD m a.n => m"),
];

#[test]
fn a_fault_on_either_side_turns_both_off_in_the_same_scan() {
    let native = PAIRS.map(|backends| (backends, "native"));
    for (backends, engine) in native.into_iter().chain([("tl", "verilator")]) {
        let sandbox = sandbox(&SUMS, backends, "");
        let sim = format!("sim p.toml --until 30ms --trace t.csv --engine {engine}");
        let finished =
            sandbox.run_line(&sim).fails(3, &["b.lad:4", "gives 46368, which is out of range"]);
        assert!(finished.out.contains("matches the model"), "{backends}: {}", finished.err);
        let trace = sandbox.read("t.csv");
        assert!(trace.ends_with("\n20,17711,1,28657\n21,0,0,0\n"), "{backends}: {trace}");
    }
}

#[test]
fn free_running_ladders_exchange_their_coils_in_every_scan() {
    for backends in PAIRS {
        let sandbox = sandbox(&SUMS, backends, "scan = 'free'");
        let json = sandbox.run_line("check p.toml --json").succeeds().json();
        let period = json["period_ms"].as_f64().unwrap();
        assert_eq!((period * 1e5).round(), json["scan_cycles"].as_f64().unwrap());
        let trace = trace(&sandbox, &format!("--until {}ns", (5e6 * period).round()));
        let sums = changes(&trace, "b.m").into_iter();
        assert_eq!(
            Vec::from_iter(sums.map(|(time, sum)| ((time / period).round() as u8, sum))),
            Vec::from_iter((0..).zip(["2", "3", "5", "8", "13", "21"])),
            "{backends}"
        );
    }
}

#[test]
fn a_motor_on_either_side_moves_as_in_tables() {
    let files = [
        (
            "a.lad",
            "SCAN 100us\nINPUT go\nAXIS m RATE 3000\nLD go\nOUT m_run\nMOVE 5 => m_target\n\
            LD b.there\nMOVE -2 => m_target",
        ),
        ("b.lad", "VAR a.m_position : INT\nLD P_On\nGE a.m_position 4\nSET there"),
    ];
    let [in_tables, others @ ..] = PAIRS.map(|backends| {
        let sandbox = with_inputs(sandbox(&files, backends, ""), "time_ms,a.go\n0,0\n0.25,1\n6,1");
        trace(&sandbox, if backends == "lt" { "--engine verilator" } else { "" })
    });
    let positions = changes(&in_tables, "a.m_position");
    assert!(positions.len() > 10 && positions.last().unwrap().1 == "-2", "{in_tables}");
    assert_eq!(others, [(); 3].map(|()| in_tables.clone()));
}

#[test]
fn tables_wait_for_logic_that_is_slower() {
    let slow = "INPUT n : INT\nOUTPUT sum : INT\nLD b.on\nMOVE n => sum\n".to_owned()
        + &"ADD sum n => sum\nXORW sum 5 => sum\n".repeat(30);
    let files = [("a.lad", &*slow), ("b.lad", "LD go\nOUT on")];
    let inputs = "time_us,a.n,b.go\n0,3,0\n20,3,1\n60,-9,1\n90,-9,1";
    let [mixed, in_tables] =
        ["lt", "tt"].map(|backends| with_inputs(sandbox(&files, backends, ""), inputs));
    let text = mixed.run_line("check p.toml --scan free").succeeds().out;
    let [stages, instructions] = ["logic: ", "core 2: "].map(|words| number_after(&text, words));
    assert!(stages > instructions + 20 && number_after(&text, "takes ") > stages, "{text}");
    assert_eq!(trace(&mixed, "--scan 10us"), trace(&in_tables, "--scan 10us"));
    assert_eq!(changes(&trace(&mixed, "--scan free"), "a.sum").len(), 3);
}

#[test]
fn a_fine_ladder_in_logic_runs_beside_tables() {
    let files = [
        ("a.lad", "SCAN 1us\nLD b.on\nTON t T#20us\nOUT late"),
        ("b.lad", "LD go\nOUT on\nLD a.late\nOUT later"),
    ];
    let sandbox = with_inputs(sandbox(&files, "", ""), "time_us,b.go\n0,0\n3,1\n30,1");
    let trace = trace(&sandbox, "");
    assert_eq!(changes(&trace, "a.late")[1], (0.024, "1"));
    assert_eq!(changes(&trace, "b.later")[1], (0.025, "1"));
}

/// Two random listings, of which each has a coil of the other as an input, and one a number too.
pub fn random_pair(seed: u64, backends: &str) -> Sandbox {
    let mut rng = Rng::with_seed(seed);
    let [first, second] = [0, 1].map(|side| {
        let text = random_ladders::listing(2 * seed + side);
        // Only what a rung writes can be wired.
        let (_, rest) = text.strip_suffix("END\n").unwrap().split_once('\n').unwrap();
        format!("{rest}ILC\nLD c\nANDNOT q0\nOUT q3\nLD d\nMOVE n1 => n0\n")
    });
    let more = format!(
        "scan = '{}'\nwires = [{{ from = 'x.q3', to = 'y.a' }}, {{ from = 'y.q3', to = 'x.b' }},
            {{ from = 'x.n0', to = 'y.level' }}]",
        ["10ms", "2.5ms", "333us"][rng.usize(..3)]
    );
    sandbox(&[("x.lad", &first), ("y.lad", &second)], backends, &more)
}

fn random_run(seed: u64, backends: &str, scans: u64, engine: Engine) -> History {
    let project = Project::read(&random_pair(seed, backends).path("p.toml"), &[]).unwrap();
    let inputs = random_ladders::inputs(&project, seed, scans);
    let compiled = compile_project(&project, &Options::default(), CLOCK_MHZ).unwrap();
    let (scenario, setup) = (Scenario::new(&inputs, None), Setup { engine, ..Setup::default() });
    let run = simulate(&project, &compiled, scenario, Pace::SkipWaits, &setup).unwrap();
    assert_eq!(run.mismatches().next(), None, "seed {seed}, {backends}");
    assert_eq!(run.history.outputs, model(&project, &inputs).outputs, "seed {seed}, {backends}");
    run.history
}

#[test]
fn random_pairs_agree_with_the_model() {
    let (mut changes, mut faults) = (0, 0);
    for seed in 0..seeds() / 2 {
        let history = random_run(seed, PAIRS[1 + seed as usize % 3], 30, Engine::Native);
        changes += history.outputs.rows.len() as u64;
        faults += history.troubles.len() as u64;
    }
    assert!(changes > 4 * seeds() && (1..seeds() / 4).contains(&faults), "{changes} {faults}");
}

#[test]
fn the_verilog_of_random_pairs_agrees_with_the_model() {
    let runs = [(0, "lt"), (1, "ll")];
    let runs = runs.map(|(seed, backends)| random_run(seed, backends, 1000, Engine::Verilator));
    assert!(runs.iter().map(|history| history.outputs.rows.len()).sum::<usize>() > 300);
}
