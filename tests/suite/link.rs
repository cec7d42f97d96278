//! Ladders on the link bus: with each other, with other controllers, and against the clock.

use rulefab_compile::project::{CompiledProject, compile_project};
use rulefab_compile::rules::Options;
use rulefab_lang::Time;
use rulefab_lang::project::Project;
use rulefab_lang::trace::Trace;
use rulefab_sim::Scenario;
use rulefab_sim::project::{Run, simulate};
use rulefab_sim::{CLOCK_MHZ, Engine, Pace, Setup};

use crate::common::ladders::{chains, hardware, lone, wave};
use crate::common::{self, Sandbox, project, random_ladders};

const MILLISECOND: Time = Time(1_000_000);

fn compile(project: &Project, cores: usize) -> CompiledProject {
    compile_project(project, &Options { cores: Some(cores), ..Options::default() }, CLOCK_MHZ)
        .unwrap()
}

/// `sim` fails a scan that does not take just so long.
fn scan_cycles(text: &str, cores: usize) -> usize {
    let project = lone(text);
    hardware(&project, &random_ladders::inputs(&project, 1, 6), cores, &Setup::default());
    compile(&project, cores).link.unwrap().blueprint.scan_cycles()
}

#[test]
fn the_interlock_never_has_both_coils_on() {
    let project = Project::read(&project("examples/interlock/project.toml"), &[]).unwrap();
    let inputs = random_ladders::inputs(&project, 1, 4000);
    let outputs = hardware(&project, &inputs, 2, &Setup::default()).outputs;
    let [forward, reverse] =
        ["near.forward", "far.reverse"].map(|name| wave(&outputs, name, MILLISECOND, 4000));
    let scans_with = |levels| forward.iter().zip(&reverse).filter(|scan| *scan == levels).count();
    assert_eq!(scans_with((&1, &1)), 0);
    assert!(scans_with((&1, &0)) > 200 && scans_with((&0, &1)) > 200);

    let link = compile(&project, 2).link.unwrap().blueprint;
    let reverse =
        project.signals.iter().position(|signal| signal.declared.name == "far.reverse").unwrap();
    let slot = link
        .outputs
        .iter()
        .find(|slot| slot.terminals.iter().any(|terminal| terminal.signal == reverse));
    assert_eq!(slot.unwrap().machine, 2, "it is on the far terminals");
}

#[test]
fn the_racy_interlock_is_refused_by_every_verb() {
    let racy = project("examples/interlock/racy.toml");
    for verb in ["check", "run", "sim", "verilog", "build"] {
        Sandbox::with(&[])
            .run(&[verb, racy.to_str().unwrap()])
            .fails(1, &["race: `near.forward` in rung 1", "`far.reverse` in rung 1"]);
    }
}

fn linked(files: &[(&str, &str)], more: &str, inputs: &str) -> Sandbox {
    let controllers = files.iter().zip(1..).map(|((file, _), machine)| {
        format!(
            "{{ name = '{}', machine = {machine}, program = '{file}' }},",
            file.split('.').next().unwrap()
        )
    });
    let project =
        format!("version = 1\ncontrollers = [{}]\n{more}", String::from_iter(controllers));
    Sandbox::with(&[files, &[("p.toml", &project), ("inputs.csv", inputs)]].concat())
}

#[test]
fn a_core_sees_the_inputs_of_this_scan_and_the_coils_of_the_last() {
    let files = [
        ("a.lad", "INPUT go\nVAR on := TRUE\nOUTPUT n : INT := -7\nLD go\nOUT on\nSUB n 1 => n"),
        ("b.lad", "VAR a.n : INT\nLD a.go\nOUT now\nLD a.on\nOUT late\nLD P_On\nMOVE a.n => copy"),
        ("c.lad", "LD b.late\nOUT later"),
        ("d.lad", "LD wired\nOUT last"),
    ];
    let sandbox = linked(
        &files,
        "wires = [{ from = 'c.later', to = 'd.wired' }]",
        "time_ms,a.go\n0,0\n1,1\n2,0\n4,0",
    );
    for verb in ["run", "sim"] {
        sandbox.run(&[verb, "p.toml", "--trace", "t.csv"]).succeeds();
        assert_eq!(
            sandbox.read("t.csv"),
            "time_ms,a.on,a.n,b.now,b.late,b.copy,c.later,d.last\n\
            0,0,-7,0,1,-7,0,0\n1,1,-8,1,0,-7,1,0\n2,0,-8,0,1,-8,0,1\n3,0,-8,0,0,-8,1,0\n4,0,-8,0,0,-8,0,1\n"
        );
    }
}

