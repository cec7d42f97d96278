//! A project on a board: the way from its pins and to them.

use std::collections::BTreeMap;

use super::Fittings;
use super::debouncer::Debouncer;
use super::forcing::Forcing;
use super::host_port::HostPort;
use super::lamps::Lamps;
use super::output_gate::OutputGate;
use super::register_map::Point;
use super::status::{show_link, show_rules};
use super::switches::Switches;
use crate::design::Design;
use crate::input_filter;
use crate::netlist::{Netlist, Node, PartId};
use crate::project::{Core, Parts, ProjectBlueprint, signal_port};

type Signals = BTreeMap<usize, Node>;

/// `inputs` has the pin of each input, or else its initial value. Gives the lamps.
pub fn add(
    netlist: &mut Netlist,
    project: &ProjectBlueprint,
    pinned: &[usize],
    mut inputs: Signals,
    reset: Node,
    mut host: Option<HostPort>,
) -> Node {
    if let Some(host) = &mut host {
        for (signal, bits) in project.inputs() {
            let pin = pinned.contains(&signal).then(|| inputs[&signal]);
            inputs.insert(signal, add_forcing(netlist, host, signal, bits, pin));
        }
    }
    let parts = project.add_to(netlist, reset, &inputs);
    project.run_in_real_time(netlist, &parts);
    let lamps = add_lamps(netlist, project, &parts);
    let (lit, is_healthy) = (netlist.port(lamps, "leds"), netlist.port(lamps, "is_healthy"));

    let outputs: Vec<_> = parts
        .signals
        .keys()
        .copied()
        .filter(|signal| pinned.contains(signal) && !inputs.contains_key(signal))
        .collect();
    let mut signals = parts.signals.clone();
    if let Some(gate) =
        pass(netlist, &mut signals, &outputs, ("gate", OutputGate::new), ["lines", "pins"])
    {
        netlist.drive(gate, "is_open", is_healthy);
    }
    for signal in outputs {
        netlist.output(signal_port(signal), signals[&signal]);
    }

    if let Some(mut host) = host {
        for (signal, node) in signals {
            host.show(Point::Signal(signal), node);
        }
        host.show(Point::Lamps, lit);
        host.show(Point::OutputsLive, is_healthy);
        for (at, (machine, &core)) in project.machines.iter().zip(&parts.cores).enumerate() {
            match &machine.core {
                Core::Steps(..) => host.show(Point::Step(at), netlist.port(core, "step")),
                Core::Rules(blueprint, _) => {
                    show_rules(netlist, &mut host, at, core, &blueprint.sizes, parts.reset)
                }
                Core::Ladder(_) => {}
            }
        }
        if let (Some(link), Some(linked)) = (&project.link, &parts.link) {
            show_link(netlist, &mut host, link, linked, parts.reset);
        }
        host.finish(netlist, &parts.loadable);
    } else {
        project.leave_without_host(netlist, &parts);
    }
    lit
}

/// Leads the chosen signals, if there are any, through a part that is made for their widths.
fn pass<D: Design + 'static>(
    netlist: &mut Netlist,
    signals: &mut Signals,
    chosen: &[usize],
    (name, make): (&str, impl FnOnce(&[usize]) -> D),
    [inputs, outputs]: [&str; 2],
) -> Option<PartId> {
    let widths: Vec<_> = chosen.iter().map(|signal| netlist.width(signals[signal])).collect();
    let part = (!chosen.is_empty()).then(|| netlist.add(name, make(&widths)))?;
    netlist.drive_all(part, inputs, chosen.iter().map(|signal| signals[signal]));
    for (at, &signal) in chosen.iter().enumerate() {
        signals.insert(signal, netlist.port(part, &format!("{outputs}${at}")));
    }
    Some(part)
}

