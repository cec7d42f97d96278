//! Cut enumeration: the sets of a few earlier bits of which a gate is a function.

use arrayvec::ArrayVec;

use crate::graph::{Node, Value};
use crate::operation::Operation;

/// The truth table of each of six variables by itself.
pub(crate) const VARIABLES: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

pub(crate) type Leaves = ArrayVec<Value, { VARIABLES.len() }>;

#[derive(Clone, Debug)]
pub(crate) struct Cut {
    /// In order. Each is the variable of its position.
    pub leaves: Leaves,
    pub table: u64,
}

impl Cut {
    fn of_leaf(leaf: Value) -> Self {
        Self { leaves: Leaves::from_iter([leaf]), table: VARIABLES[0] }
    }

    /// The same function over more leaves.
    fn table_over(&self, leaves: &[Value]) -> u64 {
        let mut variables = [0; VARIABLES.len()];
        for (variable, leaf) in variables.iter_mut().zip(&self.leaves) {
            *variable = VARIABLES[leaves.binary_search(leaf).expect("the leaves are merged")];
        }
        composed(self.table, &variables[..self.leaves.len()])
    }
}

/// By Shannon expansion on the last variable.
fn composed(table: u64, variables: &[u64]) -> u64 {
    let Some((&last, rest)) = variables.split_last() else { return (table & 1).wrapping_neg() };
    !last & composed(table, rest) | last & composed(table >> (1 << rest.len()), rest)
}

/// Each operand is a leaf itself, or stands for one of its own cuts, as `cuts_of` gives them.
pub(crate) fn cuts_of_gate<'a>(
    gate: &Node,
    most_leaves: usize,
    cuts_of: impl Fn(Value) -> &'a [Cut],
) -> Vec<Cut> {
    let alone: Vec<Cut> = gate.operands.iter().map(|&operand| Cut::of_leaf(operand)).collect();
    let mut choices: Vec<Choice> = vec![Choice::default()];
    for (&operand, alone) in gate.operands.iter().zip(&alone) {
        let offered = || [alone].into_iter().chain(cuts_of(operand));
        let extended =
            choices.iter().flat_map(|choice| offered().filter_map(|cut| choice.with(cut)));
        choices = extended.filter(|choice| choice.leaves.len() <= most_leaves).collect();
        choices.sort_by(|a, b| a.leaves.cmp(&b.leaves));
        choices.dedup_by(|a, b| a.leaves == b.leaves);
    }
    choices.into_iter().map(|choice| choice.into_cut(gate.operation)).collect()
}

/// A cut for each operand so far.
#[derive(Default)]
struct Choice<'a> {
    leaves: Leaves,
    cuts: ArrayVec<&'a Cut, 3>,
}

impl<'a> Choice<'a> {
    /// `None` if that makes more leaves than a truth table has variables.
    fn with(&self, cut: &'a Cut) -> Option<Self> {
        let mut leaves = self.leaves.clone();
        for &leaf in &cut.leaves {
            if let Err(position) = leaves.binary_search(&leaf) {
                leaves.try_insert(position, leaf).ok()?;
            }
        }
        Some(Self { leaves, cuts: self.cuts.iter().copied().chain([cut]).collect() })
    }

    fn into_cut(self, operation: Operation) -> Cut {
        let operand = |index: usize| self.cuts[index].table_over(&self.leaves);
        let table = match operation {
            Operation::Not => !operand(0),
            Operation::And => operand(0) & operand(1),
            Operation::Or => operand(0) | operand(1),
            Operation::Xor => operand(0) ^ operand(1),
            _ => operand(0) & operand(1) | !operand(0) & operand(2),
        };
        Cut { leaves: self.leaves, table }
    }
}
