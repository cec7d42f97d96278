//! The comparison contacts of the CP1, such as `AND<= D0 &5`.

use super::names::Names;
use super::token::Token;
use crate::Problem;
use crate::ladder::{
    Builder, Comparison, Function, Gate, Instruction, Kind, Operand, Type, Wire, Word,
};

const VERBS: [(&str, Option<Gate>); 3] =
    [("LD", None), ("AND", Some(Gate::And)), ("OR", Some(Gate::Or))];
const SYMBOLS: [(&str, Comparison); 6] = [
    ("=", Comparison::Eq),
    ("<>", Comparison::Ne),
    ("<", Comparison::Lt),
    ("<=", Comparison::Le),
    (">", Comparison::Gt),
    (">=", Comparison::Ge),
];
const SIGN_BIT: Operand = Operand::Constant(1 << 15, Type::Word);
const ALL_BITS: Operand = Operand::Constant(0xFFFF, Type::Word);

pub struct ComparisonContact {
    /// How it joins the condition. LD has none.
    pub gate: Option<Gate>,
    comparison: Comparison,
    is_signed: bool,
}

impl ComparisonContact {
    pub fn named(mnemonic: &str) -> Option<Self> {
        let (rest, gate) =
            VERBS.iter().find_map(|&(verb, gate)| Some((mnemonic.strip_prefix(verb)?, gate)))?;
        let symbol = rest.strip_suffix('S').unwrap_or(rest);
        let &(_, comparison) = SYMBOLS.iter().find(|&&(listed, _)| listed == symbol)?;
        Some(Self { gate, comparison, is_signed: symbol != rest })
    }

    /// Whether more of such a mnemonic can follow: `AND` and `AND<` may be the start of `AND<=`.
    pub fn may_begin(mnemonic: &str) -> bool {
        VERBS.iter().any(|&(verb, _)| verb == mnemonic.trim_end_matches(['<', '>', '=']))
    }

    /// Hangs on the rail.
    pub fn add(&self, names: &mut Names, operands: &[Token]) -> Result<Wire, Problem> {
        let words = [names.word(&operands[0])?, names.word(&operands[1])?];
        let numbers = words.map(|word| self.number(&mut names.builder, word));
        Ok(names.builder.function(Wire::Rail, Function::Compare(self.comparison), &numbers, None))
    }

    /// The word's 16 bits, read with a sign or without, whatever type it is declared with.
    fn number(&self, builder: &mut Builder, word: Word) -> Operand {
        let operand = match word {
            Word::Whole(operand) => operand,
            from => {
                let copy = Operand::Variable(builder.hidden("word", Type::Word));
                let to = Word::Whole(copy);
                builder.add(Kind::Omron(Instruction::Move { from, to }), &[Wire::Rail]);
                copy
            }
        };
        let has_sign = operand.kind(&builder.ladder) == Type::Int;
        let mut apply = |function, operands: [Operand; 2], kind| {
            let result = builder.hidden("word", kind);
            builder.function(Wire::Rail, function, &operands, [result]);
            Operand::Variable(result)
        };
        match (operand, self.is_signed) {
            (Operand::Constant(bits, _), true) => {
                Operand::Constant((bits as i16).into(), Type::Int)
            }
            (Operand::Constant(bits, _), false) => Operand::Constant(bits & 0xFFFF, Type::Word),
            _ if has_sign == self.is_signed => operand,
            (_, false) => apply(Function::And, [operand, ALL_BITS], Type::Word),
            (_, true) => {
                let offset = apply(Function::Xor, [operand, SIGN_BIT], Type::Word);
                apply(Function::Sub, [offset, SIGN_BIT], Type::Int)
            }
        }
    }
}
