//! Multipliers and dividers that take one bit a step. Each is a circuit, scheduled like any other.

use crate::builder::Builder;
use crate::graph::{Circuit, Value};
use crate::operation::{Operation, Sign, bits_for};

/// The first step takes the operands.
pub(super) fn steps(width: u32) -> u32 {
    width + 1
}

/// Its inputs are the two operands. Its first output says that another step must follow, and its
/// second is a register, which has the result after the last.
pub(super) fn unit(operation: Operation, width: u32) -> Circuit {
    let mut builder = Builder::default();
    let [a, b] = ["a", "b"].map(|name| builder.input(name, width, Sign::Unsigned));
    let step = builder.register("step", bits_for(width.into()), 0);
    let is_first = builder.equal_constant(step, 0);
    let is_last = builder.equal_constant(step, width.into());
    let (zero, following) = (builder.constant_like(0, step), builder.add_constant(step, 1));
    let next = builder.select(is_last, zero, following);
    builder.set_next(step, next);
    let goes_on = builder.not(is_last);
    builder.output("goes_on", goes_on, Sign::Unsigned);
    let mut unit = Unit { builder: &mut builder, is_first };
    let result = match operation {
        Operation::Multiply => unit.shift_and_add(a, b),
        Operation::Divide => unit.restoring_division(a, b).quotient,
        _ => unit.restoring_division(a, b).remainder,
    };
    builder.output("result", result, Sign::Unsigned);
    builder.finish()
}

struct Unit<'a> {
    builder: &'a mut Builder,
    is_first: Value,
}

struct Division {
    quotient: Value,
    remainder: Value,
}

impl Unit<'_> {
    fn shift_and_add(&mut self, a: Value, b: Value) -> Value {
        let builder = &mut *self.builder;
        let [product, multiplicand, multiplier] = ["product", "multiplicand", "multiplier"]
            .map(|name| builder.register(name, builder.width(a), 0));
        let (zero, adds) = (builder.constant_like(0, a), builder.slice(multiplier, 0, 1));
        let term = builder.select(adds, multiplicand, zero);
        let sum = builder.add(product, term);
        let doubled = builder.shift_left_by(multiplicand, 1);
        let halved = builder.shift_right_by(multiplier, 1, Sign::Unsigned);
        self.iterate(product, zero, sum);
        self.iterate(multiplicand, a, doubled);
        self.iterate(multiplier, b, halved);
        product
    }

    /// The dividend leaves the quotient's register at the top as the quotient enters below.
    fn restoring_division(&mut self, a: Value, b: Value) -> Division {
        let builder = &mut *self.builder;
        let [quotient, remainder] =
            ["quotient", "remainder"].map(|name| builder.register(name, builder.width(a), 0));
        let [brought_down, overflows] =
            [quotient, remainder].map(|word| builder.is_negative(word, Sign::Signed));
        let partial = shifted_in(builder, remainder, brought_down);
        let is_less = builder.less(partial, b, Sign::Unsigned);
        let is_too_small = builder.and_not(is_less, overflows);
        let difference = builder.subtract(partial, b);
        let rest = builder.select(is_too_small, partial, difference);
        let digit = builder.not(is_too_small);
        let (longer, zero) = (shifted_in(builder, quotient, digit), builder.constant_like(0, a));
        self.iterate(quotient, a, longer);
        self.iterate(remainder, zero, rest);
        Division { quotient, remainder }
    }

    fn iterate(&mut self, register: Value, first: Value, later: Value) {
        let next = self.builder.select(self.is_first, first, later);
        self.builder.set_next(register, next);
    }
}

fn shifted_in(builder: &mut Builder, word: Value, bit: Value) -> Value {
    if builder.width(word) == 1 {
        return bit;
    }
    let kept = builder.slice(word, 0, builder.width(word) - 1);
    builder.concat(kept, bit)
}
