//! The ports of a project's core, which are the same for each back end.

use std::collections::BTreeSet;

use rulefab_circuit::Names;
use rulefab_hdl::embedded::{FAULT_BITS, RuleState, Status};
use rulefab_lang::SignalId;
use rulefab_lang::project::{Driver, Project, ProjectSignal};

use super::port::{CorePort, Direction, Role};
use crate::ModuleName;

/// The clock, the reset, the inputs, the outputs and the status, in that order.
pub fn project_ports(project: &Project, module: &ModuleName) -> Vec<CorePort> {
    let mut names = Names::without(["clock", "reset", module.as_str()]);
    // These have the first choice of names, so that they are the same in every core.
    let statuses = status_ports(project, &mut names);
    let signals = ported_signals(project);
    let wanted = Vec::from_iter(signals.iter().map(|&id| &*project.signals[id].declared.name));
    let named = signals.iter().zip(names.take_all(&wanted));
    let signals = named.map(|(&id, name)| signal_port(project, id, name));
    CorePort::clock_and_reset().into_iter().chain(signals).chain(statuses).collect()
}

/// Those that have pins on a board, and those that a project leaves to Modbus, which a core lacks.
fn ported_signals(project: &Project) -> Vec<SignalId> {
    let listed = project.pins.iter().map(|given| given.signal);
    BTreeSet::from_iter(project.pinned_signals().into_iter().chain(listed)).into_iter().collect()
}

fn signal_port(project: &Project, id: SignalId, name: String) -> CorePort {
    let ProjectSignal { declared, driver } = &project.signals[id];
    let is_input = *driver == Driver::Outside;
    let mut remarks =
        Vec::from_iter((name != declared.name).then(|| format!("`{}`", declared.name)));
    if is_input && declared.initial != 0 {
        remarks.push(format!("the program's own value is {}", declared.initial));
    }
    if let Driver::Strobe(..) = driver {
        remarks.push("rises once for each value".into());
    }
    for (station, controller) in project.rule_controllers() {
        let inputs = &project.stations[station].inputs;
        let started = controller.groups.iter().filter(|group| inputs[group.trigger] == id);
        remarks.extend(started.map(|group| format!("its rise starts `{}`", group.name)));
    }
    CorePort {
        name,
        user_name: Some(declared.name.clone()),
        role: Role::Signal(id),
        direction: if is_input { Direction::Input } else { Direction::Output },
        bits: declared.bits(),
        is_signed: declared.width.is_some_and(|width| width.signed),
        comment: remarks.join("; "),
    }
}

fn status_ports(project: &Project, names: &mut Names) -> Vec<CorePort> {
    let mut port = |name: &str, status| {
        let name = names.take(&format!("status_{name}"));
        let is_code = matches!(status, Status::Rules { state: RuleState::FaultCode, .. });
        let port = CorePort::bit(name, Role::Status(status), Direction::Output, meaning(status));
        CorePort { bits: if is_code { FAULT_BITS } else { 1 }, ..port }
    };
    let mut ports = vec![port("ready", Status::Ready), port("fault", Status::Fault)];
    ports.extend(project.ladders().next().map(|_| port("scanned", Status::Scanned)));
    for (station, _) in project.rule_controllers() {
        let station = &project.stations[station];
        let owner =
            if station.name.is_empty() { String::new() } else { format!("{}_", station.name) };
        ports.extend(RuleState::ALL.map(|state| {
            let status = Status::Rules { machine: station.machine, state };
            port(&format!("{owner}{}", state.name()), status)
        }));
    }
    ports
}

fn meaning(status: Status) -> &'static str {
    match status {
        Status::Ready => "start-up is over",
        Status::Fault => "a fault has turned the outputs off, until reset",
        Status::Scanned => "high for one cycle, the first that shows a scan's outputs",
        Status::Rules { state, .. } => match state {
            RuleState::Waiting => "a trigger would be served at once",
            RuleState::Decided => {
                "high for one cycle: a decision is over, and its commands are out"
            }
            RuleState::LostTrigger => "a trigger has found the queue full, since reset",
            RuleState::FaultCode => "the first fault of the rules since reset, or 0",
        },
    }
}
