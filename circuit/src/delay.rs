//! How long each operation takes in lookup tables and carry chains. Times are in picoseconds.

use crate::graph::{Circuit, Node};
use crate::operation::{Operation, Sign};

/// Inputs of a lookup table.
pub(crate) const TABLE_INPUTS: usize = 4;

const BITS_OF_A_LARGE_CIRCUIT: u32 = 2500;

/// A chip and its clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delays {
    /// What a clock cycle leaves for logic, after the registers at both ends.
    pub cycle: u32,
    /// A lookup table with the routing to it.
    pub table: u32,
    /// One bit of a carry chain.
    pub carry: u32,
}

impl Delays {
    /// A large circuit spreads over the chip, and its wires are longer.
    pub(crate) fn for_size_of(self, circuit: &Circuit) -> Self {
        let working = circuit
            .nodes
            .iter()
            .filter(|node| !node.operands.is_empty() && !node.operation.is_wiring());
        let is_large = working.map(|node| node.width).sum::<u32>() > BITS_OF_A_LARGE_CIRCUIT;
        Self { table: if is_large { self.table * 5 / 4 } else { self.table }, ..self }
    }

    /// Of a node that works within one cycle, and shares no table with its neighbours.
    pub(crate) fn of(self, circuit: &Circuit, node: &Node) -> u32 {
        use Operation::*;
        let is_variable = |operand: &&_| circuit.constant(**operand).is_none();
        let variables = node.operands.iter().filter(is_variable).count() as u32;
        let operand_width = node.operands.last().map_or(0, |&last| circuit.width(last));
        match node.operation {
            Slice(_) | Extend(_) | Concat | Constant(_) | Input(_) | Register(_) => 0,
            And | Or if variables == 1 => 0,
            Equal => self.table * tree_levels(variables * operand_width),
            Add | Subtract | Less(_) => self.of_chain(node.operation, operand_width),
            // The condition goes to every bit, and often through the registers' slow enable.
            Select if node.width > 4 => self.table * 3 / 2,
            _ => self.table,
        }
    }

    pub(crate) fn of_chain(self, operation: Operation, width: u32) -> u32 {
        // One inverts an operand, and one allows for the signs.
        let tables = match operation {
            Operation::Add => 0,
            Operation::Less(Sign::Signed) => 2,
            _ => 1,
        };
        tables * self.table + self.table * 5 / 4 + self.carry * width
    }
}

/// Of the tables that bring so many bits down to one.
fn tree_levels(bits: u32) -> u32 {
    (bits.max(2) - 1).ilog(TABLE_INPUTS as u32) + 1
}

/// A node that has a unit or a port of its own, and takes several cycles.
pub(crate) fn is_slow(node: &Node) -> bool {
    use Operation::*;
    matches!(node.operation, Multiply | Divide | Remainder | Read(_))
}
