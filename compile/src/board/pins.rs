//! The ports of a design that need pins.

use rulefab_hdl::board::{BYTE_PORTS, PinnedPort};
use rulefab_hdl::project::signal_port;
use rulefab_lang::project::{Driver, Project};

use super::registers;

/// The signals that need pins.
pub fn pinned_ports(project: &Project) -> Vec<PinnedPort> {
    let triggers = registers::triggers(project);
    let ports = project.pinned_signals().into_iter().map(|id| PinnedPort {
        signal: Some(id),
        port: signal_port(id),
        name: project.signals[id].declared.name.clone(),
        bits: project.signals[id].declared.bits(),
        is_input: project.signals[id].driver == Driver::Outside,
        is_trigger: triggers.contains(&id),
        pins: project
            .pins
            .iter()
            .filter(|given| given.signal == id)
            .flat_map(|given| &given.pins)
            .map(|pin| pin.name.clone())
            .collect(),
    });
    ports.collect()
}

/// Those of a `.dl` program without Modbus.
pub fn byte_ports() -> Vec<PinnedPort> {
    let port = |(name, bits, is_input): (&str, _, _)| PinnedPort {
        port: name.into(),
        name: name.into(),
        bits,
        is_input,
        ..PinnedPort::default()
    };
    BYTE_PORTS.map(port).into()
}
