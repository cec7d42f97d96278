//! The words of a scan core's instruction table.

use super::{BITS_IN_A_SLOT, NUMBER_BITS};
use crate::prelude::*;

/// Everything that synthesis fixes about a core.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct ScanCoreSizes {
    pub instructions: usize,
    pub cells: usize,
    /// The width of an instruction's `cell`, which some use for other things.
    pub operand_bits: usize,
    /// The conditions that it holds below the current one.
    pub stack: usize,
    pub has_numbers: bool,
    /// What it sends after each scan.
    pub sent_bits: usize,
    pub sent_numbers: usize,
}

impl ScanCoreSizes {
    pub(super) fn instruction_bits(&self) -> usize {
        bits_for(self.instructions - 1)
    }

    pub(super) fn address_bits(&self) -> usize {
        bits_for(self.cells - 1)
    }

    pub(super) fn cell_bits(&self) -> usize {
        if self.has_numbers { NUMBER_BITS } else { BITS_IN_A_SLOT }
    }

    pub fn sent_slots(&self) -> usize {
        self.sent_bits.div_ceil(BITS_IN_A_SLOT) + self.sent_numbers
    }

    pub fn table(&self, instructions: &[Instruction]) -> TableImage {
        TableImage { number: 0, words: InstructionWord::new(self).image(instructions) }
    }

    pub fn block_rams(&self) -> usize {
        block_rams(InstructionWord::new(self).width(), 1 << self.instruction_bits())
            + block_rams(self.cell_bits(), 1 << self.address_bits())
    }
}

/// There is a condition on a stack, a guard, and one number. Nothing but `Save` is written while
/// the guard is off, so a scan always takes the same time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState, strum::FromRepr)]
pub enum Op {
    Nop,
    /// Ends the scan. The next begins at the instruction in `cell`.
    End,
    /// The guard takes the operand.
    Guard,
    /// A fault, with the number in `cell`, if the condition and the operand are on.
    Check,
    Load,
    And,
    Or,
    Xor,
    // These write bit 0 of a cell, which the next instruction may read.
    Out,
    Save,
    Set,
    Reset,
    /// The condition becomes its edge against the bit, and the bit what the condition was.
    Rise,
    Fall,
    /// Writes the number if the condition is on. The next three instructions must not read it.
    Store,
    /// Puts the number in the outbox.
    Send,
    // These change the number.
    Fetch,
    Add,
    Sub,
    Mask,
    Merge,
    Flip,
    /// Shifts the low byte of `cell` in.
    Byte,
}

impl Carried for Op {}

impl Op {
    pub fn writes_bit(self) -> bool {
        matches!(self, Op::Out | Op::Save | Op::Set | Op::Reset | Op::Rise | Op::Fall)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// That bit of the cell.
    Bit(usize),
    /// The condition before the current one, which leaves the stack.
    Stack,
    /// Whether the number is negative.
    Sign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub op: Op,
    /// The operand, or what `Out` writes.
    pub inverts: bool,
    /// The bit that it writes also goes to the outbox.
    pub sends: bool,
    pub source: Source,
    pub cell: usize,
}

impl Default for Instruction {
    fn default() -> Self {
        Self { op: Op::Nop, inverts: false, sends: false, source: Source::Bit(0), cell: 0 }
    }
}

#[derive(Clone, LogicBlock)]
pub struct InstructionWord {
    pub op: Bus<Out, Op>,
    pub inverts: Bus<Out, Bit>,
    pub sends: Bus<Out, Bit>,
    /// The source is no bit of a cell: `place` is 0 for the stack, and 1 for the sign.
    pub internal: Bus<Out, Bit>,
    pub place: Bus<Out>,
    pub operand: Bus<Out>,
}

impl InstructionWord {
    pub fn new(sizes: &ScanCoreSizes) -> Self {
        Self {
            op: Bus::default(),
            inverts: Bus::default(),
            sends: Bus::default(),
            internal: Bus::default(),
            place: Bus::new(bits_for(BITS_IN_A_SLOT - 1)),
            operand: Bus::new(sizes.operand_bits),
        }
    }
}

impl TableWord for InstructionWord {
    type Entry = Instruction;

    fn present(&mut self, instruction: &Instruction) {
        self.op.next = instruction.op;
        self.inverts.next = instruction.inverts;
        self.sends.next = instruction.sends;
        (self.internal.next, self.place.next) = match instruction.source {
            Source::Bit(place) => (false, Word(place as u32)),
            Source::Stack => (true, Word(0)),
            Source::Sign => (true, Word(1)),
        };
        self.operand.next = Word(instruction.cell as u32);
    }
}

driven_by_table!(InstructionWord: op as Op, inverts, sends, internal, place, operand;);
