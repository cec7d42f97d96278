//! A row of registers.

use crate::prelude::*;

/// `q` is what `d` was so many cycles ago.
#[derive(LogicBlock)]
pub struct Delay<T: Carried = Word> {
    pub clock: ClockIn,
    pub d: Bus<In, T>,
    pub q: Bus<Out, T>,
    stages: Vec<Register<T>>,
}

impl<T: Carried> Delay<T> {
    pub fn new(width: usize, cycles: usize) -> Self {
        Self {
            clock: Bus::default(),
            d: Bus::new(width),
            q: Bus::new(width),
            stages: several(cycles, || Register::new(width)),
        }
    }

    /// For a flag or a state.
    pub fn by(cycles: usize) -> Self {
        Self::new(T::BITS, cycles)
    }
}

impl<T: Carried> Logic for Delay<T> {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.stages.len() {
            self.stages[i].clock.next = self.clock.val();
        }
        for i in 1..self.stages.len() {
            self.stages[i].d.next = self.stages[i - 1].q.val();
        }
        self.stages[0].d.next = self.d.val();
        for last in (self.stages.len() - 1)..self.stages.len() {
            self.q.next = self.stages[last].q.val();
        }
    }
}
