//! Identities that make a node simpler, or needless. Each gives `None` where none applies.

use super::Builder;
use crate::graph::{Node, Value};
use crate::operation::{Operation, Sign, ones};

impl Builder {
    pub(super) fn peephole(&mut self, node: &Node) -> Option<Value> {
        use Operation::*;
        match (node.operation, &node.operands[..]) {
            (Not, &[a]) => self.operands_if(Not, a).map(|[inner]| inner),
            (Slice(low), &[a]) => self.simpler_slice(a, low, node.width),
            (Extend(sign), &[a]) => self.simpler_extension(a, sign, node.width),
            (Concat, &[high, low]) => self.simpler_concat(high, low, node.width),
            (Select, &[condition, then, otherwise]) => {
                self.simpler_select(condition, then, otherwise)
            }
            (Less(sign), &[a, b]) => self.simpler_less(a, b, sign),
            (operation, &[a, b]) if operation.is_commutative() => self
                .simpler_binary(operation, a, b)
                .or_else(|| self.simpler_binary(operation, b, a)),
            (operation, &[a, b]) => self.simpler_binary(operation, a, b),
            _ => None,
        }
    }

    fn operands_if<const N: usize>(&self, operation: Operation, a: Value) -> Option<[Value; N]> {
        let node = self.circuit.node(a);
        node.operands[..].try_into().ok().filter(|_| node.operation == operation)
    }

    fn simpler_binary(&mut self, operation: Operation, a: Value, b: Value) -> Option<Value> {
        use Operation::*;
        if let Some(bits) = self.as_constant(b) {
            return self.with_constant(operation, a, bits);
        }
        let are_opposite = self.operands_if(Not, b) == Some([a]);
        let b_has_a = |kind| self.operands_if::<2>(kind, b).is_some_and(|pair| pair.contains(&a));
        Some(match operation {
            And | Or if a == b => a,
            And | Or if b_has_a(operation) => b,
            And if b_has_a(Or) => a,
            Or if b_has_a(And) => a,
            Xor | Subtract if a == b => self.constant_like(0, a),
            Equal if a == b => self.bit(true),
            And if are_opposite => self.constant_like(0, a),
            Or | Xor if are_opposite => self.constant_like(u64::MAX, a),
            Add | Subtract if self.width(a) == 1 => self.xor(a, b),
            Multiply if self.width(a) == 1 => self.and(a, b),
            Equal if self.width(a) == 1 => {
                let differ = self.xor(a, b);
                self.not(differ)
            }
            _ => return None,
        })
    }

    /// `bits` is the second operand.
    fn with_constant(&mut self, operation: Operation, a: Value, bits: u64) -> Option<Value> {
        use Operation::*;
        let width = self.width(a);
        let is_all_ones = bits == ones(width);
        Some(match operation {
            Or | Xor | Add | Subtract | ShiftLeft | ShiftRight(_) if bits == 0 => a,
            And | Multiply if bits == 0 => self.constant(0, width),
            And if is_all_ones => a,
            Or if is_all_ones => self.constant(bits, width),
            Xor if is_all_ones => self.not(a),
            Equal if width == 1 && bits == 1 => a,
            Equal | Add | Subtract if width == 1 => self.not(a),
            Multiply if bits.is_power_of_two() => self.shift_left_by(a, bits.ilog2()),
            Divide if bits.is_power_of_two() => {
                self.shift_right_by(a, bits.ilog2(), Sign::Unsigned)
            }
            Remainder if bits == 1 => self.constant(0, width),
            Remainder if bits.is_power_of_two() => {
                let low = self.slice(a, 0, bits.ilog2());
                self.resize(low, width, Sign::Unsigned)
            }
            ShiftLeft | ShiftRight(Sign::Unsigned) if bits >= width.into() => {
                self.constant(0, width)
            }
            ShiftLeft => {
                let kept = self.slice(a, 0, width - bits as u32);
                let zeros = self.constant(0, bits as u32);
                self.concat(kept, zeros)
            }
            ShiftRight(sign) => {
                let low = bits.min(u64::from(width - 1)) as u32;
                let kept = self.slice(a, low, width - low);
                self.resize(kept, width, sign)
            }
            _ => return None,
        })
    }

