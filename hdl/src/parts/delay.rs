//! A row of registers.

use rust_hdl::prelude::*;

use super::{Bus, Carried, ClockIn, Register, Word, several};

/// `q` is what `d` was so many cycles ago.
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

    /// For a bit or a state.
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

// Written out to shift the stages in one go. Most of a join unit is delays, and running the kernel
// would cost the native engine a pass more in each cycle.
impl<T: Carried> Block for Delay<T> {
    fn connect_all(&mut self) {
        self.connect();
        self.stages.connect_all();
    }

    #[inline]
    fn update_all(&mut self) {
        if self.clock.pos_edge() {
            let shift =
                |value, stage: &mut Register<T>| std::mem::replace(&mut stage.q.next, value);
            self.stages.iter_mut().fold(self.d.val(), shift);
            self.q.next = self.stages[self.stages.len() - 1].q.val();
        }
        self.clock.update_all();
        self.q.update_all();
    }

    #[inline]
    fn has_changed(&self) -> bool {
        self.q.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_scope(name, self);
        self.clock.accept("clock", probe);
        self.d.accept("d", probe);
        self.q.accept("q", probe);
        self.stages.accept("stages", probe);
        probe.visit_end_scope(name, self);
    }
}
