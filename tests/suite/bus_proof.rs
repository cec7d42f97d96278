//! Proves bus_proof.sv of the emitted Verilog, for all time, by induction. Needs yosys.

use rulefab_hdl::Netlist;
use rulefab_hdl::project::add_bus;
use rulefab_hdl::steps::FlagBus;
use rulefab_synth::Tool;

use crate::common::Sandbox;

const PROPERTIES: [&str; 4] = ["one_owner", "applied_once", "served_in_time", "consistent"];

/// The bus and its stations, with their controllers' ports left open.
fn emitted(stations: usize) -> String {
    let mut netlist = Netlist::default();
    let reset = netlist.input("reset", 1);
    let (bus, parts) = add_bus(&mut netlist, reset, &Vec::from_iter(1..=stations as u8));
    netlist.expose(bus, "bus_");
    for (at, &station) in parts.iter().enumerate() {
        for (port, bits) in [("write", 1), ("message", 7)] {
            let input = netlist.input(format!("s{at}_{port}"), bits);
            netlist.drive(station, port, input);
        }
        netlist.expose(station, &format!("s{at}_"));
    }
    rulefab_hdl::verilog(&netlist)
}

fn instance(stations: usize) -> String {
    let mut inner = "(* hierconn *) wire [2:0] \\top.bus.waited$q ;
        assign bus_waited = \\top.bus.waited$q ;\n"
        .to_owned();
    let mut ports =
        ".clock(clock), .reset(reset), .bus_busy(busy), .bus_machine(machine)".to_owned();
    for at in 0..stations {
        ports += &format!(", .bus_owners${at}(owners[{at}]), .s{at}_message(message[7*{at} +: 7])");
        for port in ["write", "request", "written", "failed"] {
            ports += &format!(", .s{at}_{port}({port}[{at}])");
        }
        for flag in 0..4 {
            ports += &format!(", .s{at}_flags${flag}(flags[4*{at} + {flag}])");
        }
        let station = format!("station{}", at + 1);
        for (register, bits, path) in [
            ("pending", 1, format!("{station}.pending")),
            ("held", 7, format!("{station}.held")),
            ("own", 1, format!("{station}.own")),
            ("own_written", 1, format!("{station}.own_written")),
            ("answering", 1, format!("{station}.answering")),
            ("favoured", 1, format!("bus.favoured${at}")),
        ] {
            let path = format!("\\top.{path}$q ");
            inner += &format!("(* hierconn *) wire [{bits}-1:0] {path};\n");
            inner += &format!("assign {register}[{bits}*{at} +: {bits}] = {path};\n");
        }
    }
    format!("top top({ports});\n{inner}")
}

#[derive(Debug, PartialEq)]
enum Verdict {
    Proved,
    /// By a run from power-on.
    Refuted,
}

fn verdict(verilog: &str, stations: usize, waits: [usize; 2], properties: &[&str]) -> Verdict {
    let sandbox = Sandbox::with(&[
        ("top.v", verilog),
        ("stations.svh", &instance(stations)),
        ("proof.sv", include_str!("bus_proof.sv")),
    ]);
    let [wait, with_time_outs] = waits;
    let claims: String = properties.iter().map(|name| format!(" -prove {name} 1")).collect();
    let script = format!(
        "read_verilog top.v; read_verilog -defer -sv proof.sv
        hierarchy -top proof -chparam N {stations} -chparam WAIT {wait} -chparam WAIT_WITH_TIME_OUTS {with_time_outs}
        prep -flatten; opt -fast
        tee -o verdict.txt sat -tempinduct -set-init-zero -maxsteps 20{claims}"
    );
    Tool::YOSYS.run(&sandbox.path(""), &["-q", "-p", &script]).unwrap();
    match sandbox.read("verdict.txt") {
        log if log.contains("Induction step proven: SUCCESS") => Verdict::Proved,
        log if log.contains("model found for base case: FAIL") => Verdict::Refuted,
        log => panic!("no verdict:\n{log}"),
    }
}

/// Those that the compiler counts on.
fn waits(stations: usize) -> [usize; 2] {
    [FlagBus::longest_wait(stations), FlagBus::longest_wait_with_time_outs(stations)]
}

#[test]
fn the_bus_keeps_its_promises() {
    for stations in [2, 3, 4, 5, 8, 9, 15] {
        assert_eq!(
            verdict(&emitted(stations), stations, waits(stations), &PROPERTIES),
            Verdict::Proved
        );
    }
}

#[test]
fn no_shorter_wait_holds() {
    let [wait, with_time_outs] = waits(3);
    for waits in [[wait - 1, with_time_outs], [wait, with_time_outs - 1]] {
        assert_eq!(verdict(&emitted(3), 3, waits, &["served_in_time"]), Verdict::Refuted);
    }
}

#[track_caller]
fn is_refuted(property: &str, right: &str, wrong: &str) {
    let verilog = emitted(3);
    assert!(verilog.contains(right), "{verilog}");
    assert_eq!(verdict(&verilog.replace(right, wrong), 3, waits(3), &[property]), Verdict::Refuted);
}

#[test]
fn an_arbiter_that_grants_two_is_refuted() {
    is_refuted("one_owner", "asks_before$1", "asks_before$0");
}

#[test]
fn an_arbiter_with_fixed_priorities_is_refuted() {
    is_refuted("served_in_time", "if (favoured_asks)", "if (1'b0)");
}

#[test]
fn a_station_that_applies_a_write_twice_is_refuted() {
    is_refuted("applied_once", "if (addressed &&", "if ((addressed || answering$q) &&");
}
