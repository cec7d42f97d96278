//! A core that is nothing but logic. It is one circuit, and so one flat module.

use std::collections::BTreeMap;

use rulefab_circuit::{Builder, Circuit, Sign, Value};
use rulefab_hdl::embedded::Status;
use rulefab_hdl::ladder::{LogicBlueprint, LogicPort};
use rulefab_hdl::project::ProjectBlueprint;

use super::port::{CorePort, Direction, Role};

/// The project's logic, if it has no table, no monitor and no flag bus beside it.
pub fn all_there_is(project: &ProjectBlueprint) -> Option<&LogicBlueprint> {
    let link = project.link.as_ref().filter(|link| link.monitors.is_empty())?;
    link.logic_alone().filter(|_| project.machines.is_empty() && link.finding_signal.is_none())
}

/// It has these ports, by their names.
pub fn core(logic: &LogicBlueprint, ports: &[CorePort]) -> Circuit {
    let mut builder = Builder::default();
    let reset = builder.input("reset", 1, Sign::Unsigned);
    let mut inner = BTreeMap::from([
        ("reset".to_owned(), reset),
        ("skipped".to_owned(), builder.constant(0, u32::BITS)),
    ]);
    for port in ports.iter().filter(|port| port.direction == Direction::Input) {
        if let Role::Signal(signal) = port.role {
            let input = builder.input(&port.name, port.bits as u32, Sign::Unsigned);
            inner.insert(LogicPort::Signal(signal).name(), input);
        }
    }
    let inputs: Vec<Value> = logic.circuit.inputs().iter().map(|port| inner[&port.name]).collect();
    let outputs = builder.instantiate(&logic.circuit, &inputs);
    inner.extend(logic.circuit.outputs().iter().map(|port| port.name.clone()).zip(outputs));
    for port in ports.iter().filter(|port| port.direction == Direction::Output) {
        let value = match port.role {
            Role::Signal(signal) => inner[&LogicPort::Signal(signal).name()],
            Role::Status(Status::Ready) => builder.not(inner["starting"]),
            Role::Status(Status::Fault) => builder.slice(inner["fault"], 0, 1),
            _ => {
                let is_off = builder.or(reset, inner["stops"]);
                let shows = builder.and_not(inner["drives"], is_off);
                builder.delayed("has_scanned", shows)
            }
        };
        builder.output(&port.name, value, Sign::Unsigned);
    }
    builder.finish().simplified()
}
