//! The instructions for MOVE, arithmetic and comparisons. The condition is their EN.

use rulefab_hdl::ladder::Op;
use rulefab_lang::Span;
use rulefab_lang::ladder::{Comparison, Function, Operand, Type, VariableId};

use super::code::Cell;
use super::coder::{Coder, Use};

/// The least and the greatest that a number can be.
pub type Bounds = (i64, i64);

pub fn bounds_of(kind: Type) -> Bounds {
    ((*kind.range().start()).into(), (*kind.range().end()).into())
}

impl Coder<'_> {
    pub fn bounds(&self, operand: Operand) -> Bounds {
        self.constant(operand)
            .map_or(bounds_of(operand.kind(self.ladder)), |it| (it.into(), it.into()))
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
                return operands
                    .windows(2)
                    .for_each(|pair| self.compare(comparison, pair[0], pair[1]));
            }
            Function::Move => Op::Fetch,
            Function::Add => Op::Add,
            Function::Sub => Op::Sub,
            Function::And => Op::Mask,
            Function::Or => Op::Merge,
            Function::Xor => Op::Flip,
        };
        let (first, mut bounds) = (self.operand(operands[0]), self.bounds(operands[0]));
        self.code.fetch(first);
        for &operand in &operands[1..] {
            let (cell, (least, greatest)) = (self.operand(operand), self.bounds(operand));
            self.code.push(op, cell);
            bounds = match function {
                Function::Add => (bounds.0 + least, bounds.1 + greatest),
                Function::Sub => (bounds.0 - greatest, bounds.1 - least),
                _ => bitwise(bounds, (least, greatest)),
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
        let (least, greatest) = bounds_of(kind);
        let ends = [
            (bounds.0 < least, least, Cell::Sign.into()),
            (bounds.1 > greatest, greatest + 1, !Cell::Sign),
        ];
        for (_, limit, sign) in ends.into_iter().filter(|it| it.0) {
            let limit = Some(self.cell(Use::Constant(limit as i32))).filter(|it| *it != Cell::Zero);
            limit.into_iter().for_each(|it| _ = self.code.minus(it));
            self.code.check(sign, self.checks.len());
            limit.into_iter().for_each(|it| _ = self.code.plus(it));
            self.checks.push(span);
        }
        (bounds.0.max(least), bounds.1.min(greatest))
    }

    fn compare(&mut self, comparison: Comparison, left: Operand, right: Operand) {
        let swaps = matches!(comparison, Comparison::Gt | Comparison::Le);
        let [left, right] =
            if swaps { [right, left] } else { [left, right] }.map(|it| self.operand(it));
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
                    .push(Op::Xor, super::code::Operand { cell: Cell::Sign, inverts: differs })
                    .and(Cell::Stack);
            }
        }
    }
}

/// The result needs no more bits than the wider operand, and no sign unless one has it.
fn bitwise(a: Bounds, b: Bounds) -> Bounds {
    let magnitude = [a.1, b.1, -1 - a.0, -1 - b.0].into_iter().fold(0, i64::max) as u64;
    let limit = (magnitude + 1).next_power_of_two() as i64;
    (if a.0.min(b.0) < 0 { -limit } else { 0 }, limit - 1)
}
