//! Joins the resets, the payload and the LEDs of a board in a netlist.

use super::blueprint::{BoardBlueprint, Fittings, Payload};
use super::host_port::HostPort;
use super::leds::Leds;
use super::power_on_reset::PowerOnReset;
use super::{controllers, datalog};
use crate::netlist::{Netlist, Node};

const CYCLES_OF_A_STEADY_CLOCK: usize = 4;

impl BoardBlueprint {
    /// The design as a board's pins see it. It resets itself after power-on, and every input may
    /// change at any time.
    ///
    /// | port | exists | contract |
    /// | --- | --- | --- |
    /// | `button` (in) | with a button | Active low. Resets the controllers and the host's settings, but keeps the loaded program. |
    /// | `locked` (in) | with a PLL | While it is low, the controllers and the Modbus server stay in reset. |
    /// | `rx` (in), `tx` (out) | with Modbus | The serial port, as [`crate::modbus::ModbusServer`] describes it. |
    /// | `signal$N` (in) | for each input with pins | Reaches the controllers within [`Fittings::input_delay`], unless a host forces it. |
    /// | `signal$N` (out) | for each output with pins | As its controller drives it, in the same cycle. It is 0 in reset, and from a fault or a time-out on. |
    /// | `discharges` (out) | with switches | While it is high, the switches' pins must be driven low, or an open switch may read as on. |
    /// | [`datalog::BYTE_PORTS`] | for Datalog without Modbus | As [`crate::rules::RulePins`] describes them. |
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
            .map(|modbus| HostPort::add(netlist, modbus, &self.payload, is_cold, is_pressed));
        match &host {
            Some(host) => netlist.drive(warm, "stopped", host.stopped),
            None => netlist.tie_low(warm, &["stopped"]),
        }
        (netlist.port(warm, "reset"), host)
    }
}
