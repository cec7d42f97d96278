//! The rule engine on a board, behind its byte ports or behind the Modbus server.

use super::fact_port::FactPort;
use super::host_port::HostPort;
use super::lamps::Lamps;
use super::register_map::Point;
use super::status::{DecisionEvents, show_decisions};
use crate::netlist::{Netlist, Node};
use crate::rules::{Image, RuleEngine, RulePins, Sizes};

/// The name and width of each, and whether it is an input.
pub const BYTE_PORTS: [(&str, usize, bool); 6] = [
    ("in_data", 8, true),
    ("in_request", 1, true),
    ("in_acknowledge", 1, false),
    ("out_data", 8, false),
    ("out_request", 1, false),
    ("out_acknowledge", 1, true),
];

/// Gives the lamps.
pub fn add_with_byte_ports(
    netlist: &mut Netlist,
    sizes: &Sizes,
    image: &Image,
    reset: Node,
) -> Node {
    let ports = netlist.add_driven("ports", RulePins::new(sizes, image), &[("reset", reset)]);
    for (name, width, is_input) in BYTE_PORTS {
        if is_input {
            let pin = netlist.input(name, width);
            netlist.drive(ports, name, pin);
        } else {
            netlist.output(name, netlist.port(ports, name));
        }
    }
    netlist.port(ports, "leds")
}

/// Gives the lamps.
pub fn add_with_modbus(
    netlist: &mut Netlist,
    sizes: &Sizes,
    image: &Image,
    reset: Node,
    mut host: HostPort,
) -> Node {
    let engine = netlist.add_driven("engine", RuleEngine::new(sizes, image), &[("reset", reset)]);
    let port = netlist.add_driven(
        "facts",
        FactPort::new(sizes.target_bits()),
        &[("reset", reset), ("data", host.data)],
    );
    for (point, input) in [
        (Point::FactRelation, "writes_fact"),
        (Point::Decide, "writes_decide"),
        (Point::NextResult, "writes_next"),
    ] {
        netlist.drive(port, input, host.written(netlist, point));
        host.show(point, Netlist::ZERO);
    }
    for wire in ["fact_valid", "fact_end", "fact_relation", "result_ready"] {
        netlist.wire((port, wire), (engine, wire));
    }
    for wire in ["fact_ready", "deciding", "result_valid"] {
        netlist.wire((engine, wire), (port, wire));
    }
    for column in 0..sizes.arity {
        netlist.drive(
            engine,
            &format!("fact_values${column}"),
            host.value(netlist, Point::FactValue(column)),
        );
        host.show(
            Point::ResultValue(column),
            netlist.port(engine, &format!("result_values${column}")),
        );
    }
    let lamps = netlist.add_driven("lamps", Lamps::new(1, 0), &[("reset", reset)]);
    netlist.tie_low(lamps, &["timed_out", "link_fault"]);
    for (output, input) in
        [("loading", "ready$0"), ("result_end", "finished$0"), ("fault", "faults$0")]
    {
        netlist.wire((engine, output), (lamps, input));
    }
    for (point, part, output) in [
        (Point::Lamps, lamps, "leds"),
        (Point::OutputsLive, lamps, "is_healthy"),
        (Point::WantsFacts, engine, "loading"),
        (Point::HasResult, engine, "result_valid"),
        (Point::IsEnd, engine, "result_end"),
        (Point::ResultNumber, port, "result_number"),
        (Point::ResultRelation, engine, "result_relation"),
        (Point::Fault(0), engine, "fault"),
        (Point::FaultInstruction, engine, "fault_step"),
    ] {
        host.show(point, netlist.port(part, output));
    }
    let events = DecisionEvents {
        reset,
        starts: netlist.port(port, "starts"),
        ends: netlist.port(port, "ends"),
    };
    show_decisions(netlist, &mut host, 0, events);
    host.finish(netlist, &[engine]);
    netlist.port(lamps, "leds")
}
