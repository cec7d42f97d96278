//! The synthesis flow. These tests need yosys, nextpnr-ice40, icepack and Verilator.

mod common;

use std::path::Path;

use common::pins::Host;
use common::{Case, Sandbox, controllers, options, project, workload};
use rulefab_compile::project::compile_project;
use rulefab_compile::rules::compile_controller;
use rulefab_hdl::project::signal_port;
use rulefab_hdl::rules::RulePins;
use rulefab_hdl::rules::controller::ControllerPins;
use rulefab_lang::project::Project;
use rulefab_sim::rules::{Decision, Verdict, encode, judge};
use rulefab_sim::{Bench, Setup};
use rulefab_synth::{Board, Sources, Tool};

const BOARD: Board = Board::ALCHITRY_CU;

fn builds_at_100_mhz(program: &Path) -> Sandbox {
    let (sandbox, program) = (Sandbox::with(&[("o/mine.txt", "kept")]), program.to_str().unwrap());
    let json = sandbox
        .run(&["build", program, "--board", "alchitry-cu", "-o", "o", "--json"])
        .succeeds()
        .json();
    assert!(json["fmax_mhz"].as_f64().unwrap() >= 100.0 && json["clock_mhz"] == 100);
    // Fewer would mean that synthesis had dropped part of a table.
    assert_eq!(json["block_rams"], sandbox.run(&["check", program, "--json"]).json()["block_rams"]);
    assert!(sandbox.path(json["bitstream"].as_str().unwrap()).metadata().unwrap().len() > 100_000);
    assert_eq!(sandbox.read("o/mine.txt"), "kept");
    sandbox
}

/// The gates that yosys made, as Verilog.
fn netlist(sandbox: &Sandbox) -> String {
    let script = "read_json top.json; write_verilog -noattr netlist.v; write_file cells.v +/ice40/cells_sim.v";
    Tool::YOSYS.run(&sandbox.path("o"), &["-p", script]).unwrap();
    format!(
        "`define NO_ICE40_DEFAULT_ASSIGNMENTS\n{}{}",
        sandbox.read("o/cells.v"),
        sandbox.read("o/netlist.v")
    )
}

#[test]
fn the_controller_builds_and_its_netlist_agrees_at_every_pin() {
    let program = project("examples/dispatch/dispatch.rules");
    let sandbox = builds_at_100_mhz(&program);
    assert!(sandbox.read("o/top.pcf").contains("M1 # work[0], header pin A2"));
    let controller = controllers::parse(&std::fs::read_to_string(program).unwrap());
    let blueprint = compile_controller(&controller, &options(2, &[])).unwrap().blueprint;
    let design = || ControllerPins::new(&blueprint, BOARD.reset_cycles());
    let benches = [
        Bench::standing_in(&netlist(&sandbox), &design()),
        Bench::new(design(), &Setup::default()),
    ];
    let [gates, native] = benches.map(|bench| {
        let (mut bench, mut rng, mut strobes) = (bench.unwrap(), fastrand::Rng::with_seed(5), 0);
        bench.set(bench.port("button"), true);
        bench.record();
        for _ in 0..60 {
            for (at, port) in bench.ports("inputs").into_iter().enumerate() {
                bench.set(
                    port,
                    rng.u32(
                        ..1 << blueprint.sizes.numeric_inputs.get(at).map_or(1, |line| line.bits),
                    ),
                );
            }
            for _ in 0..400 {
                bench.cycle().unwrap();
                strobes +=
                    bench.ports("strobes").into_iter().filter(|port| bench.is_high(*port)).count();
            }
        }
        assert!(strobes > 12);
        bench.finish().unwrap()
    });
    assert!(gates == native);
}

#[test]
fn dispatch_builds_and_its_netlist_decides_rightly() {
    let sandbox = builds_at_100_mhz(&workload("dispatch"));
    let verilog = netlist(&sandbox);
    let Case { program, facts, compiled } = Case::workload("dispatch", &options(2, &[]));
    let design = RulePins::new(&compiled.sizes, &compiled.image, BOARD.reset_cycles());
    let mut host = Host::new(Bench::standing_in(&verilog, &design).unwrap(), &compiled.sizes);
    let (results, fault) = host.decide(&encode(&compiled, &facts).unwrap());
    let fault = rulefab_hdl::rules::Fault::from_code(fault).unwrap();
    let verdict =
        judge(&program, &compiled, &facts, &Decision { cycles: 0, results, fault, fault_step: 0 });
    assert!(matches!(verdict, Verdict::Matches(_)), "{verdict:?}");

    let ports: serde_json::Value = serde_json::from_str(&sandbox.read("o/ports.json")).unwrap();
    assert_eq!(ports["inputs"]["online"], compiled.inputs[0].1);
    assert_eq!(ports["outputs"]["carry"], 0);
}

/// Gives the gates and the Rust of a project the same random inputs, and says in how many cycles its
/// last pin was on. The button is pressed half way.
fn netlist_agrees(file: &Path, cycles: usize) -> usize {
    let (sandbox, project) = (builds_at_100_mhz(file), Project::read(file, &[]).unwrap());
    let blueprint = compile_project(&project, &options(2, &[]), BOARD.clock_mhz).unwrap().blueprint;
    let design = || blueprint.for_board(&project.pinned_signals(), BOARD.reset_cycles());
    let benches = [
        Bench::standing_in(&netlist(&sandbox), &design()),
        Bench::new(design(), &Setup::default()),
    ];
    let [gates, native] = benches.map(|bench| {
        let (mut bench, mut rng, mut on) = (bench.unwrap(), fastrand::Rng::with_seed(5), 0);
        let pins = project.pinned_signals().into_iter().map(|it| bench.port(&signal_port(it)));
        let pins: Vec<_> = pins.collect();
        bench.record();
        for cycle in 0..cycles {
            bench.set(bench.port("button"), cycle != cycles / 2);
            pins[..project.input_lines().len()]
                .iter()
                .for_each(|&port| bench.set(port, rng.bool()));
            bench.cycle().unwrap();
            on += usize::from(bench.is_high(pins[pins.len() - 1]));
        }
        (bench.finish().unwrap(), on)
    });
    assert!(gates == native);
    native.1
}

