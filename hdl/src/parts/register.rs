//! rust-hdl's flip-flop, with a width chosen at run time.

use rust_hdl::prelude::*;

use super::{Bus, Carried, ClockIn, Word};

/// `q` is what `d` was at the last rising edge, and 0 at power-on. Works with `dff_setup!`.
#[derive(LogicBlock)]
pub struct Register<T: Carried = Word> {
    pub clock: ClockIn,
    pub d: Bus<In, T>,
    pub q: Bus<Out, T>,
}

impl<T: Carried> Register<T> {
    pub fn new(width: usize) -> Self {
        Self { clock: Bus::default(), d: Bus::new(width), q: Bus::new(width) }
    }
}

impl<T: Carried> Default for Register<T> {
    fn default() -> Self {
        Self::new(T::BITS)
    }
}

impl<T: Carried> Logic for Register<T> {
    #[inline]
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.q.next = self.d.val();
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        DFF::<T>::default().hdl()
    }
}
