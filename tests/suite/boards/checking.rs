//! What `check` says of a design: its response time, whether it fits, and counters that run out.

use rulefab_compile::board::pinned_ports;
use rulefab_compile::project::compile_project;
use rulefab_compile::rules::Options;
use rulefab_hdl::board::BoardBlueprint;
use rulefab_hdl::project::signal_port;
use rulefab_lang::project::Project;
use rulefab_sim::{Bench, Setup};
use rulefab_synth::{Board, Target};
use serde_json::Value;

use crate::common::{Finished, Sandbox, project};

/// At this clock a period of 2 µs is 50 cycles, so every phase is soon tried.
const CLOCK_MHZ: u32 = 25;
const COPY: &str = "INPUT a\nOUTPUT x\nLD a\nOUT x";

fn check(file: &str, text: &str, flags: &str) -> Finished {
    let arguments = ["check", file].into_iter().chain(flags.split_whitespace());
    Sandbox::with(&[(file, text)]).run(&Vec::from_iter(arguments)).succeeds()
}

/// Requires that the output `x` follows the input `a` within the stated time, at whichever phase
/// `a` changes, and that some phase needs all of it. The controllers are `c1`, `c2` and so on.
#[track_caller]
fn responds_as_stated(programs: &[(&str, &str)], keys: &str, phases: u64) -> Value {
    let controllers = programs.iter().zip(1..).map(|((file, _), number)| {
        format!("{{ name = 'c{number}', machine = {number}, program = '{file}' }},")
    });
    let controllers = String::from_iter(controllers);
    let file =
        format!("version = 1\nclock_mhz = {CLOCK_MHZ}\n{keys}\ncontrollers = [{controllers}]");
    let sandbox = Sandbox::with(&[programs, &[("p.toml", &file)]].concat());
    let stated = sandbox.run(&["check", "p.toml", "--json"]).succeeds().json();
    let bound = (stated["response_us"].as_f64().unwrap() * f64::from(CLOCK_MHZ)).round() as u64;

    let project = Project::read(&sandbox.path("p.toml"), &[]).unwrap();
    let target = Target {
        clock_mhz: CLOCK_MHZ,
        has_shield: project.mounting.has_shield,
        debounce_microseconds: project.mounting.debounce.map(|time| time.0 as usize / 1000),
        ..Board::ALCHITRY_CU.into()
    };
    let compiled = compile_project(&project, &Options::default(), CLOCK_MHZ).unwrap();
    let blueprint = BoardBlueprint { payload: compiled.payload(&project), modbus: None };
    let design = blueprint.design(&target.fittings_for(&pinned_ports(&project)).unwrap());
    let mut bench = Bench::new(design, &Setup::default()).unwrap();
    let [a, x] = [".a", ".x"].map(|name| {
        let signal = project.signals.iter().position(|signal| signal.declared.name.ends_with(name));
        bench.port(&signal_port(signal.unwrap()))
    });
    for port in ["button", "locked"] {
        bench.set(bench.port(port), true);
    }
    for _ in 0..1000 {
        bench.cycle().unwrap();
    }

    let mut longest = 0;
    // Each change comes one cycle later in the pattern of `phases` cycles than the one before.
    let spacing = (bound + 1).next_multiple_of(phases) + 1;
    for level in (0..phases).map(|phase| phase % 2 == 0) {
        bench.set(a, level);
        let is_late = |_: &u64| {
            bench.cycle().unwrap();
            bench.is_high(x) != level
        };
        // A pin that changes just after a clock edge is a cycle older than the bench can make it.
        longest = longest.max((0..spacing).filter(is_late).last().unwrap() + 2);
    }
    assert!(longest <= bound && bound - longest <= 1, "{longest} cycles, and {bound} are stated");
    stated
}

#[test]
fn the_response_time_is_true_and_tight_at_every_phase() {
    let stated = responds_as_stated(&[("p.lad", COPY)], "scan = '2us'", 50);
    assert_eq!(stated["response_us"], 2.0 + stated["scan_us"].as_f64().unwrap());
    let free = check("p.lad", COPY, "--scan free --json").json()["scan_cycles"].as_u64().unwrap();
    responds_as_stated(&[("p.lad", COPY)], "scan = 'free'", free);
}

#[test]
fn the_response_time_has_the_debounce_and_the_shield_in_it() {
    // The debouncer ticks every 13 cycles, and the shield is read every 16.
    responds_as_stated(&[("p.lad", COPY)], "scan = '1us'\ndebounce = '1us'", 25 * 13);
    responds_as_stated(&[("p.lad", COPY)], "scan = '1us'\nshield = 'io'", 25 * 16);
}

#[test]
fn the_response_time_has_the_input_filter_in_it() {
    let ladder = [("p.lad", "INPUT a : INT\nOUTPUT x\nLD P_On\nGT a 0\nOUT x")];
    responds_as_stated(&ladder, "scan = '2us'", 50);
    responds_as_stated(&ladder, "scan = '1us'\ndebounce = '1us'", 25 * 13);
    responds_as_stated(&ladder, "scan = '1us'\nshield = 'io'", 25 * 16);
}

