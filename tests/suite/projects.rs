//! Step programs and projects on the command line.

use rulefab_compile::project::compile_project;
use rulefab_compile::rules::Options;
use rulefab_hdl::project::Core;
use rulefab_lang::Time;
use rulefab_sim::Scenario;
use rulefab_sim::{CLOCK_MHZ, Pace, Setup};

use crate::common::{Finished, Sandbox, project, projects};

fn handshake(sandbox: &Sandbox, verb: &str, more: &[&str]) -> Finished {
    let file = project("examples/handshake/project.toml");
    sandbox.run(&[&[verb, file.to_str().unwrap()], more].concat())
}

fn pair(a: &str, b: &str) -> Sandbox {
    let file = "version = 1\ncontrollers = [
        { name = 'a', machine = 1, program = 'a.steps' },
        { name = 'b', machine = 2, program = 'b.steps' }]";
    Sandbox::with(&[("p.toml", file), ("a.steps", a), ("b.steps", b)])
}

#[test]
fn the_example_hands_two_works_back_and_forth() {
    // The first work gets two pecks of 400 ms. The second gets four, and 250 ms for the index.
    let expected = [
        (1000, 3, 1, "F1"),
        (1700, 1, 2, "F1"),
        (2500, 2, 1, "F2"),
        (3200, 1, 3, "F1"),
        (4000, 3, 1, "F1"),
        (4000, 3, 2, "F3"),
        (4700, 1, 2, "F1"),
        (6550, 2, 1, "F2"),
        (7250, 1, 3, "F1"),
    ];
    for (verb, more) in [("run", &[][..]), ("sim", &[]), ("sim", &["--engine=verilator"])] {
        let finished = handshake(&Sandbox::with(&[]), verb, &[&["--json"], more].concat());
        let json = finished.succeeds().json();
        let transfers = json["transfers"].as_array().unwrap().iter().map(|transfer| {
            let number = |key: &str| transfer[key].as_f64().unwrap() as u32;
            (number("time_ms"), number("from"), number("to"), transfer["flag"].as_str().unwrap())
        });
        assert_eq!(Vec::from_iter(transfers), expected);
        let decisions = json["controllers"][2]["decisions"].as_array().unwrap();
        assert_eq!(
            Vec::from_iter(decisions.iter().map(|it| it["commands"][0]["line"].as_str().unwrap())),
            [
                "refused",
                "set_F1_of_1",
                "reset_F1_of_self",
                "set_F1_of_1",
                "refused",
                "reset_F1_of_self"
            ]
        );
    }
}

#[test]
fn the_report_the_waveform_and_the_trace_show_steps_flags_and_transfers() {
    let sandbox = Sandbox::with(&[]);
    let files = ["--report=r.html", "--vcd=w.vcd", "--trace=t.csv", "--until=2600ms"];
    handshake(&sandbox, "sim", &files).succeeds();
    let report = sandbox.read("r.html");
    for part in ["peck: TIM 300ms", "drill.F1", "set loader.F2", "start the loader"] {
        assert!(report.contains(part), "{part}");
    }
    let save_file = sandbox.read("w.gtkw");
    for signal in ["top.machine2.step", "top.lines.drill.F1", "top.bus.busy", "top.bus.answer"] {
        assert!(save_file.contains(signal), "{signal}");
    }
    assert!(sandbox.read("w.vcd").contains("sTim "));
    assert!(
        sandbox
            .read("t.csv")
            .starts_with("time_ms,loader.working,loader.extend,loader.grip,loader.F1")
    );
}

#[test]
fn the_other_verbs_take_a_project() {
    let sandbox = Sandbox::with(&[]);
    let checked = handshake(&sandbox, "check", &["--json"]).succeeds();
    assert_eq!((checked.json()["bus_wait_cycles"].as_u64(), &*checked.err), (Some(8), ""));
    let explained = handshake(&sandbox, "explain", &["start the loader", "--at=5s"]).succeeds();
    assert!(explained.out.contains("the loader is working"), "{}", explained.out);
    handshake(&sandbox, "draw", &["-o", "p.svg"]).succeeds();
    assert!(sandbox.read("p.svg").contains("planner"));
    assert!(handshake(&sandbox, "verilog", &[]).succeeds().out.contains("module top$station3("));
}

