//! Passes that make a circuit smaller. Each keeps its ports, and their values step for step.

mod narrow;
mod prune;
mod range;
mod registers;

pub(crate) use narrow::narrow;
pub(crate) use prune::prune;
pub(crate) use registers::merge_registers;

use crate::graph::Circuit;

impl Circuit {
    /// Folds constants, shares equal terms and registers, and drops what nothing needs.
    pub fn simplified(&self) -> Circuit {
        let mut circuit = prune(self);
        loop {
            let merged = prune(&merge_registers(&circuit));
            if merged.registers.len() == circuit.registers.len() {
                return merged;
            }
            circuit = merged;
        }
    }

    /// Simplified, and with each word only as wide as its values need.
    pub fn optimised(&self) -> Circuit {
        narrow(&self.simplified()).simplified()
    }
}
