//! A core that is nothing but logic. It is one circuit, and so one flat module.

use std::collections::BTreeMap;

use rulefab_circuit::{Builder, Circuit, Sign, Value, bits_for};
use rulefab_hdl::embedded::Status;
use rulefab_hdl::input_filter::{self, Input};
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
    let mut inner = add_inputs(&mut builder, ports, reset);
    inner.insert("skipped".into(), builder.constant(0, u32::BITS));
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

/// Gives the reset and the signals as the logic is to see them, by the names of its ports.
fn add_inputs(
    builder: &mut Builder,
    ports: &[CorePort],
    mut reset: Value,
) -> BTreeMap<String, Value> {
    let (mut names, mut inputs, mut values) = (Vec::new(), Vec::new(), Vec::new());
    for port in ports.iter().filter(|port| port.direction == Direction::Input) {
        if let Role::Signal(signal) = port.role {
            names.push(LogicPort::Signal(signal).name());
            inputs.push(Input { name: &port.name, bits: port.bits as u32 });
            values.push(builder.input(&port.name, port.bits as u32, Sign::Unsigned));
        }
    }
    if input_filter::is_needed(inputs.iter().map(|input| input.bits as usize)) {
        values = builder.instantiate(&input_filter::circuit(&inputs), &values);
        let is_filling = wait_for_filter(builder);
        reset = builder.or(reset, is_filling);
    }
    names.into_iter().zip(values).chain([("reset".into(), reset)]).collect()
}

/// On from power-on until the filter shows what the inputs have.
fn wait_for_filter(builder: &mut Builder) -> Value {
    let cycles = input_filter::START_UP as u64;
    let age = builder.register("cycles_since_power_on", bits_for(cycles), 0);
    let is_filling = builder.register("filter_is_filling", 1, 1);
    let (next, is_last) = (builder.add_constant(age, 1), builder.equal_constant(age, cycles - 1));
    builder.set_next(age, next);
    let goes_on = builder.and_not(is_filling, is_last);
    builder.set_next(is_filling, goes_on);
    is_filling
}
