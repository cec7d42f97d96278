//! Everything that synthesis fixes. Any program and facts that fit run on the same hardware.

use crate::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Sizes {
    pub join_units: usize,
    /// Values are two's complement numbers of this width.
    pub value_bits: usize,
    /// The width of a constant in a table word. Constants are not sign-extended.
    pub constant_bits: usize,
    /// Values in a fact.
    pub arity: usize,
    /// Operands in a join instruction: at least 2 and the arity, and 3 for arithmetic.
    pub columns: usize,
    /// Variables that a thread holds at once: at least the arity.
    pub lanes: usize,
    /// Choice points: unfinished searches that a thread can go back to.
    pub choices: usize,
    /// Rows of all indexes together.
    pub rows: usize,
    /// Hash buckets of all indexes together.
    pub buckets: usize,
    /// Facts of all lists together.
    pub facts: usize,
    /// Relations that the matcher can stream.
    pub lists: usize,
    /// Words of the table of join instructions.
    pub steps: usize,
    /// Words of the sweep table.
    pub scans: usize,
    /// Rounds after which a recursion is taken never to settle.
    pub rounds: usize,
    pub arithmetic: bool,
}

impl Sizes {
    /// Address 0 means "none", and the address after the last row takes the write that overflows.
    pub const RESERVED_ROWS: usize = 2;

    pub(super) fn row_bits(&self) -> usize {
        bits_for(self.rows + 1)
    }

    pub(super) fn fact_bits(&self) -> usize {
        bits_for(self.facts + 1)
    }

    pub(super) fn bucket_bits(&self) -> usize {
        bits_for(self.buckets - 1)
    }

    pub(super) fn list_bits(&self) -> usize {
        bits_for(self.lists)
    }

    /// Buckets and lists are emptied side by side, one of each in a cycle.
    pub fn clear_cycles(&self) -> usize {
        self.buckets.max(self.lists + 1)
    }

    pub(super) fn clear_bits(&self) -> usize {
        bits_for(self.clear_cycles() - 1)
    }

    pub(super) fn instruction_bits(&self) -> usize {
        bits_for(self.steps - 1)
    }

    pub(super) fn sweep_bits(&self) -> usize {
        bits_for(self.scans - 1)
    }

    /// A lane number, or a constant.
    pub(super) fn operand_bits(&self) -> usize {
        self.constant_bits.max(bits_for(self.lanes - 1))
    }

    /// A bucket, or the join instruction that a fork leads to.
    pub(super) fn base_bits(&self) -> usize {
        self.bucket_bits().max(self.instruction_bits())
    }

    /// Where a join instruction goes on: a row, the join instruction that a fork leads to, or a bit
    /// of a factor.
    pub(super) fn cursor_bits(&self) -> usize {
        self.row_bits().max(self.instruction_bits()).max(bits_for(self.value_bits))
    }

    /// The join instruction or the sweep that a sweep leads to, or the list that it reports.
    pub fn target_bits(&self) -> usize {
        self.instruction_bits().max(self.sweep_bits()).max(self.list_bits())
    }

    /// A link, then the values.
    pub(super) fn linked_row(&self, link_bits: usize) -> Vec<usize> {
        [vec![link_bits], vec![self.value_bits; self.arity]].concat()
    }

    pub(super) fn values<D: Direction>(&self, count: usize) -> Vec<Bus<D>> {
        several(count, || Bus::new(self.value_bits))
    }

    pub(super) fn sign(&self) -> Constant<Word> {
        constant(1 << (self.value_bits - 1))
    }
}
