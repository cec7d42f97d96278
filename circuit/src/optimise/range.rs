//! Interval analysis: the least and the greatest value of each node in any step.

use crate::graph::{Circuit, Node};
use crate::operation::{Operation, Sign, Word, bits_for};

/// After these, a register whose range still grows is taken to hold anything.
const ROUNDS_BEFORE_WIDENING: usize = 4;
/// After these, so is every register.
const MOST_ROUNDS: usize = 40;

/// Of a word's bits read as a signed number. A single bit that is on is therefore -1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Range {
    pub least: i128,
    pub greatest: i128,
}

/// The low bits from which a word follows by extension.
#[derive(Clone, Copy)]
pub(super) struct Significant {
    pub width: u32,
    pub sign: Sign,
}

pub(super) fn ranges(circuit: &Circuit) -> Vec<Range> {
    let widths = circuit.registers.iter().map(|register| circuit.width(register.value));
    let widths: Vec<u32> = widths.collect();
    let initial = circuit.registers.iter().zip(&widths);
    let mut held: Vec<Range> =
        initial.map(|(register, &width)| Range::of_bits(register.initial, width)).collect();
    for round in 0..MOST_ROUNDS {
        let ranges = one_step(circuit, &held);
        let before = held.clone();
        for ((range, register), &width) in held.iter_mut().zip(&circuit.registers).zip(&widths) {
            let grown = range.union(ranges[register.update.next.0]);
            let widens = grown != *range && round >= ROUNDS_BEFORE_WIDENING;
            *range = if widens { Range::full(width) } else { grown };
        }
        if held == before {
            return ranges;
        }
    }
    one_step(circuit, &widths.into_iter().map(Range::full).collect::<Vec<_>>())
}

fn one_step(circuit: &Circuit, held: &[Range]) -> Vec<Range> {
    let mut ranges: Vec<Range> = Vec::with_capacity(circuit.nodes.len());
    for node in &circuit.nodes {
        let operands: Vec<Range> = node.operands.iter().map(|operand| ranges[operand.0]).collect();
        let range = match node.operation {
            Operation::Register(index) => Some(held[index]),
            _ => result(circuit, node, &operands),
        };
        let full = Range::full(node.width);
        // A result that does not fit has wrapped, and may be anything.
        ranges.push(range.filter(|range| range.union(full) == full).unwrap_or(full));
    }
    ranges
}

fn result(circuit: &Circuit, node: &Node, operands: &[Range]) -> Option<Range> {
    use Operation::*;
    let mut words = [Word::default(); 3];
    let width_of = |operand: usize| circuit.width(node.operands[operand]);
    if operands.iter().all(|range| range.only().is_some()) {
        for (index, range) in operands.iter().enumerate() {
            words[index] = range.word(width_of(index));
        }
        return Some(Range::of_bits(node.operation.apply(words, node.width)?, node.width));
    }
    let natural = |operand: usize| operands[operand].unsigned(width_of(operand));
    Some(match (node.operation, operands) {
        (Not, [a]) => Range::new(!a.greatest, !a.least),
        (And, [a, b]) if a.least >= 0 || b.least >= 0 => {
            Range::new(0, natural(0).greatest.min(natural(1).greatest))
        }
        (Or, [a, b]) if a.only() == Some(-1) || b.only() == Some(-1) => Range::new(-1, -1),
        (And | Or | Xor, [a, b]) => a.union(*b).significant().range(),
        (Add, [a, b]) => Range::new(a.least + b.least, a.greatest + b.greatest),
        (Subtract, [a, b]) => Range::new(a.least - b.greatest, a.greatest - b.least),
        (Multiply, [a, b]) => {
            let ends = [a.least, a.greatest].map(|end| [end * b.least, end * b.greatest]);
            Range::new(*ends.as_flattened().iter().min()?, *ends.as_flattened().iter().max()?)
        }
        (Divide, _) => Range::new(0, natural(0).greatest.checked_div(natural(1).least)?),
        (Remainder, _) if natural(1).least == 0 => Range::new(0, natural(0).greatest),
        (Remainder, _) => Range::new(0, natural(0).greatest.min(natural(1).greatest - 1)),
        (Equal, [a, b]) if a.greatest < b.least || b.greatest < a.least => Range::new(0, 0),
        (Less(Sign::Signed), [a, b]) => a.is_less(*b)?,
        (Less(Sign::Unsigned), _) => natural(0).is_less(natural(1))?,
        (Select, [condition, then, otherwise]) => match condition.only() {
            Some(0) => *otherwise,
            Some(_) => *then,
            None => then.union(*otherwise),
        },
        (Slice(low), [a]) => Range::new(a.least >> low, a.greatest >> low),
        (Extend(Sign::Signed), [a]) => *a,
        (Extend(Sign::Unsigned), _) => natural(0),
        (Concat, [high, _]) => Range::new(
            (high.least << width_of(1)) + natural(1).least,
            (high.greatest << width_of(1)) + natural(1).greatest,
        ),
        _ => return None,
    })
}

impl Range {
    fn new(least: i128, greatest: i128) -> Self {
        Self { least, greatest }
    }

    fn full(width: u32) -> Self {
        Significant { width, sign: Sign::Signed }.range()
    }

    fn of_bits(bits: u64, width: u32) -> Self {
        let number = Word { bits, width }.number(Sign::Signed);
        Self::new(number, number)
    }

    pub fn only(self) -> Option<i128> {
        (self.least == self.greatest).then_some(self.least)
    }

    fn word(self, width: u32) -> Word {
        Word { bits: self.unsigned(width).least as u64, width }
    }

    pub fn union(self, other: Self) -> Self {
        Self::new(self.least.min(other.least), self.greatest.max(other.greatest))
    }

    /// Of the same bits read as an unsigned number.
    fn unsigned(self, width: u32) -> Self {
        match (self.least < 0, self.greatest < 0) {
            (false, _) => self,
            (true, true) => Self::new(self.least + (1 << width), self.greatest + (1 << width)),
            (true, false) => Significant { width, sign: Sign::Unsigned }.range(),
        }
    }

    /// The bit of a comparison, if the ranges decide it.
    fn is_less(self, other: Self) -> Option<Self> {
        let is_always = self.greatest < other.least;
        (is_always || self.least >= other.greatest).then(|| Self::of_bits(is_always.into(), 1))
    }

    pub fn significant(self) -> Significant {
        if self.least >= 0 {
            return Significant { width: bits_for(self.greatest as u64), sign: Sign::Unsigned };
        }
        let magnitude = (!self.least).max(self.greatest);
        Significant { width: i128::BITS - magnitude.leading_zeros() + 1, sign: Sign::Signed }
    }
}

impl Significant {
    fn range(self) -> Range {
        match self.sign {
            Sign::Unsigned => Range::new(0, (1 << self.width) - 1),
            Sign::Signed => Range::new(-1 << (self.width - 1), (1 << (self.width - 1)) - 1),
        }
    }
}
