//! What surrounds the controllers on a board: reset, pins, lamps and the host's registers.

mod command_log;
mod controllers;
mod counter;
mod datalog;
mod debouncer;
mod decoder;
mod fact_port;
mod forcing;
mod halves;
mod host_port;
mod lamps;
mod leds;
mod loader;
mod output_gate;
mod pick;
mod power_on_reset;
pub mod register_map;
mod settings;
mod status;
mod stopwatch;
mod switches;

pub use command_log::{CommandLog, LOGGED_ROWS};
pub use datalog::BYTE_PORTS;
pub use stopwatch::STOPWATCH_BITS;

use std::collections::BTreeMap;

use crate::modbus::{ModbusServer, Serial};
use crate::netlist::{Netlist, Node};
use crate::parts::TableImage;
use crate::project::{Core, ProjectBlueprint, Source};
use crate::rules::controller::ControllerSizes;
use crate::rules::{Image, Sizes};
use debouncer::Debouncer;
use host_port::HostPort;
use leds::Leds;
use power_on_reset::PowerOnReset;
use register_map::RegisterMap;
use switches::Switches;

const CYCLES_OF_A_STEADY_CLOCK: usize = 4;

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
pub struct PinLine {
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
    pub fn input_delay(&self) -> usize {
        let switching = if self.switches.is_empty() { 0 } else { Switches::LONGEST_DELAY };
        switching + self.debounce_cycles.map_or(0, Debouncer::longest_delay)
    }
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
                    Core::Rules(it, _) => CommandLog::block_rams(&it.sizes.numeric_outputs),
                    _ => 0,
                });
                (project.block_rams(), logs.sum())
            }
        };
        own + if has_modbus { ModbusServer::BLOCK_RAMS + logs } else { 0 }
    }
}

/// Those of a controller by itself.
pub fn block_rams_of_rules(sizes: &ControllerSizes, has_modbus: bool) -> usize {
    let hosts = ModbusServer::BLOCK_RAMS + CommandLog::block_rams(&sizes.numeric_outputs);
    sizes.block_rams() + if has_modbus { hosts } else { 0 }
}

impl BoardBlueprint {
    pub fn block_rams(&self) -> usize {
        self.payload.block_rams(self.modbus.is_some())
    }

    /// The design as a board's pins see it. It resets itself after power-on, and every input may
    /// change at any time.
    ///
    /// | port | exists | contract |
    /// | --- | --- | --- |
    /// | `button` (in) | with a button | Active low. Resets the controllers and the host's settings, but keeps the loaded program. |
    /// | `locked` (in) | with a PLL | While it is low, the controllers and the Modbus server stay in reset. |
    /// | `rx` (in), `tx` (out) | with Modbus | The serial port, as [`ModbusServer`] describes it. |
    /// | `signal$N` (in) | for each input with pins | Reaches the controllers within [`Fittings::input_delay`], unless a host forces it. |
    /// | `signal$N` (out) | for each output with pins | As its controller drives it, in the same cycle. It is 0 in reset, and from a fault or a time-out on. |
    /// | `discharges` (out) | with switches | While it is high, the switches' pins must be driven low, or an open switch may read as on. |
    /// | [`BYTE_PORTS`] | for Datalog without Modbus | As [`crate::rules::RulePins`] describes them. |
    /// | `leds` (out) | always | The lamps, in the board's polarity. The last LED also stands for the lamps that have none. |
    pub fn design(&self, fittings: &Fittings) -> Netlist {
        let mut netlist = Netlist::default();
        let (reset, host) = self.add_resets(&mut netlist, fittings);
        let lamps = match (&self.payload, host) {
            (Payload::Project(project, pinned), host) => {
                let mut inputs =
                    controllers::add_input_pins(&mut netlist, project, pinned, fittings, reset);
                let pinless = self.payload.pinless_inputs();
                for (signal, bits) in project.inputs() {
                    if let Some(&initial) = pinless.get(&signal) {
                        inputs.insert(signal, netlist.twos_complement(initial, bits));
                    }
                }
                controllers::add(&mut netlist, project, pinned, inputs, reset, host)
            }
            (Payload::Datalog(sizes, image), Some(host)) => {
                datalog::add_with_modbus(&mut netlist, sizes, image, reset, host)
            }
            (Payload::Datalog(sizes, image), None) => {
                datalog::add_with_byte_ports(&mut netlist, sizes, image, reset)
            }
        };
        let leds = netlist.add_driven(
            "lights",
            Leds::new(fittings.leds, fittings.leds_are_active_low),
            &[("lamps", lamps)],
        );
        netlist.output("leds", netlist.port(leds, "pins"));
        netlist
    }

    /// Gives the controllers' reset, and the host's port, which outlasts it.
    fn add_resets(
        &self,
        netlist: &mut Netlist,
        fittings: &Fittings,
    ) -> (Node, Option<HostPort<'_>>) {
        let [button, locked] = [("button", fittings.has_button), ("locked", fittings.has_pll)].map(
            |(name, exists)| if exists { netlist.input(name, 1) } else { netlist.constant(1) },
        );
        let warm = netlist.add_driven(
            "power_on",
            PowerOnReset::new(fittings.reset_cycles),
            &[("button", button)],
        );
        let cold = netlist.add_driven(
            "steady_clock",
            PowerOnReset::new(CYCLES_OF_A_STEADY_CLOCK),
            &[("button", locked)],
        );
        let (is_cold, is_pressed) = (netlist.port(cold, "reset"), netlist.port(warm, "is_pressed"));
        netlist.tie_low(cold, &["stopped", "unlocked"]);
        netlist.wire((cold, "is_pressed"), (warm, "unlocked"));
        let host = self
            .modbus
            .as_ref()
            .map(|it| HostPort::add(netlist, it, &self.payload, is_cold, is_pressed));
        match &host {
            Some(host) => netlist.drive(warm, "stopped", host.stopped),
            None => netlist.tie_low(warm, &["stopped"]),
        }
        (netlist.port(warm, "reset"), host)
    }
}
