//! What a wire carries.

use crate::ladder::{Operand, Type, Wire};

/// What an output carries. `enable` is the EN of its block, without which no variable takes it.
#[derive(Clone, Copy)]
pub enum Flow {
    Power {
        wire: Wire,
        enable: Wire,
    },
    /// A variable or a literal, which is read by whatever takes it.
    Value(Operand),
    /// The result of a function, or the ET or CV of a block.
    Result {
        element: usize,
        kind: Type,
        enable: Wire,
    },
    /// Comes from something that was refused.
    Unknown,
}

impl Flow {
    pub fn power(wire: Wire) -> Self {
        Flow::Power { wire, enable: Wire::Rail }
    }
}
