//! Turns every output pin off, unless all is well.

use crate::design::design;
use crate::prelude::*;

/// It has no register, so it adds no cycle to any worst case.
#[derive(LogicBlock)]
pub struct OutputGate {
    pub clock: ClockIn,
    /// While it is low, every pin is 0, from the same cycle on.
    pub is_open: Bus<In, Bit>,
    /// The output signals, as the controllers drive them.
    pub lines: Vec<Bus<In>>,
    /// Each is its signal, in the same cycle, while `is_open`.
    pub pins: Vec<Bus<Out>>,
}

impl OutputGate {
    pub fn new(widths: &[usize]) -> Self {
        Self {
            clock: Bus::default(),
            is_open: Bus::default(),
            lines: widths.iter().map(|&width| Bus::new(width)).collect(),
            pins: widths.iter().map(|&width| Bus::new(width)).collect(),
        }
    }
}

impl Logic for OutputGate {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.pins.len() {
            self.pins[i].next = 0.into();
            if self.is_open.val() {
                self.pins[i].next = self.lines[i].val();
            }
        }
    }
}

design!(OutputGate: is_open, lines, pins);
