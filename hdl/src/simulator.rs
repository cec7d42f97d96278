//! The native engine.

use crate::design::Design;
use crate::prelude::*;

/// Runs the Rust of a design, half a clock cycle at a time.
pub struct Simulator<D>(pub D);

impl<D: Design> Simulator<D> {
    /// Lowers the clock and drives the inputs. `values` has an entry for each port.
    pub fn fall(&mut self, values: &mut [u32]) {
        self.exchange(values);
        self.settle(false);
    }

    /// Raises the clock and reads the outputs.
    pub fn rise(&mut self, values: &mut [u32]) {
        self.settle(true);
        self.exchange(values);
    }

    /// As `fall` and then `rise`, with fewer passes: the clock is high for the first pass only, so
    /// it need not fall again, and the logic need only settle before the edge if an input has
    /// changed.
    pub fn pulse(&mut self, values: &mut [u32], inputs_have_changed: bool) {
        if inputs_have_changed {
            self.fall(values);
        }
        self.0.clock().next = Level(true);
        self.0.update_all();
        self.settle(false);
        self.exchange(values);
    }

    fn exchange(&mut self, values: &mut [u32]) {
        let mut values = values.iter_mut();
        self.0.each_port(&mut |pin| pin.exchange(values.next().expect("a value for each port")));
    }

    fn settle(&mut self, level: bool) {
        self.0.clock().next = Level(level);
        assert!(simulate(&mut self.0, 100), "the design has a combinational loop");
    }
}
