//! Finds the coils that a scan has turned on, for the flag writes that they command.

use crate::design::design;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Rises {
    pub clock: ClockIn,
    /// The coils, from the output terminals. One that is on at power-on has risen.
    pub inputs: Vec<Bus<In, Bit>>,
    /// High in the first cycle in which its coil is on.
    pub risen: Vec<Bus<Out, Bit>>,

    before: Vec<Register<Bit>>,
}

impl Rises {
    pub fn new(coils: usize) -> Self {
        Self {
            clock: Bus::default(),
            inputs: several(coils, Bus::default),
            risen: several(coils, Bus::default),
            before: several(coils, Register::default),
        }
    }
}

impl Logic for Rises {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.inputs.len() {
            self.before[i].clock.next = self.clock.val();
            self.before[i].d.next = self.inputs[i].val();
            self.risen[i].next = self.inputs[i].val() && !self.before[i].q.val();
        }
    }
}

design!(Rises: inputs, risen);
