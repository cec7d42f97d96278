//! Instructions whose cells have no addresses yet.

use rulefab_hdl::ladder::{Op, Source};
use rulefab_lang::ladder::{MILLISECOND, Type};

use super::part::Point;

/// After a number is stored, so many instructions read what was there before.
const STORE_LATENCY: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    Zero,
    /// The core's own cells, from 0.
    Own(usize),
    Linked(Point),
    /// No cells: the two other sources of a bit, and a number in the instruction.
    Stack,
    Sign,
    Literal(usize),
}

/// A cell holds a TIME in milliseconds, so the sum or difference of two always fits its 32 bits.
pub fn in_a_cell(value: i64, kind: Type) -> i32 {
    (if kind == Type::Time { value / MILLISECOND as i64 } else { value }) as i32
}

/// A cell as an instruction names it: plain, or inverted.
#[derive(Clone, Copy, Debug)]
pub struct CellRef {
    pub cell: Cell,
    pub inverts: bool,
}

pub const TRUE: CellRef = CellRef { cell: Cell::Zero, inverts: true };

impl From<Cell> for CellRef {
    fn from(cell: Cell) -> Self {
        Self { cell, inverts: false }
    }
}

impl std::ops::Not for Cell {
    type Output = CellRef;

    fn not(self) -> CellRef {
        CellRef { cell: self, inverts: true }
    }
}

/// An instruction before its cell has an address.
#[derive(Clone, Copy, Debug)]
pub struct SymbolicInstruction {
    pub op: Op,
    pub operand: CellRef,
    pub sends: bool,
    /// The number of a check, whose operand is the sign.
    pub check: Option<usize>,
}

impl SymbolicInstruction {
    pub fn internal_source(&self) -> Option<Source> {
        match self.operand.cell {
            Cell::Stack => Some(Source::Stack),
            Cell::Sign => Some(Source::Sign),
            _ => None,
        }
    }
}

#[derive(Clone, Default)]
pub struct Code {
    pub instructions: Vec<SymbolicInstruction>,
}

macro_rules! verbs {
    ($($name:ident: $op:ident),*) => {
        $(pub fn $name(&mut self, operand: impl Into<CellRef>) -> &mut Self {
            self.push(Op::$op, operand)
        })*
    };
}

impl Code {
    /// Avoids a read-after-write hazard: waits for a number that has just been stored.
    pub fn push(&mut self, op: Op, operand: impl Into<CellRef>) -> &mut Self {
        let operand = operand.into();
        let is_stale = |instructions: &[SymbolicInstruction]| {
            instructions
                .iter()
                .rev()
                .take(STORE_LATENCY)
                .any(|earlier| earlier.op == Op::Store && earlier.operand.cell == operand.cell)
        };
        while op != Op::Store && is_stale(&self.instructions) {
            self.push_even_if_stale(Op::Nop, Cell::Zero);
        }
        self.push_even_if_stale(op, operand)
    }

    pub fn push_even_if_stale(&mut self, op: Op, operand: impl Into<CellRef>) -> &mut Self {
        self.instructions.push(SymbolicInstruction {
            op,
            operand: operand.into(),
            sends: false,
            check: None,
        });
        self
    }

    verbs!(load: Load, and: And, or: Or, out: Out, save: Save, set: Set, reset: Reset, rise: Rise, fall: Fall);
    verbs!(guard: Guard, fetch: Fetch, plus: Add, minus: Sub, store: Store);

    /// Fails if the condition and `sign` are on.
    pub fn check(&mut self, sign: impl Into<CellRef>, number: usize) {
        self.instructions.push(SymbolicInstruction {
            op: Op::Check,
            operand: sign.into(),
            sends: false,
            check: Some(number),
        });
    }

    /// Needs the condition on.
    pub fn store_constant(&mut self, cell: Cell, value: i32) {
        self.fetch(Cell::Zero);
        for byte in value.to_be_bytes().into_iter().skip_while(|&byte| byte == 0) {
            self.push(Op::Byte, Cell::Literal(byte.into()));
        }
        self.store(cell);
    }

    /// The most conditions that ever wait on the stack to be joined.
    pub fn deepest_stack(&self) -> usize {
        let depths = self.instructions.iter().rev().scan(0_usize, |awaited, instruction| {
            *awaited += usize::from(instruction.operand.cell == Cell::Stack);
            *awaited = awaited.saturating_sub(usize::from(instruction.op == Op::Load));
            Some(*awaited)
        });
        depths.max().unwrap_or(0)
    }
}