#[test]
fn a_relay_above_its_coil_another_core_and_a_further_step_each_take_a_scan() {
    let backwards = "INPUT a\nOUTPUT x\nLD second\nOUT x\nLD first\nOUT second\nLD a\nOUT first";
    let linked = [("p.lad", "INPUT a\nVAR r\nLD a\nOUT r"), ("q.lad", "OUTPUT x\nLD c1.r\nOUT x")];
    let chart = "INPUT a DEVICE x WHEN a DO x ON WHEN NOT a WHEN x DO x OFF";
    for (programs, scans) in
        [(&[("p.lad", backwards)][..], 3), (&linked, 2), (&[("p.chart", chart)], 2)]
    {
        // The steps of the chart take more than 50 cycles.
        let stated = responds_as_stated(programs, "scan = '3us'", 2 * 75);
        assert_eq!(stated["response_scans"], scans);
    }
    assert!(check("p.lad", backwards, "").out.contains("from a to x can take 3 scans"));
}

#[test]
fn the_response_time_is_true_and_tight_across_both_back_ends() {
    // A fine time makes a ladder logic.
    let in_logic = |ladder: &str| format!("CONST tick : TIME := T#1us\n{ladder}");
    let (first, second) = ("INPUT a\nVAR r\nLD a\nOUT r", "OUTPUT x\nLD c1.r\nOUT x");
    for [first, second] in [[&*in_logic(first), second], [first, &*in_logic(second)]] {
        let stated = responds_as_stated(&[("p.lad", first), ("q.lad", second)], "scan = '2us'", 50);
        assert_eq!(stated["backend"], "logic");
    }
}

#[test]
fn scans_are_counted_along_the_slowest_way() {
    let ring = (0..300).map(|at| format!("LD a\nOR r{}\nOUT r{at}\n", (at + 1) % 300));
    let ring = String::from_iter(ring) + "LD r0\nOUT x";
    for (rungs, scans) in [
        ("LD a\nOR x\nANDNOT b\nOUT x\nOUT y", 1),
        ("LD a\nSET x\nLD b\nRSET x", 1),
        ("LD a\nSET r\nLD r\nOUT x\nLD b\nRSET r", 2),
        ("LD a\nANDNOT y\nOUT x\nLD b\nANDNOT x\nOUT y", 2),
        ("LD a\nAND r\nOUT x\nLD a\nOUT r", 2),
        ("LD r\nIL\nLD b\nOUT x\nILC\nLD a\nOUT r", 2),
        ("LD a\nTON t T#1s\nOUT x", 1),
        (&ring, 300),
    ] {
        let ladder = format!("INPUT a, b\nOUTPUT x, y\n{rungs}");
        assert_eq!(check("p.lad", &ladder, "--json").json()["response_scans"], scans, "{rungs}");
    }
    for (steps, scans) in [
        ("WHEN a DO x ON WHEN b WHILE a DO x OFF", 1),
        ("FLAG f LATCHES a WHEN f AND b DO x ON, f OFF", 2),
        ("REPEAT 2 TIMES WHEN a END DO x ON", 3),
        ("FLAG f FORK THREAD WHEN a DO f ON THREAD WHEN f AND b DO x ON JOIN", 2),
    ] {
        let chart = format!("INPUT a, b DEVICE x {steps}");
        assert_eq!(check("p.chart", &chart, "--json").json()["response_scans"], scans, "{steps}");
    }
}

#[test]
fn a_design_that_exceeds_the_board_is_warned_of_as_build_refuses_it() {
    let wide = "INPUT a, b : INT\nOUTPUT x\nLD P_On\nGT a b\nOUT x";
    let rules = "INPUT n OF 30 BITS MEANS <n> is given\nOUTPUT lamp MEANS light the lamp
        GROUP g WHEN go\nIF <3> is given THEN COMMAND light the lamp";
    let datalog = ".decl a, b(x: number) .output b\na(1).\nb(x) :- a(x).";
    for (file, text, flags, shortage) in [
        ("p.lad", wide, "--board icebreaker", "needs 33 pins and icebreaker has 24; use fewer"),
        ("p.lad", wide, "--shield io", "32 inputs and 1 outputs, and the shield has 29"),
        ("p.rules", rules, "--board icebreaker", "needs 32 pins"),
        ("p.rules", rules, "--size rows=16382", "block RAMs and alchitry-cu has 32; for rules"),
        ("p.dl", datalog, "--size rows=65534", "block RAMs and alchitry-cu has 32; for rules"),
    ] {
        let fitting = check(file, text, "--json");
        assert_eq!((&fitting.json()["fits"], &*fitting.err), (&Value::Bool(true), ""));
        let too_large = check(file, text, &format!("{flags} --json"));
        assert_eq!(too_large.json()["fits"], false, "{flags}");
        let warning = too_large.err.strip_prefix("warning: ").unwrap();
        assert!(warning.contains(shortage), "{warning}");
        let arguments = Vec::from_iter(["build", file].into_iter().chain(flags.split(' ')));
        Sandbox::with(&[(file, text)]).run(&arguments).fails(1, &[warning]);
    }
}

