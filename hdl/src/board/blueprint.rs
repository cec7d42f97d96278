//! What a board's design is made from, and the block RAM that it takes.

use std::collections::BTreeMap;

use super::command_log::CommandLog;
use super::debouncer::Debouncer;
use super::register_map::RegisterMap;
use super::switches::Switches;
use crate::input_filter;
use crate::modbus::{ModbusServer, Serial};
use crate::parts::TableImage;
use crate::project::{Core, ProjectBlueprint, Source};
use crate::rules::controller::ControllerSizes;
use crate::rules::{Image, Sizes};

#[derive(Clone, Debug)]
pub struct BoardBlueprint {
    pub payload: Payload,
    pub modbus: Option<ModbusBlueprint>,
}

#[derive(Clone, Debug)]
pub enum Payload {
    /// With the signals that have pins.
    Project(Box<ProjectBlueprint>, Vec<usize>),
    Datalog(Sizes, Image),
}

#[derive(Clone, Debug)]
pub struct ModbusBlueprint {
    pub serial: Serial,
    pub map: RegisterMap,
    /// The number of the program that the tables start with.
    pub program: u16,
}

/// A port that needs pins.
#[derive(Clone, Debug, Default)]
pub struct PinnedPort {
    pub signal: Option<usize>,
    pub port: String,
    /// The user's.
    pub name: String,
    pub bits: usize,
    pub is_input: bool,
    pub is_trigger: bool,
    /// Those that the project gives it, from bit 0 up.
    pub pins: Vec<String>,
}

/// All that differs from board to board.
#[derive(Clone, Debug)]
pub struct Fittings {
    pub reset_cycles: usize,
    pub has_button: bool,
    pub has_pll: bool,
    pub leds: usize,
    pub leds_are_active_low: bool,
    pub debounce_cycles: Option<usize>,
    /// The inputs whose pins need to be discharged.
    pub switches: Vec<usize>,
}

impl Fittings {
    /// The most cycles from a change of an input pin until the controllers' terminals have it.
    pub fn input_delay(&self, ports: &[PinnedPort]) -> usize {
        let switching = if self.switches.is_empty() { 0 } else { Switches::LONGEST_DELAY };
        filter_delay(ports) + switching + self.debounce_cycles.map_or(0, Debouncer::longest_delay)
    }
}

/// The cycles that the input filter takes on a board with these ports, or 0 if it has none.
pub fn filter_delay(ports: &[PinnedPort]) -> usize {
    // The byte ports of a Datalog program are no signals, and have a handshake.
    let inputs = ports.iter().filter(|port| port.is_input && port.signal.is_some());
    input_filter::delay_for(inputs.map(|port| port.bits))
}

impl Payload {
    /// The initial value of each input that has no pin, by its signal.
    pub fn pinless_inputs(&self) -> BTreeMap<usize, i32> {
        let Payload::Project(project, pinned) = self else { return BTreeMap::new() };
        let inputs =
            project.signals.iter().enumerate().filter_map(|(signal, source)| match source {
                Source::Outside { initial, .. } if !pinned.contains(&signal) => {
                    Some((signal, *initial))
                }
                _ => None,
            });
        inputs.collect()
    }

    /// For each part that has any.
    pub fn tables(&self) -> Vec<Vec<TableImage>> {
        match self {
            Payload::Project(project, _) => project.tables(),
            Payload::Datalog(sizes, image) => vec![image.tables(sizes)],
        }
    }

    pub fn block_rams(&self, has_modbus: bool) -> usize {
        let (own, logs) = match self {
            Payload::Datalog(sizes, _) => (sizes.block_rams(), 0),
            Payload::Project(project, _) => {
                let logs = project.machines.iter().map(|machine| match &machine.core {
                    Core::Rules(blueprint, _) => {
                        CommandLog::block_rams(&blueprint.sizes.numeric_outputs)
                    }
                    _ => 0,
                });
                (project.block_rams(), logs.sum())
            }
        };
        own + if has_modbus { ModbusServer::BLOCK_RAMS + logs } else { 0 }
    }
}

/// Those of a rule controller by itself.
pub fn block_rams_of_rules(sizes: &ControllerSizes, has_modbus: bool) -> usize {
    let hosts = ModbusServer::BLOCK_RAMS + CommandLog::block_rams(&sizes.numeric_outputs);
    sizes.block_rams() + if has_modbus { hosts } else { 0 }
}

impl BoardBlueprint {
    pub fn block_rams(&self) -> usize {
        self.payload.block_rams(self.modbus.is_some())
    }
}