/// The ladder sets the sequencer's flag, whose output and answer it reads; rules watch its coil.
fn cell() -> Sandbox {
    let files = [
        (
            "plc.lad",
            "SCAN 20us\nLD go\nOUT ask\nLD working\nOUT busy\nLD F2\nOUT done\nLD judge.praise\nOUT lamp",
        ),
        (
            "arm.steps",
            "OUTPUT working\nAND F1 F1\nFSR F1 RESET SELF\nTIM 50us -> working\nFSR F2 SET 1\nEND",
        ),
        (
            "judge.rules",
            "OUTPUT praise MEANS praise\nFACT all is well\nGROUP g WHEN done\nIF all is well THEN COMMAND praise",
        ),
    ];
    let more = "wires = [{ from = 'arm.working', to = 'plc.working' }, { from = 'plc.done', to = 'judge.done' }]\n\
        flags = [{ when = 'plc.ask', set = 'arm.F1' }, { when = 'plc.done', reset = 'plc.F2' }]";
    linked(&files, more, "time_us,plc.go\n0,0\n40.01,1")
}

#[test]
fn a_ladder_shares_wires_and_flags_with_other_controllers() {
    let sandbox = cell();
    for arguments in [&["run"][..], &["sim", "--cores", "2"], &["sim", "--engine", "verilator"]] {
        let json = sandbox
            .run(
                &[arguments, &["p.toml", "--until", "200us", "--trace", "t.csv", "--json"]]
                    .concat(),
            )
            .succeeds()
            .json();
        let trace = sandbox.read("t.csv");
        let first_on = |name| {
            let column =
                trace.lines().next().unwrap().split(',').position(|column| column == name).unwrap();
            let row = trace.lines().find(|row| row.split(',').nth(column) == Some("1"));
            row.unwrap().split(',').next().unwrap()
        };
        assert_eq!(
            ["plc.ask", "plc.busy", "plc.done", "plc.lamp"].map(first_on),
            ["0.06", "0.08", "0.12", "0.14"]
        );
        let writes =
            json["transfers"].as_array().unwrap().iter().map(|transfer| {
                (transfer["from"].as_u64().unwrap(), transfer["to"].as_u64().unwrap())
            });
        assert_eq!(Vec::from_iter(writes), [(1, 2), (2, 1)]);
        assert!(trace.lines().last().unwrap().ends_with(",1,0,0,1"), "F2 has been reset:\n{trace}");
    }
}

#[test]
fn skipping_waits_changes_nothing_with_a_ladder() {
    let project = Project::read(&cell().path("p.toml"), &[]).unwrap();
    let inputs = common::projects::trace(
        &project,
        "time_us,plc.go\n19.99,1\n20.01,0\n140,1\n141,0\n160.01,1",
    );
    let [skipped, whole] = [Pace::SkipWaits, Pace::EveryCycle]
        .map(|pace| common::projects::run(&project, &inputs, 26_000, pace, &Setup::default()));
    assert_eq!(whole.transfers.len(), 6);
    assert_eq!((skipped.outputs, skipped.transfers), (whole.outputs, whole.transfers));
}

#[test]
fn a_bit_instruction_takes_one_cycle_also_after_its_coil() {
    assert_eq!(scan_cycles(&chains(1000, 1), 1) - scan_cycles(&chains(500, 1), 1), 500);
    // The coil is read one, two, three and four instructions after it is written.
    for gap in 0..4 {
        let text = format!("LD a\nOUT x\n{}AND x\nOUT y", "OR P_On\n".repeat(gap));
        common::ladders::gives(&text, "a 0110", "y 0110");
        assert_eq!(scan_cycles(&text, 1), 17 + gap);
    }
}

#[test]
fn four_cores_scan_four_parts_three_times_as_fast() {
    let wide: String = (0..250)
        .map(|rung| format!("LD a{rung}\nAND b{rung}\nOR c{rung}\nOUT x{rung}\n"))
        .collect();
    let [one, four] = [1, 4].map(|cores| scan_cycles(&chains(1000, 4), cores));
    assert_eq!((one, four), (1015, 269));
    assert!(scan_cycles(&wide, 1) >= 3 * scan_cycles(&wide, 4), "with 750 inputs and 250 outputs");
}

#[test]
fn a_rung_that_all_parts_read_is_repeated_on_each_core() {
    let text = "INPUT go\nLD go\nOR run\nOUT run\n".to_owned()
        + &chains(1000, 4)
            .replace("AND i0_1", "AND run")
            .replace("AND i1_1", "AND run")
            .replace("AND i2_1", "AND run")
            .replace("AND i3_1", "AND run");
    assert!(scan_cycles(&text, 1) >= 3 * scan_cycles(&text, 4));
}

#[test]
fn free_running_scans_follow_each_other_at_once() {
    let sandbox =
        Sandbox::with(&[("p.lad", "SCAN free\nLDNOT x\nOUT x\nLD P_On\nTON t T#1ms\nOUT y")]);
    let cycles = sandbox.run(&["check", "p.lad", "--json"]).succeeds().json()["scan_cycles"]
        .as_u64()
        .unwrap();
    for verb in ["run", "sim"] {
        sandbox.run(&[verb, "p.lad", "--until", "1.01ms", "--trace", "t.csv"]).succeeds();
        let trace = sandbox.read("t.csv");
        assert_eq!(
            trace.lines().nth(2).unwrap(),
            format!("{},0,0", Time(10 * cycles).milliseconds())
        );
        let done = Time(MILLISECOND.0.next_multiple_of(10 * cycles)).milliseconds();
        assert!(
            trace.lines().find(|row| row.ends_with(",1")).unwrap().starts_with(&format!("{done},"))
        );
    }
}

