//! Functions on numbers, in forms that matiec's library has.

use rulefab_lang::ladder::{Builder, Function, Operand, Type, VariableId, Wire};

/// Every box then has one result at most.
pub fn add(
    builder: &mut Builder,
    enable: Wire,
    function: Function,
    operands: &[Operand],
    results: &[VariableId],
) -> Wire {
    let mut partial = PartialResults { builder, enable };
    let (function, operands) = match (function, operands) {
        (Function::Xor, _) => (Function::Or, partial.parts_of_xor(operands)),
        // ADD_TIME takes two operands.
        (Function::Add, [others @ .., last])
            if last.kind(&partial.builder.ladder) == Type::Time =>
        {
            let sum = others[1..]
                .iter()
                .fold(others[0], |sum, &next| partial.apply(function, [sum, next], Type::Time));
            (function, vec![sum, *last])
        }
        _ => (function, operands.to_vec()),
    };
    let output = builder.function(enable, function, &operands, results.first().copied());
    copy_first_result(builder, enable, results);
    output
}

pub fn copy_first_result(builder: &mut Builder, enable: Wire, results: &[VariableId]) {
    for &other in results.iter().skip(1) {
        builder.function(enable, Function::Move, &[Operand::Variable(results[0])], [other]);
    }
}

/// Functions into hidden variables, under one EN.
struct PartialResults<'a> {
    builder: &'a mut Builder,
    enable: Wire,
}

impl PartialResults<'_> {
    fn apply(&mut self, function: Function, operands: [Operand; 2], kind: Type) -> Operand {
        let result = self.builder.hidden("part", kind);
        self.builder.function(self.enable, function, &operands, [result]);
        Operand::Variable(result)
    }

    fn is_signed(&self, operand: Operand) -> bool {
        match operand {
            Operand::Constant(value, _) => value < 0,
            Operand::Variable(_) => operand.kind(&self.builder.ladder) == Type::Int,
        }
    }

    /// matiec's XOR on words does not link. These are the operands of an OR that does the same.
    fn parts_of_xor(&mut self, operands: &[Operand]) -> Vec<Operand> {
        // Among operands of one sign, no partial result needs more than 16 bits.
        let (signed, unsigned): (Vec<_>, Vec<_>) =
            operands.iter().partition(|&&operand| self.is_signed(operand));
        let pair = match *operands {
            [first, second] => vec![first, second],
            _ => [signed, unsigned].into_iter().filter_map(|group| self.xor(group)).collect(),
        };
        match pair[..] {
            [first, second] => self.bits_of_one_alone(first, second).to_vec(),
            _ => pair.repeat(2),
        }
    }

    fn xor(&mut self, operands: Vec<Operand>) -> Option<Operand> {
        operands.into_iter().reduce(|so_far, next| {
            let parts = self.bits_of_one_alone(so_far, next);
            self.apply(Function::Or, parts, holding(self.is_signed(next)))
        })
    }

    /// For each of the two, the bits that the other does not have.
    fn bits_of_one_alone(&mut self, first: Operand, second: Operand) -> [Operand; 2] {
        let kind = holding(self.is_signed(first) && self.is_signed(second));
        let common = self.apply(Function::And, [first, second], kind);
        [first, second].map(|operand| {
            self.apply(Function::Sub, [operand, common], holding(self.is_signed(operand)))
        })
    }
}

fn holding(is_signed: bool) -> Type {
    if is_signed { Type::Int } else { Type::Word }
}
