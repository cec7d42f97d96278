//! The functions of IEC 61131-3 on numbers.

use rulefab_circuit::{Builder, Value};
use rulefab_lang::ladder::{Comparison, Function, Operand, Type};

use super::number::Number;
use super::variables::{Variables, require_range};

/// It faults only if `is_called`.
pub fn apply(
    builder: &mut Builder,
    variables: &Variables,
    is_called: Value,
    function: Function,
    operands: &[Operand],
) -> Number {
    let numbers: Vec<Number> =
        operands.iter().map(|&operand| variables.operand(builder, operand)).collect();
    if let Function::Compare(comparison) = function {
        let pairs = numbers.windows(2).map(|pair| compare(builder, comparison, pair[0], pair[1]));
        let pairs: Vec<Value> = pairs.collect();
        return Number::unsigned(builder.all(&pairs));
    }
    let mut result = numbers[0];
    for &next in &numbers[1..] {
        result = match function {
            Function::Add if operands[0].kind(variables.ladder) == Type::Time => {
                let sum = result.plus(builder, next);
                let range = variables.in_units(Type::Time, Type::Time.range());
                require_range(builder, is_called, sum, &range);
                sum.cut_to(builder, &range)
            }
            Function::Add => {
                // Each operand has 16 bits, so the sum grows by a bit only as their count doubles.
                let most = operands.len() as i64 * i64::from(u16::MAX);
                result.plus(builder, next).cut_to(builder, &(-most..=most))
            }
            Function::Sub => result.minus(builder, next),
            Function::And => result.bitwise(builder, next, Builder::and),
            Function::Or => result.bitwise(builder, next, Builder::or),
            Function::Xor => result.bitwise(builder, next, Builder::xor),
            Function::Move | Function::Compare(_) => unreachable!("it folds no operands"),
        };
    }
    result
}

fn compare(builder: &mut Builder, comparison: Comparison, left: Number, right: Number) -> Value {
    match comparison {
        Comparison::Eq => left.equals(builder, right),
        Comparison::Ne => {
            let is_equal = left.equals(builder, right);
            builder.not(is_equal)
        }
        Comparison::Lt => left.is_less(builder, right),
        Comparison::Le => right.is_at_least(builder, left),
        Comparison::Gt => right.is_less(builder, left),
        Comparison::Ge => left.is_at_least(builder, right),
    }
}
