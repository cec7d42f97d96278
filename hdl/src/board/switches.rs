//! Reads switches that have no pull-down resistor, which the iCE40 lacks too.

use crate::design::design;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Switches {
    pub clock: ClockIn,
    /// High for one cycle in 16, in which the pins are to be driven low.
    pub discharges: Bus<Out, Bit>,
    /// May change at any time. A pulse that is shorter than 16 cycles may be missed.
    pub pins: Vec<Bus<In>>,
    /// As the pins were half way between two discharges, at most [`Switches::LONGEST_DELAY`] late.
    pub levels: Vec<Bus<Out>>,

    /// Only if `pins` lag: the cycle that starts a discharge, in the place of cycle 0.
    early_start: Vec<Constant<Word>>,
    cycle: Register,
    is_driven: Register<Bit>,
    caught: Vec<Register>,
    kept: Vec<Register>,
}

impl Switches {
    /// A pin that has just missed its turn waits 16 cycles to be caught, and one to be kept.
    pub const LONGEST_DELAY: usize = 16 + 1;

    /// `pins` are `lag` cycles behind the chip's own, which is less than 16.
    pub fn new(widths: &[usize], lag: usize) -> Self {
        let registers = || widths.iter().map(|&width| Register::new(width)).collect();
        Self {
            clock: Bus::default(),
            discharges: Bus::default(),
            pins: widths.iter().map(|&width| Bus::new(width)).collect(),
            levels: widths.iter().map(|&width| Bus::new(width)).collect(),
            early_start: Vec::from_iter((lag > 0).then(|| constant(16 - lag))),
            cycle: Register::new(4),
            is_driven: Register::default(),
            caught: registers(),
            kept: registers(),
        }
    }
}

impl Logic for Switches {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, cycle, is_driven);
        self.cycle.d.next = self.cycle.q.val() + 1;
        self.is_driven.d.next = !self.cycle.q.val().any();
        for i in 0..self.early_start.len() {
            self.is_driven.d.next = self.cycle.q.val() == self.early_start[i].val();
        }
        self.discharges.next = self.is_driven.q.val();
        for i in 0..self.pins.len() {
            self.caught[i].clock.next = self.clock.val();
            self.kept[i].clock.next = self.clock.val();
            self.caught[i].d.next = self.pins[i].val();
            self.kept[i].d.next = self.kept[i].q.val();
            if self.cycle.q.val() == 10.into() {
                self.kept[i].d.next = self.caught[i].q.val();
            }
            self.levels[i].next = self.kept[i].q.val();
        }
    }
}

design!(Switches: discharges, pins, levels);
