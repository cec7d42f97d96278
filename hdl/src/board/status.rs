//! The registers in which a host sees how the controllers fare.

use super::command_log::CommandLog;
use super::counter::Counter;
use super::host_port::HostPort;
use super::register_map::Point;
use super::stopwatch::Stopwatch;
use crate::ladder::{LinkBlueprint, Linked};
use crate::netlist::{Netlist, Node, PartId};
use crate::rules::controller::ControllerSizes;

pub struct DecisionEvents {
    pub reset: Node,
    // Each is high for one cycle of each decision.
    pub starts: Node,
    pub ends: Node,
}

/// Counts and times the decisions of that machine.
pub fn show_decisions(
    netlist: &mut Netlist,
    host: &mut HostPort,
    machine: usize,
    DecisionEvents { reset, starts, ends }: DecisionEvents,
) {
    let counter = netlist.add_driven(
        format!("decisions{machine}"),
        Counter::default(),
        &[("reset", reset), ("counts", ends)],
    );
    let stopwatch = netlist.add_driven(
        format!("stopwatch{machine}"),
        Stopwatch::default(),
        &[("starts", starts), ("ends", ends)],
    );
    host.show(Point::Decisions(machine), netlist.port(counter, "count"));
    host.show(Point::Cycles(machine), netlist.port(stopwatch, "cycles"));
}

pub fn show_rules(
    netlist: &mut Netlist,
    host: &mut HostPort,
    machine: usize,
    core: PartId,
    sizes: &ControllerSizes,
    reset: Node,
) {
    let events = DecisionEvents {
        reset,
        starts: netlist.port(core, "started"),
        ends: netlist.port(core, "finished"),
    };
    show_decisions(netlist, host, machine, events);
    host.show(Point::Fault(machine), netlist.port(core, "fault"));
    for group in 0..sizes.groups {
        host.show(
            Point::LostTriggers(machine, group),
            netlist.port(core, &format!("overruns${group}")),
        );
    }
    // The low bits of an address in a list are the row.
    let row = host.address.truncated();
    if sizes.memory > 0 {
        netlist.drive(core, "shown_row", row);
        host.show(Point::RememberedCount(machine), netlist.port(core, "memory_used"));
        for column in 0..=sizes.memory_arity {
            host.show(
                Point::Remembered(machine, column),
                netlist.port(core, &format!("remembered${column}")),
            );
        }
    } else {
        netlist.tie_low(core, &["shown_row"]);
    }
    if !sizes.numeric_outputs.is_empty() {
        let log = CommandLog::new(&sizes.numeric_outputs);
        let log =
            netlist.add_driven(format!("log{machine}"), log, &[("reset", reset), ("row", row)]);
        for output in 0..sizes.numeric_outputs.len() {
            netlist.wire((core, &format!("numeric${output}")), (log, &format!("lines${output}")));
            netlist.wire((core, &format!("strobes${output}")), (log, &format!("strobes${output}")));
        }
        host.show(Point::LoggedCount(machine), netlist.port(log, "count"));
        host.show(Point::LoggedSignal(machine), netlist.port(log, "line"));
        host.show(Point::LoggedValue(machine), netlist.port(log, "value"));
    }
}

pub fn show_link(
    netlist: &mut Netlist,
    host: &mut HostPort,
    link: &LinkBlueprint,
    linked: &Linked,
    reset: Node,
) {
    let drives = netlist.port(linked.bus, "drives");
    let scans =
        netlist.add_driven("scans", Counter::default(), &[("reset", reset), ("counts", drives)]);
    host.show(Point::Scans, netlist.port(scans, "count"));
    host.show(Point::LinkFault, netlist.port(linked.bus, "fault"));
    for (group, (monitor, &part)) in link.monitors.iter().zip(&linked.monitors).enumerate() {
        for (point, port) in [
            (Point::Symptom(group), "alarm"),
            (Point::State(group), "state"),
            (Point::Age(group), "age"),
            (Point::FindingScan(group), "scan"),
            (Point::KeptOutputs(group), "kept_outputs"),
        ] {
            host.show(point, netlist.port(part, port));
        }
        for input in 0..monitor.inputs.len() {
            host.show(
                Point::KeptInput(group, input),
                netlist.port(part, &format!("kept_inputs${input}")),
            );
        }
    }
}
