//! The controller with a board's reset and lamps.

use super::{Blueprint, RuleController};
use crate::design::{Design, visit_ports};
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct ControllerPins {
    pub clock: ClockIn,
    /// Active low.
    pub button: Bus<In, Bit>,
    pub inputs: Vec<Bus<In>>,
    pub on_off: Vec<Bus<Out, Bit>>,
    pub numeric: Vec<Bus<Out>>,
    pub strobes: Vec<Bus<Out, Bit>>,
    pub leds: Bus<Out>,

    power_on: PowerOnReset,
    controller: RuleController,
    lamps: Lamps,
}

impl ControllerPins {
    pub fn new(blueprint: &Blueprint, reset_cycles: usize) -> Self {
        let sizes = &blueprint.sizes;
        Self {
            clock: Bus::default(),
            button: Bus::default(),
            inputs: sizes.input_buses(),
            on_off: several(sizes.on_off_outputs, Bus::default),
            numeric: sizes.numeric_output_buses(),
            strobes: several(sizes.numeric_outputs.len(), Bus::default),
            leds: Bus::new(8),
            power_on: PowerOnReset::new(reset_cycles),
            controller: RuleController::new(blueprint),
            lamps: Lamps::new(1, sizes.groups),
        }
    }
}

impl Logic for ControllerPins {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, power_on, controller, lamps);
        self.controller.outputs_busy.next = false;
        self.power_on.button.next = self.button.val();
        self.controller.reset.next = self.power_on.reset.val();
        for i in 0..self.inputs.len() {
            self.controller.inputs[i].next = self.inputs[i].val();
        }
        for i in 0..self.on_off.len() {
            self.on_off[i].next = self.controller.on_off[i].val();
        }
        for i in 0..self.numeric.len() {
            self.numeric[i].next = self.controller.numeric[i].val();
            self.strobes[i].next = self.controller.strobes[i].val();
        }

        self.lamps.reset.next = self.power_on.reset.val();
        self.lamps.ready[0].next = self.controller.ready.val();
        self.lamps.finished[0].next = self.controller.finished.val();
        self.lamps.faults[0].next = self.controller.fault.val().into();
        for g in 0..self.controller.overruns.len() {
            self.lamps.overruns[g].next = self.controller.overruns[g].val();
        }
        self.lamps.timed_out.next = false;
        self.lamps.link_fault.next = 0.into();
        self.leds.next = self.lamps.leds.val();
    }
}

impl Design for ControllerPins {
    fn clock(&mut self) -> &mut ClockIn {
        &mut self.clock
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Pin)) {
        visit_ports!(self, visit: button, inputs, on_off, numeric, strobes, leds);
    }
}