#[test]
fn a_scan_that_overruns_is_a_fault() {
    let rungs = |count| "SCAN 1us\nLD P_On\n".to_owned() + &"SET x\n".repeat(count);
    let sandbox = Sandbox::with(&[("fits.lad", &rungs(86)), ("long.lad", &rungs(87))]);
    assert_eq!(
        sandbox.run(&["sim", "fits.lad", "--until", "5us", "--json"]).succeeds().json()["cycles"],
        100
    );
    let finished = sandbox
        .run(&["sim", "long.lad", "--backend=tables", "--until", "5us", "--trace", "t.csv"])
        .fails(3, &["scan overrun"]);
    assert!(!finished.err.contains("mismatch"));
    assert_eq!(sandbox.read("t.csv"), "time_ms,x\n0,0\n");
    for verb in ["check", "build"] {
        sandbox
            .run(&[verb, "long.lad", "--backend=tables"])
            .fails(1, &["a scan takes 101 cycles, and the period is 100"]);
    }
    sandbox.run(&["check", "long.lad", "--scan", "2us"]).succeeds();
}

fn simulate_without_inputs(project: &Project, compiled: &CompiledProject) -> anyhow::Result<Run> {
    let inputs = Trace::default();
    simulate(project, compiled, Scenario::new(&inputs, None), Pace::SkipWaits, &Setup::default())
}

#[test]
fn a_link_with_the_wrong_machines_does_not_start() {
    let project = lone(&chains(100, 2));
    let mut compiled = compile(&project, 2);
    compiled.blueprint.link.as_mut().unwrap().roster = vec![1, 3];
    let run = simulate_without_inputs(&project, &compiled);
    assert!(run.err().unwrap().to_string().contains("did not answer the roll call"));
}

#[test]
fn wrong_hardware_is_a_mismatch_at_its_rung() {
    let project = lone("LD a\nOUT x\nLD b\nOUT y");
    let mut compiled = compile(&project, 1);
    compiled.blueprint.link.as_mut().unwrap().cores[0].instructions[4].inverts ^= true;
    let run = simulate_without_inputs(&project, &compiled);
    let problem = run.unwrap().mismatch.unwrap().problem;
    assert!(
        problem.message.contains("in scan 0, at 0 ms, y is 1 in the hardware and 0 in the model")
    );
    assert_eq!(project.source.line(problem.span), 4);
}

#[test]
fn the_conveyor_fills_a_crate_and_finds_a_jam() {
    let (sandbox, file) = (Sandbox::with(&[]), project("examples/conveyor/conveyor.lad"));
    let finished = sandbox
        .run(&[
            "sim",
            file.to_str().unwrap(),
            "--scan",
            "20ms",
            "--vcd",
            "w.vcd",
            "--report",
            "r.html",
            "--until",
            "3s",
        ])
        .succeeds();
    assert!(
        finished.out.contains("2500 ms  pusher on\n3000 ms  crates = 1") && finished.err.is_empty()
    );
    assert!(
        sandbox.read("w.vcd").contains("sShareInputs") && sandbox.read("r.html").contains("pusher")
    );
    let finished = sandbox
        .run(&["sim", file.to_str().unwrap(), "--engine", Engine::Verilator.name()])
        .succeeds();
    assert!(finished.out.contains("5500 ms  lamp on\n5501 ms  belt off"));
}

#[test]
fn convert_writes_both_formats_and_keeps_its_input() {
    let sandbox = Sandbox::with(&[
        ("p.lad", "' Runs <the> belt\nLD 0.00 ' a & b\nOUT 100.00"),
        ("p.steps", "END"),
    ]);
    sandbox.run(&["convert", "p.lad", "-o", "p.xml"]).succeeds();
    sandbox.run(&["convert", "p.xml", "-o", "q.lad"]).succeeds();
    assert!(sandbox.read("p.xml").contains("<variable>_100_00</variable>"));
    let words = sandbox.read("q.lad").split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(
        words,
        "SCAN 1ms INPUT 0.00 OUTPUT 100.00 ' Runs <the> belt LD 0.00 ' a & b OUT 100.00 END"
    );
    sandbox.run(&["convert", "p.lad", "-o", "./p.lad"]).fails(1, &["an input of this run"]);
    sandbox.run(&["convert", "p.lad", "-o", "p.txt"]).fails(2, &[".lad or .xml"]);
    sandbox.run(&["convert", "p.steps", "-o", "p.xml"]).fails(1, &["not a ladder"]);
    sandbox.run(&["check", "p.steps", "--cores", "2"]).fails(2, &["only a ladder takes"]);
}
