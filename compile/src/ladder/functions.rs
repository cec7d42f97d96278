//! The instructions for MOVE, arithmetic and comparisons. The condition is their EN.

use rulefab_hdl::ladder::Op;
use rulefab_lang::Span;
use rulefab_lang::ladder::{Comparison, Function, Operand, Type, VariableId};

use super::code::{Cell, CellRef, in_a_cell};
use super::coder::{Coder, Use};

/// The least and the greatest that a number can be. Interval arithmetic on these shows which range
/// checks can be left out.
#[derive(Clone, Copy)]
pub struct Bounds {
    least: i64,
    greatest: i64,
}

impl Bounds {
    pub fn exactly(value: i32) -> Self {
        Self { least: value.into(), greatest: value.into() }
    }
}

pub fn bounds_of(kind: Type) -> Bounds {
    let (least, greatest) = kind.range().into_inner();
    Bounds { least: in_a_cell(least, kind).into(), greatest: in_a_cell(greatest, kind).into() }
}

impl Coder<'_> {
    pub fn bounds(&self, operand: Operand) -> Bounds {
        self.constant(operand).map_or(bounds_of(operand.kind(self.ladder)), Bounds::exactly)
    }

    pub fn function(
        &mut self,
        function: Function,
        operands: &[Operand],
        results: &[VariableId],
        span: Span,
    ) {
        let op = match function {
            Function::Compare(comparison) => {
                for pair in operands.windows(2) {
                    self.compare(comparison, pair[0], pair[1]);
                }
                return;
            }
            Function::Move => Op::Fetch,
            Function::Add => Op::Add,
            Function::Sub => Op::Sub,
            Function::And => Op::Mask,
            Function::Or => Op::Merge,
            Function::Xor => Op::Flip,
        };
        let first = self.operand(operands[0]);
        let mut bounds = self.bounds(operands[0]);
        self.code.fetch(first);
        for &operand in &operands[1..] {
            let cell = self.operand(operand);
            let other = self.bounds(operand);
            self.code.push(op, cell);
            bounds = match function {
                Function::Add => Bounds {
                    least: bounds.least + other.least,
                    greatest: bounds.greatest + other.greatest,
                },
                Function::Sub => Bounds {
                    least: bounds.least - other.greatest,
                    greatest: bounds.greatest - other.least,
                },
                _ => bitwise(bounds, other),
            };
            // A third TIME could take a sum past 32 bits.
            if operand.kind(self.ladder) == Type::Time {
                bounds = self.check_range(bounds, Type::Time, span);
            }
        }
        self.store_results(bounds, results, span);
    }

    pub fn store_results(&mut self, mut bounds: Bounds, results: &[VariableId], span: Span) {
        for &result in results {
            bounds = self.check_range(bounds, self.ladder.variables[result].kind, span);
            let cell = self.cell(Use::Variable(result));
            self.code.store(cell);
        }
    }

    /// Leaves the number as it is. An end that it cannot pass is not checked.
    pub fn check_range(&mut self, bounds: Bounds, kind: Type, span: Span) -> Bounds {
        let Bounds { least, greatest } = bounds_of(kind);
        let ends = [
            (bounds.least < least, least, Cell::Sign.into()),
            (bounds.greatest > greatest, greatest + 1, !Cell::Sign),
        ];
        for (_, limit, sign) in ends.into_iter().filter(|&(may_pass, ..)| may_pass) {
            let limit = self.cell(Use::Constant(limit as i32));
            if limit != Cell::Zero {
                self.code.minus(limit);
            }
            self.code.check(sign, self.checks.len());
            if limit != Cell::Zero {
                self.code.plus(limit);
            }
            self.checks.push(span);
        }
        Bounds { least: bounds.least.max(least), greatest: bounds.greatest.min(greatest) }
    }

    fn compare(&mut self, comparison: Comparison, left: Operand, right: Operand) {
        let swaps = matches!(comparison, Comparison::Gt | Comparison::Le);
        let [left, right] =
            if swaps { [right, left] } else { [left, right] }.map(|side| self.operand(side));
        self.code.fetch(left).minus(right);
        match comparison {
            Comparison::Lt | Comparison::Gt => _ = self.code.and(Cell::Sign),
            Comparison::Ge | Comparison::Le => _ = self.code.and(!Cell::Sign),
            Comparison::Eq | Comparison::Ne => {
                // The difference is 0 if taking 1 from it makes it negative.
                let one = self.cell(Use::Constant(1));
                self.code.load(Cell::Sign).minus(one);
                let differs = comparison == Comparison::Ne;
                self.code
                    .push(Op::Xor, CellRef { cell: Cell::Sign, inverts: differs })
                    .and(Cell::Stack);
            }
        }
    }
}

/// The result needs no more bits than the wider operand, and no sign unless one has it.
fn bitwise(a: Bounds, b: Bounds) -> Bounds {
    let magnitude =
        [a.greatest, b.greatest, -1 - a.least, -1 - b.least].into_iter().fold(0, i64::max) as u64;
    let limit = (magnitude + 1).next_power_of_two() as i64;
    Bounds { least: if a.least.min(b.least) < 0 { -limit } else { 0 }, greatest: limit - 1 }
}