fn counter_warnings(rungs: &str) -> String {
    let head = "SCAN 1ms\nINPUT a, b\nOUTPUT x\nVAR n, m : INT\nVAR u : UINT\nVAR t : TIME";
    check("p.lad", &format!("{head}\n{rungs}"), "").err
}

#[test]
fn a_counter_that_must_run_out_is_warned_of_with_its_time() {
    for (rungs, expected) in [
        ("LD P_On\nADD n 1 => n", "`n` runs out after about 32.8 s: nothing"),
        ("LD P_On\nADD 2 u => u", "`u` runs out after about 32.8 s"),
        ("LD P_On\nSUB n 4 => n", "after about 8.2 s"),
        ("LD P_On\nADD t T#1ms => t", "after about 12.4 days"),
        ("LD P_On\nADD n 1 => m\nMOVE m => n", "`n` runs out after about 32.8 s"),
        ("LD P_First_Cycle\nMOVE 30000 => n\nLD P_On\nADD n 1 => n", "after about 2.8 s"),
        ("LD P_On\nADD n 1 => n\nGT n 9\nOUT x", "after about 32.8 s"),
        ("LD a\nANDNOT b\nADD n 1 => n", "after about 32.8 s with `a` on"),
        ("LD a\nIL\nLD P_On\nADD n 1 => n\nILC", "after about 32.8 s with `a` on"),
        ("LD P_1s\nADD n 1 => n", "after about 65.8 s"),
        ("LD P_1s\nDIFU tick\nLD tick\nADD n 1 => n", "after about 9.1 hours"),
        ("LDNOT tick\nTON w T#1s\nOUT tick\nLD tick\nADD n 1 => n", "after about 9.1 hours"),
        ("LDNOT T1\nTIM 1 #0600\nLD T1\nADD u 1 => u", "after about 45."),
        ("LD P_1s\nLD P_Off\nCTU c 5\nOUT x", "`c` runs out after about 9.1 hours: nothing resets"),
        ("LD a\nLD P_Off\nCTU c 5\nOUT x", "after 32767 counts, which take 65.5 s at the least"),
    ] {
        let warnings = counter_warnings(rungs);
        assert!(warnings.contains(expected), "{rungs}\n{warnings}");
        assert_eq!(warnings.matches("runs out").count(), 1, "{warnings}");
    }
}

#[test]
fn the_model_faults_when_the_warning_says() {
    let ladder = "SCAN 10ms\nOUTPUT n : INT\nLDNOT w.Q\nTON w T#30ms\nADD n 100 => n";
    assert!(check("p.lad", ladder, "").err.contains("after about 16.4 s"));
    let sandbox = Sandbox::with(&[("p.lad", ladder)]);
    sandbox.run(&["run", "p.lad", "--until", "16300ms"]).succeeds();
    sandbox.run(&["run", "p.lad", "--until", "16500ms"]).fails(3, &["out of range"]);
}

#[test]
fn a_counter_that_is_reset_or_limited_is_not_warned_of() {
    for rungs in [
        "LD P_On\nADD n 1 => n\nLD a\nMOVE 0 => n",
        "LD P_On\nLT n 30000\nADD n 1 => n",
        "LDNOT x\nADD n 1 => n\nLD P_On\nGE n 30000\nOUT x",
        "LD a\nADD n 1 => n\nLD b\nSUB n 1 => n",
        "LD P_First_Cycle\nADD n 1 => n",
        "LD P_On\nADD m 1 => n",
        "LD a\nDIFU tick\nLD tick\nADD n 1 => n",
        "LD P_On\nTON w T#2h\nOUT x\nLD P_1s\nDIFU tick\nLD tick\nANDNOT x\nADD n 1 => n",
        "LD P_1s\nLD a\nCTU c 5\nOUT x",
        "LD P_1s\nANDNOT c.Q\nLD P_Off\nCTU c 5\nOUT x",
    ] {
        let warnings = counter_warnings(rungs);
        assert!(!warnings.contains("runs out"), "{rungs}\n{warnings}");
    }
}

#[test]
fn the_examples_with_ladders_fit_and_have_no_warning() {
    let projects =
        ["drilling", "factory", "interlock", "press"].map(|name| format!("{name}/project.toml"));
    for example in projects.iter().map(String::as_str).chain(["conveyor/conveyor.lad"]) {
        let file = project(&format!("examples/{example}"));
        let checked =
            Sandbox::with(&[]).run(&["check", file.to_str().unwrap(), "--json"]).succeeds();
        assert_eq!((&checked.json()["fits"], &*checked.err), (&Value::Bool(true), ""), "{example}");
    }
}
