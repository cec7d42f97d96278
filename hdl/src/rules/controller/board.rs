//! The controller with a board's reset and lamps.

use super::{Blueprint, RuleController};
use crate::design::{Design, visit_ports};
use crate::prelude::*;
use crate::rules::Fault;

#[derive(LogicBlock)]
pub struct ControllerPins {
    pub clock: ClockIn,
    /// Active low.
    pub button: Bus<In, Bit>,
    pub inputs: Vec<Bus<In>>,
    pub on_off: Vec<Bus<Out, Bit>>,
    pub numeric: Vec<Bus<Out>>,
    pub strobes: Vec<Bus<Out, Bit>>,
    /// Bit 0: ready. Bit 1: a trigger was lost. Bits 2 to 5: the code of the latest fault. All but
    /// the first stay until reset.
    pub leds: Bus<Out>,

    power_on: PowerOnReset,
    controller: RuleController,
    lost: Register<Bit>,
    last_fault: Register,
    status: Bus<Local>,
    lit: Register,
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
            lost: Register::default(),
            last_fault: Register::new(4),
            status: Bus::new(1),
            lit: Register::new(8),
        }
    }
}

impl Logic for ControllerPins {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, lost, last_fault);
        clock!(self, clock, power_on, controller, lit);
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

        for g in 0..self.controller.overruns.len() {
            if self.controller.overruns[g].val().get_bit(0) {
                self.lost.d.next = true;
            }
        }
        if self.controller.finished.val() && (self.controller.fault.val() != Fault::None) {
            self.last_fault.d.next = self.controller.fault.val().into();
        }
        if self.power_on.reset.val() {
            self.lost.d.next = false;
            self.last_fault.d.next = 0.into();
        }
        self.status.next = self.controller.ready.val().into();
        if self.lost.q.val() {
            self.lit.d.next = (self.last_fault.q.val() << 2) | 2 | self.status.val();
        } else {
            self.lit.d.next = (self.last_fault.q.val() << 2) | self.status.val();
        }
        self.leds.next = self.lit.q.val();
    }
}

impl Design for ControllerPins {
    fn clock(&mut self) -> &mut ClockIn {
        &mut self.clock
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Pin)) {
        visit_ports!(self, visit: button, inputs, on_off, numeric, strobes, leds);
    }

    fn highlights(&self) -> Vec<String> {
        crate::ports(self).into_iter().map(|port| port.name.replace('$', "_")).collect()
    }
}