pub fn add_input_pins(
    netlist: &mut Netlist,
    project: &ProjectBlueprint,
    pinned: &[usize],
    fittings: &Fittings,
    reset: Node,
) -> Signals {
    let with_pins = project.inputs().filter(|(signal, _)| pinned.contains(signal));
    let mut pins: Signals = with_pins
        .map(|(signal, bits)| (signal, netlist.input(signal_port(signal), bits)))
        .collect();
    // First, as the switches would hold a half-changed number, and so would the debouncer at the
    // end of reset.
    let lag = input_filter::add(netlist, &mut pins);
    let make = |widths: &[usize]| Switches::new(widths, lag);
    if let Some(switches) =
        pass(netlist, &mut pins, &fittings.switches, ("switches", make), ["pins", "levels"])
    {
        netlist.output("discharges", netlist.port(switches, "discharges"));
    }
    if let Some(cycles) = fittings.debounce_cycles {
        let all = Vec::from_iter(pins.keys().copied());
        let make = |widths: &[usize]| Debouncer::new(widths, cycles);
        let debouncer = pass(netlist, &mut pins, &all, ("debouncer", make), ["pins", "steady"]);
        if let Some(debouncer) = debouncer {
            netlist.drive(debouncer, "reset", reset);
        }
    }
    pins
}

/// An input without a pin has the hosts' value in its place.
fn add_forcing(
    netlist: &mut Netlist,
    host: &mut HostPort,
    signal: usize,
    bits: usize,
    pin: Option<Node>,
) -> Node {
    let value = host.value(netlist, Point::Value(signal));
    let inputs = [
        ("pin", pin.unwrap_or(value)),
        ("value", value),
        ("is_forced", host.value(netlist, Point::Forced(signal))),
        ("writes_trigger", host.written(netlist, Point::Trigger(signal))),
        ("watch_value", host.value(netlist, Point::WatchValue(signal))),
        ("is_watch_forced", host.value(netlist, Point::WatchForced(signal))),
        ("writes_watch_trigger", host.written(netlist, Point::WatchTrigger(signal))),
        // The decoder refuses any value but 0 and 1 for a trigger.
        ("data", host.data.truncated()),
    ];
    host.show(Point::Trigger(signal), Netlist::ZERO);
    host.show(Point::WatchTrigger(signal), Netlist::ZERO);
    let forcing = netlist.add_driven(format!("forcing{signal}"), Forcing::new(bits), &inputs);
    host.show(Point::Forced(signal), netlist.port(forcing, "has_force"));
    netlist.port(forcing, "seen")
}

fn add_lamps(netlist: &mut Netlist, project: &ProjectBlueprint, parts: &Parts) -> PartId {
    let rules = project.machines.iter().zip(&parts.cores).filter_map(|(machine, &core)| {
        match &machine.core {
            Core::Rules(blueprint, _) => Some((core, blueprint.sizes.groups)),
            _ => None,
        }
    });
    let rules: Vec<_> = rules.collect();
    let groups =
        rules.iter().flat_map(|&(core, groups)| (0..groups).map(move |group| (core, group)));
    let overruns: Vec<_> =
        groups.map(|(core, group)| netlist.port(core, &format!("overruns${group}"))).collect();
    let lamps = netlist.add_driven(
        "lamps",
        Lamps::new(rules.len(), overruns.len()),
        &[("reset", parts.reset)],
    );
    // A count cannot leave 0 without setting its lowest bit.
    netlist.drive_all(lamps, "overruns", overruns.into_iter().map(Node::truncated));
    match parts.bus {
        Some(bus) => netlist.wire((bus, "timed_out"), (lamps, "timed_out")),
        None => netlist.tie_low(lamps, &["timed_out"]),
    }
    match &parts.link {
        Some(link) => netlist.wire((link.bus, "fault"), (lamps, "link_fault")),
        None => netlist.tie_low(lamps, &["link_fault"]),
    }
    for (output, inputs) in [("ready", "ready"), ("finished", "finished"), ("fault", "faults")] {
        let nodes: Vec<_> = rules.iter().map(|&(core, _)| netlist.port(core, output)).collect();
        netlist.drive_all(lamps, inputs, nodes);
    }
    lamps
}
