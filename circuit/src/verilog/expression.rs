//! The expression of a node.
//!
//! Verilog widens operands to their context, and makes all unsigned if one is. Neither can change
//! a value here: every operand has exactly the width that its operator works in, and a sign never
//! leaves the operator that needs it.

use super::Layout;
use crate::graph::Value;
use crate::operation::{Operation, Sign, ones};

pub(super) fn literal(bits: u64, width: u32) -> String {
    format!("{width}'{}{bits}", if width == 1 { 'b' } else { 'd' })
}

impl Layout<'_> {
    /// Its name, or its expression if it has none.
    pub(super) fn term(&self, value: Value) -> String {
        self.names[value.0].clone().unwrap_or_else(|| self.expression(value))
    }

    /// A term that is safe beside any operator.
    fn operand(&self, value: Value) -> String {
        use Operation::*;
        let operation = self.circuit.node(value).operation;
        let binds_tightly =
            matches!(operation, Constant(_) | Read(_) | Not) || operation.is_wiring();
        if self.names[value.0].is_some() || binds_tightly && !self.is_inverted_comparison(value) {
            self.term(value)
        } else {
            format!("({})", self.term(value))
        }
    }

    fn is_inverted_comparison(&self, value: Value) -> bool {
        let node = self.circuit.node(value);
        node.operation == Operation::Not
            && self.names[node.operands[0].0].is_none()
            && self.circuit.node(node.operands[0]).operation == Operation::Equal
    }

    pub(super) fn expression(&self, value: Value) -> String {
        use Operation::*;
        let node = self.circuit.node(value);
        let (operands, width) = (&node.operands, node.width);
        let term = |index: usize| self.term(operands[index]);
        let operand = |index: usize| self.operand(operands[index]);
        let infix = |symbol: &str| format!("{} {symbol} {}", operand(0), operand(1));
        // Verilog groups from the left. Other parentheses stay, or a balanced tree would be a chain.
        let associative = |symbol: &str| {
            let is_alike = self.circuit.node(operands[0]).operation == node.operation;
            format!("{} {symbol} {}", if is_alike { term(0) } else { operand(0) }, operand(1))
        };
        let unless_zero = |instead: String, symbol: &str| {
            format!("{} == {} ? {instead} : {}", operand(1), literal(0, width), infix(symbol))
        };
        match node.operation {
            Constant(bits) => literal(bits, width),
            Input(_) | Register(_) => self.term(value),
            Read(memory) => format!("{}[{}]", self.memories[memory], term(0)),
            Not if self.is_inverted_comparison(value) => {
                let compared = &self.circuit.node(operands[0]).operands;
                format!("{} != {}", self.operand(compared[0]), self.operand(compared[1]))
            }
            Not => format!("~{}", operand(0)),
            And => associative("&"),
            Or => associative("|"),
            Xor => associative("^"),
            Add => match self.circuit.constant(operands[1]).filter(|bits| bits >> (width - 1) == 1)
            {
                Some(bits) => format!(
                    "{} - {}",
                    operand(0),
                    literal(bits.wrapping_neg() & ones(width), width)
                ),
                None => infix("+"),
            },
            Subtract => infix("-"),
            Multiply => infix("*"),
            Divide => unless_zero(format!("~{}", literal(0, width)), "/"),
            Remainder => unless_zero(operand(0), "%"),
            Equal => infix("=="),
            Less(Sign::Unsigned) => infix("<"),
            Less(Sign::Signed) => format!("$signed({}) < $signed({})", term(0), term(1)),
            ShiftLeft => infix("<<"),
            ShiftRight(Sign::Unsigned) => infix(">>"),
            ShiftRight(Sign::Signed) => {
                format!("$unsigned($signed({}) >>> {})", term(0), operand(1))
            }
            Select => format!("{} ? {} : {}", operand(0), operand(1), operand(2)),
            Slice(low) => self.bits(operands[0], low, width),
            Extend(sign) => self.extended(operands[0], width, sign),
            Concat => format!("{{{}, {}}}", term(0), term(1)),
        }
    }

    fn extended(&self, word: Value, width: u32, sign: Sign) -> String {
        let own = self.circuit.width(word);
        let above = match sign {
            Sign::Unsigned => literal(0, width - own),
            Sign::Signed if width - own == 1 => self.bits(word, own - 1, 1),
            Sign::Signed => format!("{{{}{{{}}}}}", width - own, self.bits(word, own - 1, 1)),
        };
        format!("{{{above}, {}}}", self.term(word))
    }

    /// Of a value that has a name.
    pub(super) fn bits(&self, word: Value, low: u32, width: u32) -> String {
        let name = self.term(word);
        match width {
            _ if width == self.circuit.width(word) => name,
            1 => format!("{name}[{low}]"),
            _ => format!("{name}[{}:{low}]", low + width - 1),
        }
    }
}
