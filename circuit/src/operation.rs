//! What a node can compute. A word of up to 64 bits is held in the low bits of a `u64`.

/// How an operation reads the top bit of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Unsigned,
    Signed,
}

/// Operands are as wide as the result, unless the operation says otherwise. Arithmetic wraps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Constant(u64),
    Input(usize),
    Register(usize),
    /// The word of this memory at an address, as it was when the step began.
    Read(usize),
    Not,
    And,
    Or,
    Xor,
    Add,
    Subtract,
    Multiply,
    /// Unsigned. A divisor of 0 gives all ones.
    Divide,
    /// Unsigned. A divisor of 0 gives the dividend.
    Remainder,
    /// One bit, from two operands of one width.
    Equal,
    /// One bit, from two operands of one width.
    Less(Sign),
    /// The distance is unsigned, and has any width.
    ShiftLeft,
    /// The distance is unsigned, and has any width.
    ShiftRight(Sign),
    /// The second operand if the first, a bit, is on. Otherwise the third.
    Select,
    /// Bits of a wider operand, from this one up.
    Slice(u32),
    /// Of a narrower operand.
    Extend(Sign),
    /// The first operand above the second.
    Concat,
}

/// Bits with their count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Word {
    pub bits: u64,
    pub width: u32,
}

pub const WIDEST: u32 = u64::BITS;

/// All ones in the low `width` bits.
pub fn ones(width: u32) -> u64 {
    u64::MAX.checked_shr(WIDEST - width).unwrap_or(0)
}

/// The fewest bits that hold `value` unsigned, and at least one.
pub fn bits_for(value: u64) -> u32 {
    (u64::BITS - value.leading_zeros()).max(1)
}

impl Word {
    pub fn number(self, sign: Sign) -> i128 {
        let is_negative = sign == Sign::Signed && self.bits >> (self.width - 1) == 1;
        i128::from(self.bits) - (i128::from(is_negative) << self.width)
    }
}

impl Operation {
    pub fn operand_count(self) -> usize {
        use Operation::*;
        match self {
            Constant(_) | Input(_) | Register(_) => 0,
            Read(_) | Not | Slice(_) | Extend(_) => 1,
            Select => 3,
            _ => 2,
        }
    }

    pub fn is_commutative(self) -> bool {
        use Operation::*;
        matches!(self, And | Or | Xor | Add | Multiply | Equal)
    }

    /// It only renames bits, so it costs neither time nor cells.
    pub fn is_wiring(self) -> bool {
        matches!(self, Operation::Slice(_) | Operation::Extend(_) | Operation::Concat)
    }

    /// `None` if the result depends on more than the operands. Unused operands are ignored.
    pub fn apply(self, [a, b, c]: [Word; 3], width: u32) -> Option<u64> {
        use Operation::*;
        let distance = || b.bits.min(u64::from(WIDEST));
        let bits = match self {
            Input(_) | Register(_) | Read(_) => return None,
            Constant(bits) => bits,
            Not => !a.bits,
            And => a.bits & b.bits,
            Or => a.bits | b.bits,
            Xor => a.bits ^ b.bits,
            Add => a.bits.wrapping_add(b.bits),
            Subtract => a.bits.wrapping_sub(b.bits),
            Multiply => a.bits.wrapping_mul(b.bits),
            Divide => a.bits.checked_div(b.bits).unwrap_or(u64::MAX),
            Remainder => a.bits.checked_rem(b.bits).unwrap_or(a.bits),
            Equal => u64::from(a.bits == b.bits),
            Less(sign) => u64::from(a.number(sign) < b.number(sign)),
            ShiftLeft => (u128::from(a.bits) << distance()) as u64,
            ShiftRight(sign) => (a.number(sign) >> distance()) as u64,
            Select if a.bits == 1 => b.bits,
            Select => c.bits,
            Slice(low) => a.bits >> low,
            Extend(sign) => a.number(sign) as u64,
            Concat => a.bits << b.width | b.bits,
        };
        Some(bits & ones(width))
    }
}

#[cfg(test)]
mod tests {
    use super::{Operation::*, Sign::*, *};

    #[test]
    fn operations_give_known_values() {
        let apply = |operation: Operation, a, b, width| {
            operation.apply([a, b, 0].map(|bits| Word { bits, width }), width).unwrap()
        };
        assert_eq!(apply(Add, 200, 100, 8), 44);
        assert_eq!(apply(Subtract, 0, 1, 64), u64::MAX);
        assert_eq!(apply(Multiply, 0xff, 3, 8), 0xfd);
        assert_eq!((apply(Divide, 17, 5, 8), apply(Remainder, 17, 5, 8)), (3, 2));
        assert_eq!((apply(Divide, 17, 0, 8), apply(Remainder, 17, 0, 8)), (255, 17));
        assert_eq!((apply(Less(Signed), 0x80, 1, 8), apply(Less(Unsigned), 0x80, 1, 8)), (1, 0));
        assert_eq!(apply(ShiftRight(Signed), 0x80, 3, 8), 0xf0);
        assert_eq!(apply(ShiftRight(Signed), 1 << 63, 999, 64), u64::MAX);
        assert_eq!(apply(ShiftRight(Unsigned), 1 << 63, 64, 64), 0);
        assert_eq!(apply(ShiftLeft, 1, 64, 64), 0);
    }
}
