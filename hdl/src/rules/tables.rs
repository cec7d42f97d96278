//! The words of the two program tables.

use super::Sizes;
use crate::prelude::*;

/// A compiled program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    /// The sweeps. Run in order by the scheduler, from address 0.
    pub sweeps: Vec<Sweep>,
    /// The join instructions. Run by the threads of the join units.
    pub instructions: Vec<JoinInstruction>,
}

// A host knows the tables by these numbers. Each join unit has its own instructions.
pub(super) const ROUTE_TABLE: usize = 0;
pub(super) const SWEEP_TABLE: usize = 1;
pub(super) const FIRST_INSTRUCTION_TABLE: usize = 2;

impl Image {
    pub fn tables(&self, sizes: &Sizes) -> Vec<TableImage> {
        let sweeps =
            TableImage { number: SWEEP_TABLE, words: SweepWord::new(sizes).image(&self.sweeps) };
        let instructions = InstructionWord::new(sizes).image(&self.instructions);
        let units = (FIRST_INSTRUCTION_TABLE..)
            .take(sizes.join_units)
            .map(|number| TableImage { number, words: instructions.clone() });
        [sweeps].into_iter().chain(units).collect()
    }
}

impl Sizes {
    /// How many iCE40 block RAMs the tables take.
    pub fn block_rams(&self) -> usize {
        let table = |width, address_bits: usize| block_rams(width, 1 << address_bits);
        let linked = |bits| table(self.linked_row(bits).iter().sum(), bits);
        let unit = table(InstructionWord::new(self).width(), self.instruction_bits())
            + table(self.row_bits(), self.bucket_bits())
            + linked(self.row_bits());
        self.join_units * unit
            + table(SweepWord::new(self).width(), self.sweep_bits())
            + 2 * table(self.fact_bits(), self.list_bits())
            + linked(self.fact_bits())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState, strum::FromRepr)]
pub enum ScanOp {
    /// Ends the decision.
    Finish,
    /// Starts a thread at instruction `target` for each fact of `list` that holds the constants.
    All,
    /// The same for the facts of the last round only: the delta of semi-naive evaluation.
    New,
    /// Starts one thread at instruction `target`, with the constants as its fact.
    Fact,
    /// Sends each fact of `list` to the result port, as relation `target`.
    Report,
    /// Waits until all threads have ended. Begins a first round, to which all facts are new.
    Wait,
    /// Begins another round at sweep `target` if this one stored a fact; else the same as `Wait`.
    Repeat,
    /// Waits, then says that all conclusions are stored.
    Settle,
    /// Waits, then goes on at sweep `target`.
    Jump,
    /// Waits, then takes more facts from the fact port, up to an end beat.
    Ask,
}

impl Carried for ScanOp {}

/// A sweep.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sweep {
    pub op: ScanOp,
    /// Lists count from 1.
    pub list: usize,
    pub target: usize,
    pub constants: Vec<Option<u32>>,
}

/// After an instruction a thread goes *on* to the next one, or backtracks: it goes *back* to its
/// latest choice point, and ends when it has none. If a result is out of range, the thread jumps to
/// the *handler*, which is instruction `base`. Where that is 0, the decision ends in a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState, strum::FromRepr)]
pub enum StepOp {
    /// Column 0 tests and binds operand 1: on if it is accepted, else back.
    Copy,
    /// The same with the sum of operands 1 and 2.
    Add,
    /// The same with their difference.
    Subtract,
    /// Binds their product, a bit in each pass. Operand 0 must be the lane that it binds.
    Multiply,
    /// On for each row of the index that the columns accept.
    Each,
    /// On if there is such a row.
    Exists,
    /// On if there is none.
    Absent,
    /// Back if the index holds the operands as a row; else stores them, and on.
    Conclude,
    /// Stores the operands, and on.
    Append,
    /// On, with instruction `base` as a choice point to go back to.
    Fork,
    /// On if operand 1 is 0; anything else counts as out of range.
    Check,
}

impl Carried for StepOp {}