#[test]
fn four_sequencers_build_and_their_netlist_agrees_at_every_pin() {
    assert!(netlist_agrees(&project("examples/ring/project.toml"), 20_000) > 0);
}

#[test]
fn linked_ladders_build_and_their_netlist_agrees_at_every_pin() {
    let file = "version = 1\nscan = 'free'\ncontrollers = [{ name = 'a', machine = 1, program = 'a.lad' }, { name = 'b', machine = 2, program = 'b.lad' }]";
    let counter = "INPUT reset\nOUTPUT n : INT\nOUTPUT full\nLD a.r0_49\nLD reset\nAND full\nCTU c 2 => n\nOUT full\nTON t T#0s\nOUT late";
    let sandbox = Sandbox::with(&[
        ("p.toml", file),
        ("a.lad", &common::ladders::chains(250, 1)),
        ("b.lad", counter),
    ]);
    assert!(netlist_agrees(&sandbox.path("p.toml"), 30_000) > 1000);
}

#[test]
fn the_press_builds_with_pins_for_step_and_direction() {
    let pins = builds_at_100_mhz(&project("examples/press/press.chart")).read("o/top.pcf");
    assert!(
        pins.contains("# table_step,")
            && pins.contains("# table_dir,")
            && !pins.contains("table_position")
    );
}

#[test]
fn a_thousand_instructions_build_on_one_core_and_on_four() {
    let sandbox = Sandbox::with(&[("p.lad", &common::ladders::chains(1000, 4))]);
    for cores in ["1", "4"] {
        let json = sandbox.run(&["build", "p.lad", "--cores", cores, "--json"]).succeeds().json();
        assert!(json["fmax_mhz"].as_f64().unwrap() >= 100.0);
    }
}

#[test]
fn the_handshake_builds_with_the_pins_that_it_names() {
    let sandbox = builds_at_100_mhz(&project("examples/handshake/project.toml"));
    assert!(sandbox.read("o/top.pcf").contains("G11 # planner.start"));
}

#[test]
fn warehouse_builds() {
    builds_at_100_mhz(&workload("warehouse"));
}

#[test]
fn routing_builds() {
    builds_at_100_mhz(&workload("routing"));
}

#[test]
fn interlock_builds() {
    builds_at_100_mhz(&workload("interlock"));
}

#[test]
fn planning_builds() {
    builds_at_100_mhz(&workload("planning"));
}

#[test]
fn too_many_block_rams_is_an_error_that_says_what_to_change() {
    let program = workload("dispatch");
    let finished =
        Sandbox::with(&[]).run(&["build", program.to_str().unwrap(), "--size", "rows=8000"]);
    finished.fails(1, &["does not fit", "block RAMs and alchitry-cu has 32", "--size"]);
}

fn byte_port_pins() -> String {
    let compiled = Case::workload("routing", &options(1, &[])).compiled;
    Sources::of(&RulePins::new(&compiled.sizes, &compiled.image, 1), &Default::default(), BOARD)
        .unwrap()
        .pin_file
}

#[test]
fn too_many_lines_is_an_error() {
    let lines: String =
        (0..9).map(|line| format!("INPUT n{line} OF 8 BITS MEANS <n> is seen\n")).collect();
    let sandbox = Sandbox::with(&[("p.rules", &(lines + "GROUP g WHEN go"))]);
    sandbox.run(&["build", "p.rules"]).fails(1, &["needs 73 pins and alchitry-cu has 65"]);
}

/// The error from building a design with the board's ports and this inside.
fn error_of(logic: &str) -> String {
    let sandbox = Sandbox::with(&[("top.bin", "from an earlier build")]);
    let verilog = format!(
        "module top(input clock, input [7:0] in_data, output reg [7:0] leds);\n{logic}\nendmodule"
    );
    let sources = Sources { verilog, pin_file: byte_port_pins() };
    let error = rulefab_synth::build(&sources, BOARD, &sandbox.path(""), &|_| ()).unwrap_err();
    assert!(!sandbox.path("top.bin").exists());
    error.to_string()
}

#[test]
fn missed_timing_is_an_error_and_leaves_no_bitstream() {
    let error = error_of(
        "reg [15:0] a; always @(posedge clock) begin a <= {a, in_data}; leds <= a / leds; end",
    );
    assert!(error.contains("timing missed") && error.contains("--join-units"), "{error}");
}

#[test]
fn too_many_logic_cells_is_an_error() {
    let error = error_of("reg [7999:0] a; always @(posedge clock) {leds, a} <= {a, in_data};");
    assert!(
        error.contains("does not fit") && error.contains("logic cells and alchitry-cu has 7680"),
        "{error}"
    );
}

#[test]
fn a_failed_tool_shows_its_message() {
    assert!(error_of("nonsense").contains("syntax error"));
}

#[test]
fn the_pin_file_in_the_project_is_the_one_that_builds_use() {
    assert_eq!(
        std::fs::read_to_string(project("constraints/alchitry-cu.pcf")).unwrap(),
        byte_port_pins()
    );
}

#[test]
fn the_drilling_cell_builds_with_its_monitor() {
    assert!(
        builds_at_100_mhz(&project("examples/drilling/project.toml"))
            .read("o/top.pcf")
            .contains("# monitor.fault")
    );
}