#[test]
fn a_step_program_runs_by_itself() {
    let sandbox = Sandbox::with(&[("blink.steps", "OUTPUT lamp\nTIM 1s -> lamp\nTIM 0.5s\nEND")]);
    for verb in ["run", "sim"] {
        sandbox.run(&[verb, "blink.steps", "--until=2s", "--trace=t.csv"]).succeeds();
        let expected =
            "time_ms,lamp,F1,F2,F3,F4\n0,1,0,0,0,0\n1000,0,0,0,0,0\n1500.00003,1,0,0,0,0\n";
        assert_eq!(sandbox.read("t.csv"), expected);
    }
}

#[test]
fn a_deadlock_names_each_station_and_its_step() {
    let sandbox = pair("NOP\nAND F1 F1\nFSR F1 SET 2\nEND", "AND F1 F1\nFSR F1 SET 1\nEND");
    let parts =
        ["a waits for ever at step 1", "a.steps:2:", "b waits for ever at step 0", "b.steps:1:"];
    sandbox.run(&["sim", "p.toml", "--until=1s"]).fails(3, &parts);
}

#[test]
fn a_time_out_is_a_fault_at_its_step() {
    let sandbox = pair("END", "NOP\nFSR F1 SET 7\nEND");
    sandbox.run(&["sim", "p.toml", "--until=1ms"]).fails(3, &["bus time-out", "b.steps:2:"]);
}

#[test]
fn an_unknown_board_or_pin_is_an_error_at_its_line() {
    let sandbox = pair("OUTPUT x\nEND", "END");
    let start = sandbox.read("p.toml");
    for (more, place) in [("board = 'other'", "p.toml:5:"), ("[pins]\n'a.x' = 'Z99'", "p.toml:6:")]
    {
        std::fs::write(sandbox.path("p.toml"), format!("{start}\n{more}")).unwrap();
        sandbox.run(&["check", "p.toml"]).fails(1, &[place]);
    }
}

#[test]
fn a_wrong_word_in_the_step_table_is_a_mismatch() {
    let project = projects::parse(&["NOP\nTIM 2us\nEND"], "");
    let mut compiled = compile_project(&project, &Options::default(), CLOCK_MHZ).unwrap();
    let Core::Steps(_, steps) = &mut compiled.blueprint.machines[0].core else { panic!() };
    steps[1].argument -= 1;
    let (inputs, until) = (projects::trace(&project, "time_ns\n"), Some(Time(5000)));
    let run = rulefab_sim::project::simulate(
        &project,
        &compiled,
        Scenario::new(&inputs, until),
        Pace::SkipWaits,
        &Setup::default(),
    );
    let message = run.unwrap().mismatch.unwrap().problem.message;
    assert!(
        message.contains("cycle 103, `step` is 2 in the hardware and 1 in the model"),
        "{message}"
    );
}

#[test]
fn the_factory_sorts_and_presses_and_its_monitor_turns_works_away() {
    let (sandbox, file) = (Sandbox::with(&[]), project("examples/factory/project.toml"));
    let run = |verb: &str, flags: &str| {
        sandbox
            .run(&Vec::from_iter(
                [verb, file.to_str().unwrap()].into_iter().chain(flags.split(' ')),
            ))
            .succeeds()
            .out
    };
    run("learn", "--until 120s --outputs clamp,ram,ejector --one-group -o r.toml");
    assert_eq!(
        sandbox.read("r.toml"),
        std::fs::read_to_string(file.with_file_name("reference.toml")).unwrap()
    );
    let log = run("sim", "--until 10s --fault ram=slow@5500ms --engine verilator");
    let (healthy, broken) = log.split_at(log.rfind("clamp off").unwrap());
    assert!(
        ["reject the work", "load the press", "ejector on"].iter().all(|it| healthy.contains(it)),
        "{log}"
    );
    assert!(
        broken.contains("call the operator")
            && !broken.contains("load the press")
            && broken.contains("1. press.ram_down"),
        "{log}"
    );
}
