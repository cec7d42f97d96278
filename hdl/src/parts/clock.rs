//! The clock of a design made of [`Bus`]es.

use rust_hdl::prelude::*;

use super::{Bus, Carried};

pub type ClockIn = Bus<In, Level>;

/// Not rust-hdl's `Clock`, so that its blocks cannot be clocked from here by mistake: they would
/// see the edge late, after their inputs have changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Level(pub bool);

impl Synth for Level {
    const BITS: usize = 1;

    fn descriptor() -> TypeDescriptor {
        Clock::descriptor()
    }

    fn vcd(self) -> VCDValue {
        self.0.into()
    }

    fn verilog(self) -> VerilogLiteral {
        self.0.into()
    }
}

impl Carried for Level {
    const HAS_EDGES: bool = true;
}

impl ClockIn {
    #[inline]
    pub fn pos_edge(&self) -> bool {
        self.val().0 && !self.in_last_pass().0
    }
}
