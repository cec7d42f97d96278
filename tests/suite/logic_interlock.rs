//! An interlock of 48 inputs with a first-fault latch responds within 100 ns. Needs Icarus Verilog.

use std::fs;

use rulefab_hdl::project::signal_port;
use serde_json::Value;

use crate::common::Sandbox;
use crate::common::benches::simulate;
use crate::common::ladders::lone;

const INPUTS: usize = 48;
const PERMIT: &str = "LDNOT tripped\nOUT permit\n";

/// The text once for each input, with its index for `#` and its number for `$`.
fn each(text: &str) -> String {
    let one = |at: usize| text.replace('#', &at.to_string()).replace('$', &(at + 1).to_string());
    (0..INPUTS).map(one).collect()
}

fn interlock(declarations: &str, rungs: &[&str]) -> String {
    let (inputs, rungs) = (each("INPUT ok#\n"), rungs.concat());
    format!("SCAN free\nINPUT clear\n{inputs}OUTPUT permit\n{declarations}{rungs}")
}

fn with_set_bits() -> String {
    let trips = each("LDNOT ok#\nANDNOT tripped\nSET first#\nSET tripped\n");
    let clears = each("RSET first#\n");
    interlock(&each("OUTPUT first#\n"), &["LD clear\nRSET tripped\n", &clears, &trips, PERMIT])
}

fn with_bits_that_hold_themselves() -> String {
    let trips = each("LDNOT ok#\nANDNOT tripped\nOR first#\nANDNOT clear\nOUT first#\n");
    let any = format!("LD P_Off\n{}OUT tripped\n", each("OR first#\n"));
    interlock(&each("OUTPUT first#\n"), &[&trips, &any, PERMIT])
}

fn with_a_code() -> String {
    let trips = each("LDNOT ok#\nANDNOT tripped\nMOVE $ => code\nSET tripped\n");
    interlock("OUTPUT code : INT\n", &["LD clear\nRSET tripped\nMOVE 0 => code\n", &trips, PERMIT])
}

fn with_a_code_as_its_own_latch() -> String {
    let trips = each("LDNOT ok#\nEQ code 0\nMOVE $ => code\n");
    let permit = "LD P_On\nEQ code 0\nOUT permit\n";
    interlock("OUTPUT code : INT\n", &["LD clear\nMOVE 0 => code\n", &trips, permit])
}

fn with_masks_and_keeps() -> String {
    let trips = "LDNOT ok#\nANDNOT mask#\nANDNOT tripped\nLD clear\nKEEP first#\n";
    let trips = each(&format!("{trips}LD first#\nSET tripped\n"));
    let declarations = each("INPUT mask#\nOUTPUT first#\n");
    interlock(&declarations, &[&trips, "LD clear\nRSET tripped\n", PERMIT])
}

fn with_a_time_stamp() -> String {
    let clock = "LD P_On\nTON uptime T#1h => now\nLD clear\nRSET tripped\nMOVE 0 => code\n";
    let trips = "LDNOT ok#\nANDNOT tripped\nMOVE $ => code\nMOVE now => stamp\nSET tripped\n";
    let declarations = "OUTPUT code : INT\nOUTPUT stamp : TIME\nVAR now : TIME\n";
    interlock(declarations, &[clock, &each(trips), PERMIT])
}

fn checked(sandbox: &Sandbox) -> Value {
    sandbox.run_line("check p.lad --backend logic --json").succeeds().json()
}

#[test]
fn each_plain_way_to_write_it_responds_within_100_ns() {
    for ladder in [
        with_set_bits(),
        with_bits_that_hold_themselves(),
        with_a_code(),
        with_a_code_as_its_own_latch(),
        with_masks_and_keeps(),
        with_a_time_stamp(),
    ] {
        let json = checked(&Sandbox::with(&[("p.lad", &ladder)]));
        assert_eq!(json["response_scans"], 1, "{ladder}");
        assert!(json["response_us"].as_f64().unwrap() <= 0.1, "{json}\n{ladder}");
    }
}

/// What the bench includes. A core's ports have the signals' names, and a board's their numbers.
fn instance(ladder: &str, options: &str, period: u64) -> String {
    let project = lone(ladder);
    let ports = project.pinned_signals().into_iter().map(|signal| {
        let name = &project.signals[signal].declared.name;
        let wire = match (name.strip_prefix("ok"), name.strip_prefix("first")) {
            (Some(at), _) => format!("ok[{at}]"),
            (_, Some(at)) => format!("shown[{at}]"),
            _ => name.replace("code", "shown[15:0]"),
        };
        let port = if options == "--core" { name.clone() } else { signal_port(signal) };
        format!(", .{port}({wire})")
    });
    let own = match options {
        "--core" => ".reset(reset)",
        "--modbus" => ".button(1'b1), .rx(1'b1)",
        _ => ".button(1'b1)",
    };
    let shows = match ladder.contains("code") {
        true => "(at + 1)\nassign shown[47:16] = 0;",
        false => "(48'd1 << at)",
    };
    let ports = String::from_iter(ports);
    format!(
        "`define PERIOD {period}\n`define SHOWS(at) {shows}\n\
        interlock tried (.clock(clock), {own}{ports});\n"
    )
}

#[track_caller]
fn responds_as_stated(ladder: &str, options: &str) {
    let sandbox = Sandbox::with(&[("p.lad", ladder)]);
    let json = checked(&sandbox);
    let stated = (1000.0 * json["response_us"].as_f64().unwrap()).round() as u64;
    let period = json["scan_cycles"].as_u64().unwrap();
    let verilog = "verilog p.lad --backend logic --module interlock -o design.v";
    sandbox.run_line(&format!("{verilog} {options}")).succeeds();
    fs::write(sandbox.path("instance.vh"), instance(ladder, options, period)).unwrap();
    let printed = simulate(&sandbox, include_str!("logic/interlock.v"), &["design.v"]);
    // The bench stays 1 ns away from the edges. The best phase does not wait for a scan.
    let (fastest, slowest) = (stated - 10 * period + 1, stated - 1);
    assert_eq!(printed, [format!("from {fastest} to {slowest}")]);
}

#[test]
fn a_core_reaches_the_stated_response_and_never_exceeds_it() {
    responds_as_stated(&with_set_bits(), "--core");
    responds_as_stated(&with_bits_that_hold_themselves(), "--core");
    responds_as_stated(&with_a_code(), "--core");
}

#[test]
fn a_board_reaches_the_stated_response_and_never_exceeds_it() {
    responds_as_stated(&with_set_bits(), "--no-modbus");
    responds_as_stated(&with_a_code(), "--no-modbus");
}

#[test]
#[ignore = "slow"]
fn the_modbus_server_adds_nothing_to_the_response() {
    responds_as_stated(&with_a_code(), "--modbus");
}
