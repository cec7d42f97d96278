//! The synthesis flow. These tests need yosys, nextpnr-ice40, icepack and Verilator.

mod common;

use common::pins::Host;
use common::{Case, Sandbox, options, project, workload};
use rulefab_hdl::rules::RulePins;
use rulefab_sim::Bench;
use rulefab_sim::rules::{Decision, Verdict, encode, judge};
use rulefab_synth::{Board, Tool};

const BOARD: Board = Board::ALCHITRY_CU;

fn builds_at_100_mhz(name: &str) -> Sandbox {
    let (sandbox, program) = (Sandbox::with(&[("o/mine.txt", "kept")]), workload(name));
    let arguments =
        ["build", program.to_str().unwrap(), "--board", "alchitry-cu", "-o", "o", "--json"];
    let json = sandbox.run(&arguments).succeeds().json();
    assert!(json["fmax_mhz"].as_f64().unwrap() >= 100.0 && json["clock_mhz"] == 100);
    // Fewer would mean that synthesis had dropped part of a table.
    assert_eq!(
        json["block_rams"],
        Case::workload(name, &options(2, &[])).compiled.sizes.block_rams()
    );
    assert!(sandbox.path(json["bitstream"].as_str().unwrap()).metadata().unwrap().len() > 100_000);
    assert_eq!(sandbox.read("o/mine.txt"), "kept");
    sandbox
}

#[test]
fn dispatch_builds_and_its_netlist_decides_rightly() {
    let sandbox = builds_at_100_mhz("dispatch");
    let script = "read_json top.json; write_verilog -noattr netlist.v; write_file cells.v +/ice40/cells_sim.v";
    Tool::YOSYS.run(&sandbox.path("o"), &["-p", script]).unwrap();
    let verilog = format!(
        "`define NO_ICE40_DEFAULT_ASSIGNMENTS\n{}{}",
        sandbox.read("o/cells.v"),
        sandbox.read("o/netlist.v")
    );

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

#[test]
fn warehouse_builds() {
    builds_at_100_mhz("warehouse");
}

#[test]
fn routing_builds() {
    builds_at_100_mhz("routing");
}

#[test]
fn interlock_builds() {
    builds_at_100_mhz("interlock");
}

#[test]
fn planning_builds() {
    builds_at_100_mhz("planning");
}

#[test]
fn too_many_block_rams_is_an_error_that_says_what_to_change() {
    let program = workload("dispatch");
    let finished =
        Sandbox::with(&[]).run(&["build", program.to_str().unwrap(), "--size", "rows=8000"]);
    finished.fails(1, &["does not fit", "block RAMs and alchitry-cu has 32", "--size"]);
}

/// The error from building a design with the board's ports and this inside.
fn error_of(logic: &str) -> String {
    let sandbox = Sandbox::with(&[("top.bin", "from an earlier build")]);
    let verilog = format!(
        "module top(input clock, input [7:0] in_data, output reg [7:0] leds);\n{logic}\nendmodule"
    );
    let error = rulefab_synth::build(&verilog, BOARD, &sandbox.path(""), &|_| ()).unwrap_err();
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
        BOARD.pin_file()
    );
}
