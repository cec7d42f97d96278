//! Breaks up what is too slow for one cycle and yet needs no unit of its own.

use crate::builder::Builder;
use crate::delay::Delays;
use crate::graph::{Circuit, Value};
use crate::operation::{Operation, Sign, bits_for};
use crate::rewrite::rewrite;

/// Halving a shorter chain gains nothing.
const SHORTEST_SPLIT_CHAIN: u32 = 8;

struct Expander<'a> {
    builder: &'a mut Builder,
    delays: Delays,
}

pub(crate) fn expand(circuit: &Circuit, delays: Delays) -> Circuit {
    rewrite(circuit, |rewriter, value| {
        use Operation::*;
        let &[a, b] = &rewriter.operands(value)[..] else { return None };
        let mut expander = Expander { builder: rewriter.builder, delays };
        match circuit.node(value).operation {
            operation @ (Add | Subtract) => Some(expander.sum(operation, a, b)),
            Less(sign) => Some(expander.less(a, b, sign)),
            Multiply => expander.times_constant(a, b).or_else(|| expander.times_constant(b, a)),
            operation @ (ShiftLeft | ShiftRight(_)) => Some(expander.barrel(operation, a, b)),
            _ => None,
        }
    })
}

impl Expander<'_> {
    fn fits(&self, operation: Operation, word: Value) -> bool {
        let width = self.builder.width(word);
        width < SHORTEST_SPLIT_CHAIN || self.delays.of_chain(operation, width) <= self.delays.cycle
    }

    /// High, then low.
    fn halves(&mut self, word: Value) -> [Value; 2] {
        let width = self.builder.width(word);
        let low = width / 2;
        [self.builder.slice(word, low, width - low), self.builder.slice(word, 0, low)]
    }

    fn sum(&mut self, operation: Operation, a: Value, b: Value) -> Value {
        if self.fits(operation, a) {
            return self.builder.binary(operation, a, b);
        }
        let ([a_high, a_low], [b_high, b_low]) = (self.halves(a), self.halves(b));
        let half = self.builder.width(a_low);
        let [a_low, b_low] =
            [a_low, b_low].map(|low| self.builder.resize(low, half + 1, Sign::Unsigned));
        let (low, high) = (self.sum(operation, a_low, b_low), self.sum(operation, a_high, b_high));
        let carry = self.builder.slice(low, half, 1);
        let carry = self.builder.resize(carry, self.builder.width(high), Sign::Unsigned);
        let (high, low) = (self.sum(operation, high, carry), self.builder.slice(low, 0, half));
        self.builder.concat(high, low)
    }

    fn less(&mut self, a: Value, b: Value, sign: Sign) -> Value {
        if self.fits(Operation::Less(sign), a) {
            return self.builder.less(a, b, sign);
        }
        let ([a_high, a_low], [b_high, b_low]) = (self.halves(a), self.halves(b));
        let (high, low) =
            (self.less(a_high, b_high, sign), self.less(a_low, b_low, Sign::Unsigned));
        let highs_are_equal = self.builder.equal(a_high, b_high);
        self.builder.select(highs_are_equal, low, high)
    }

    /// A tree of the shifted words.
    fn times_constant(&mut self, word: Value, factor: Value) -> Option<Value> {
        let factor = self.builder.as_constant(factor)?;
        let distances = (0..u64::BITS).filter(|bit| factor >> bit & 1 == 1);
        let mut terms: Vec<Value> =
            distances.map(|distance| self.builder.shift_left_by(word, distance)).collect();
        while terms.len() > 1 {
            let (a, b) = (terms.remove(0), terms.remove(0));
            terms.push(self.sum(Operation::Add, a, b));
        }
        terms.pop()
    }

    /// A select for each bit of the distance.
    fn barrel(&mut self, operation: Operation, mut word: Value, distance: Value) -> Value {
        let builder = &mut *self.builder;
        let levels = bits_for(u64::from(builder.width(word) - 1)).min(builder.width(distance));
        let mut shift_if = |builder: &mut Builder, condition, by: u64| {
            let by = builder.constant(by, u8::BITS);
            let shifted = builder.binary(operation, word, by);
            word = builder.select(condition, shifted, word);
            word
        };
        for level in 0..levels {
            let bit = builder.slice(distance, level, 1);
            shift_if(builder, bit, 1 << level);
        }
        let beyond = builder.shift_right_by(distance, levels, Sign::Unsigned);
        let is_within = builder.equal_constant(beyond, 0);
        let is_beyond = builder.not(is_within);
        shift_if(builder, is_beyond, u64::BITS.into())
    }
}