/// A join instruction.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct JoinInstruction {
    pub op: StepOp,
    /// Go back rather than on.
    pub last: bool,
    /// The first bucket of the index, a multiple of its size; or else an instruction.
    pub base: usize,
    /// The index has 2 to the power of this buckets.
    pub hash_bits: usize,
    /// The list that a stored row also joins, or 0.
    pub list: usize,
    pub columns: Vec<Column>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Column {
    pub operand: ColumnSource,
    /// Whether the operand is part of the index's key.
    pub hashed: bool,
    pub accept: Accept,
    /// The lane that takes the row's value.
    pub bind: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnSource {
    Lane(usize),
    Constant(u32),
}

impl Default for ColumnSource {
    fn default() -> Self {
        ColumnSource::Constant(0)
    }
}

/// How the row's value may compare with the operand. The default accepts any value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Accept {
    pub not_less: bool,
    pub not_equal: bool,
    pub not_greater: bool,
}

fn word(number: usize) -> Word {
    Word(number as u32)
}

#[derive(Clone, LogicBlock)]
pub struct SweepWord {
    pub op: Bus<Out, ScanOp>,
    pub list: Bus<Out>,
    pub target: Bus<Out>,
    pub fixed: Vec<Bus<Out, Bit>>,
    pub constant: Vec<Bus<Out>>,
}

impl SweepWord {
    pub fn new(sizes: &Sizes) -> Self {
        Self {
            op: Bus::default(),
            list: Bus::new(sizes.list_bits()),
            target: Bus::new(sizes.target_bits()),
            fixed: several(sizes.arity, Bus::default),
            constant: several(sizes.arity, || Bus::new(sizes.constant_bits)),
        }
    }
}

impl TableWord for SweepWord {
    type Entry = Sweep;

    fn present(&mut self, sweep: &Sweep) {
        self.op.next = sweep.op;
        self.list.next = word(sweep.list);
        self.target.next = word(sweep.target);
        for i in 0..self.fixed.len() {
            let constant = sweep.constants.get(i).copied().flatten();
            self.fixed[i].next = constant.is_some();
            self.constant[i].next = Word(constant.unwrap_or(0));
        }
    }
}

#[derive(Clone, LogicBlock)]
pub struct InstructionWord {
    pub op: Bus<Out, StepOp>,
    pub last: Bus<Out, Bit>,
    pub base: Bus<Out>,
    pub hash_bits: Bus<Out>,
    pub list: Bus<Out>,
    pub is_constant: Vec<Bus<Out, Bit>>,
    pub operand: Vec<Bus<Out>>,
    pub hashed: Vec<Bus<Out, Bit>>,
    /// From bit 0: refuse a value that is less, equal, greater.
    pub refuse: Vec<Bus<Out>>,
    /// The lane plus 1, or 0.
    pub binds: Vec<Bus<Out>>,
}

impl InstructionWord {
    pub fn new(sizes: &Sizes) -> Self {
        let each = |width| several(sizes.columns, || Bus::new(width));
        Self {
            op: Bus::default(),
            last: Bus::default(),
            base: Bus::new(sizes.base_bits()),
            hash_bits: Bus::new(bits_for(sizes.bucket_bits())),
            list: Bus::new(sizes.list_bits()),
            is_constant: several(sizes.columns, Bus::default),
            operand: each(sizes.operand_bits()),
            hashed: several(sizes.columns, Bus::default),
            refuse: each(3),
            binds: each(bits_for(sizes.lanes)),
        }
    }
}

impl TableWord for InstructionWord {
    type Entry = JoinInstruction;

    fn present(&mut self, instruction: &JoinInstruction) {
        self.op.next = instruction.op;
        self.last.next = instruction.last;
        self.base.next = word(instruction.base);
        self.hash_bits.next = word(instruction.hash_bits);
        self.list.next = word(instruction.list);
        for i in 0..self.operand.len() {
            let Column { operand, hashed, accept, bind } =
                instruction.columns.get(i).copied().unwrap_or_default();
            (self.is_constant[i].next, self.operand[i].next) = match operand {
                ColumnSource::Lane(lane) => (false, word(lane)),
                ColumnSource::Constant(value) => (true, Word(value)),
            };
            self.hashed[i].next = hashed;
            let refuse = [accept.not_less, accept.not_equal, accept.not_greater].map(u32::from);
            self.refuse[i].next = Word(refuse[0] | refuse[1] << 1 | refuse[2] << 2);
            self.binds[i].next = word(bind.map_or(0, |lane| lane + 1));
        }
    }
}

driven_by_table!(SweepWord: op as ScanOp, list, target; fixed, constant);
driven_by_table!(InstructionWord: op as StepOp, last, base, hash_bits, list; is_constant, operand, hashed, refuse, binds);