    fn simpler_less(&mut self, a: Value, b: Value, sign: Sign) -> Option<Value> {
        let width = self.width(a);
        let least = if sign == Sign::Signed { 1 << (width - 1) } else { 0 };
        let greatest = !least & ones(width);
        if a == b || self.as_constant(b) == Some(least) || self.as_constant(a) == Some(greatest) {
            return Some(self.bit(false));
        }
        match sign {
            Sign::Signed if self.as_constant(b) == Some(0) => Some(self.is_negative(a, sign)),
            Sign::Signed if width == 1 => Some(self.and_not(a, b)),
            Sign::Unsigned if width == 1 => Some(self.and_not(b, a)),
            _ if self.as_constant(a) == Some(least) || self.as_constant(b) == Some(greatest) => {
                let equal = self.equal(a, b);
                Some(self.not(equal))
            }
            _ => None,
        }
    }

    fn simpler_select(&mut self, condition: Value, then: Value, otherwise: Value) -> Option<Value> {
        if let Some(bit) = self.as_constant(condition) {
            return Some(if bit == 1 { then } else { otherwise });
        }
        if then == otherwise {
            return Some(then);
        }
        if let Some([opposite]) = self.operands_if(Operation::Not, condition) {
            return Some(self.select(opposite, otherwise, then));
        }
        let arms_if_alike = |arm| {
            self.operands_if::<3>(Operation::Select, arm).filter(|inner| inner[0] == condition)
        };
        match (arms_if_alike(then), arms_if_alike(otherwise)) {
            (Some([_, then, _]), _) => Some(self.select(condition, then, otherwise)),
            (_, Some([_, _, otherwise])) => Some(self.select(condition, then, otherwise)),
            _ if self.width(then) == 1 => self.select_as_gate(condition, then, otherwise),
            _ => None,
        }
    }

    fn select_as_gate(&mut self, condition: Value, then: Value, otherwise: Value) -> Option<Value> {
        let level = |arm, implied| if arm == condition { implied } else { self.as_constant(arm) };
        Some(match (level(then, Some(1)), level(otherwise, Some(0))) {
            (Some(1), _) => self.or(condition, otherwise),
            (Some(_), _) => self.and_not(otherwise, condition),
            (_, Some(0)) => self.and(condition, then),
            (_, Some(_)) => {
                let opposite = self.not(condition);
                self.or(opposite, then)
            }
            _ => return None,
        })
    }

    fn simpler_slice(&mut self, a: Value, low: u32, width: u32) -> Option<Value> {
        if width == self.width(a) {
            return Some(a);
        }
        let node = self.circuit.node(a).clone();
        let &inner = node.operands.last()?;
        let inner_width = self.width(inner);
        Some(match node.operation {
            Operation::Slice(offset) => self.slice(inner, offset + low, width),
            Operation::Extend(Sign::Unsigned) if low >= inner_width => self.constant(0, width),
            Operation::Extend(sign) => {
                let low = low.min(inner_width - 1);
                let kept = self.slice(inner, low, width.min(inner_width - low));
                self.resize(kept, width, sign)
            }
            Operation::Concat if low >= inner_width => {
                self.slice(node.operands[0], low - inner_width, width)
            }
            Operation::Concat if low + width <= inner_width => self.slice(inner, low, width),
            _ => return None,
        })
    }

    fn simpler_extension(&mut self, a: Value, sign: Sign, width: u32) -> Option<Value> {
        if width == self.width(a) {
            return Some(a);
        }
        [Sign::Unsigned, sign].into_iter().find_map(|inner_sign| {
            let [inner] = self.operands_if(Operation::Extend(inner_sign), a)?;
            Some(self.resize(inner, width, inner_sign))
        })
    }

    fn simpler_concat(&mut self, high: Value, low: Value, width: u32) -> Option<Value> {
        (self.as_constant(high) == Some(0)).then(|| self.resize(low, width, Sign::Unsigned))
    }
}
