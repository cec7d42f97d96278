//! A method for each operation, and for the compounds that every lowering needs.

use super::Builder;
use crate::graph::Value;
use crate::operation::{Operation, Sign, ones};

impl Builder {
    /// The low bits of `bits`.
    pub fn constant(&mut self, bits: u64, width: u32) -> Value {
        self.node(Operation::Constant(bits & ones(width)), &[], width)
    }

    /// A constant as wide as `other`.
    pub fn constant_like(&mut self, bits: u64, other: Value) -> Value {
        self.constant(bits, self.width(other))
    }

    pub fn bit(&mut self, is_on: bool) -> Value {
        self.constant(u64::from(is_on), 1)
    }

    pub fn not(&mut self, a: Value) -> Value {
        self.node(Operation::Not, &[a], self.width(a))
    }

    pub fn and(&mut self, a: Value, b: Value) -> Value {
        self.binary(Operation::And, a, b)
    }

    pub fn and_not(&mut self, a: Value, b: Value) -> Value {
        let not_b = self.not(b);
        self.and(a, not_b)
    }

    pub fn or(&mut self, a: Value, b: Value) -> Value {
        self.binary(Operation::Or, a, b)
    }

    pub fn xor(&mut self, a: Value, b: Value) -> Value {
        self.binary(Operation::Xor, a, b)
    }

    pub fn add(&mut self, a: Value, b: Value) -> Value {
        self.binary(Operation::Add, a, b)
    }

    pub fn add_constant(&mut self, a: Value, bits: u64) -> Value {
        let constant = self.constant_like(bits, a);
        self.add(a, constant)
    }

    pub fn subtract(&mut self, a: Value, b: Value) -> Value {
        self.binary(Operation::Subtract, a, b)
    }

    pub fn multiply(&mut self, a: Value, b: Value) -> Value {
        self.binary(Operation::Multiply, a, b)
    }

    /// Rounds towards zero.
    pub fn divide(&mut self, a: Value, b: Value, sign: Sign) -> Value {
        let (a_is_negative, b_is_negative) = (self.is_negative(a, sign), self.is_negative(b, sign));
        let (a, b) = (self.negate_if(a_is_negative, a), self.negate_if(b_is_negative, b));
        let (magnitude, signs_differ) =
            (self.binary(Operation::Divide, a, b), self.xor(a_is_negative, b_is_negative));
        self.negate_if(signs_differ, magnitude)
    }

    /// It has the sign of `a`.
    pub fn remainder(&mut self, a: Value, b: Value, sign: Sign) -> Value {
        let (a_is_negative, b_is_negative) = (self.is_negative(a, sign), self.is_negative(b, sign));
        let (a, b) = (self.negate_if(a_is_negative, a), self.negate_if(b_is_negative, b));
        let magnitude = self.binary(Operation::Remainder, a, b);
        self.negate_if(a_is_negative, magnitude)
    }

    pub fn is_negative(&mut self, a: Value, sign: Sign) -> Value {
        match sign {
            Sign::Signed => self.slice(a, self.width(a) - 1, 1),
            Sign::Unsigned => self.bit(false),
        }
    }

    pub fn negate_if(&mut self, condition: Value, a: Value) -> Value {
        let zero = self.constant_like(0, a);
        let negated = self.subtract(zero, a);
        self.select(condition, negated, a)
    }

    pub fn equal(&mut self, a: Value, b: Value) -> Value {
        self.node(Operation::Equal, &[a, b], 1)
    }

    pub fn equal_constant(&mut self, a: Value, bits: u64) -> Value {
        let constant = self.constant_like(bits, a);
        self.equal(a, constant)
    }

    pub fn less(&mut self, a: Value, b: Value, sign: Sign) -> Value {
        self.node(Operation::Less(sign), &[a, b], 1)
    }

    pub fn shift_left(&mut self, a: Value, distance: Value) -> Value {
        self.binary(Operation::ShiftLeft, a, distance)
    }

    pub fn shift_right(&mut self, a: Value, distance: Value, sign: Sign) -> Value {
        self.binary(Operation::ShiftRight(sign), a, distance)
    }

    pub fn shift_left_by(&mut self, a: Value, distance: u32) -> Value {
        let distance = self.constant(distance.into(), u32::BITS);
        self.shift_left(a, distance)
    }

    pub fn shift_right_by(&mut self, a: Value, distance: u32, sign: Sign) -> Value {
        let distance = self.constant(distance.into(), u32::BITS);
        self.shift_right(a, distance, sign)
    }

    pub fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        self.node(Operation::Select, &[condition, then, otherwise], self.width(then))
    }

    pub fn slice(&mut self, a: Value, low: u32, width: u32) -> Value {
        self.node(Operation::Slice(low), &[a], width)
    }

    /// Extends, or keeps the low bits.
    pub fn resize(&mut self, a: Value, width: u32, sign: Sign) -> Value {
        if width <= self.width(a) {
            self.slice(a, 0, width)
        } else {
            self.node(Operation::Extend(sign), &[a], width)
        }
    }

    pub fn concat(&mut self, high: Value, low: Value) -> Value {
        self.node(Operation::Concat, &[high, low], self.width(high) + self.width(low))
    }

    pub fn all(&mut self, bits: &[Value]) -> Value {
        self.tree(Operation::And, bits).unwrap_or_else(|| self.bit(true))
    }

    pub fn any(&mut self, bits: &[Value]) -> Value {
        self.tree(Operation::Or, bits).unwrap_or_else(|| self.bit(false))
    }

    /// A balanced tree of an associative operation.
    pub(crate) fn tree(&mut self, operation: Operation, leaves: &[Value]) -> Option<Value> {
        if leaves.len() < 2 {
            return leaves.first().copied();
        }
        let (left, right) = leaves.split_at(leaves.len().next_power_of_two() / 2);
        let (left, right) = (self.tree(operation, left)?, self.tree(operation, right)?);
        Some(self.binary(operation, left, right))
    }

    pub(crate) fn binary(&mut self, operation: Operation, a: Value, b: Value) -> Value {
        self.node(operation, &[a, b], self.width(a))
    }
}
