//! Converts words between bits, BCD and binary, with nothing but comparisons, ADD and SUB.

use crate::ladder::{Builder, Comparison, Function, Operand, Sense, Type, VariableId, Wire, Word};

/// What each bit of a word is worth, from the lowest.
pub type Weights = [i64; 16];

pub fn weights(is_bcd: bool, unit: i64) -> Weights {
    std::array::from_fn(|bit| {
        unit * if is_bcd { 10_i64.pow(bit as u32 / 4) << (bit % 4) } else { 1 << bit }
    })
}

pub fn constant(builder: &Builder, value: i64, like: VariableId) -> Operand {
    Operand::Constant(value, builder.ladder.variables[like].kind)
}

pub fn set(builder: &mut Builder, enable: Wire, variable: VariableId, value: i64) {
    builder.function(enable, Function::Move, &[constant(builder, value, variable)], [variable]);
}

pub fn change(builder: &mut Builder, enable: Wire, variable: VariableId, by: Function, value: i64) {
    let operands = [Operand::Variable(variable), constant(builder, value, variable)];
    builder.function(enable, by, &operands, [variable]);
}

/// Takes each weight out of `rest` if it can, the largest first, and tells `on_bit` whether it could.
pub fn take_apart(
    builder: &mut Builder,
    enable: Wire,
    rest: VariableId,
    weights: Weights,
    mut on_bit: impl FnMut(&mut Builder, usize, Wire),
) {
    for (bit, weight) in weights.into_iter().enumerate().rev() {
        let operands = [Operand::Variable(rest), constant(builder, weight, rest)];
        let fits = builder.function(enable, Function::Compare(Comparison::Ge), &operands, None);
        change(builder, fits, rest, Function::Sub, weight);
        on_bit(builder, bit, fits);
    }
}

/// Uses up `rest`, which has the weights `from`, and gives `result` the same bits with others.
pub fn reweigh(
    builder: &mut Builder,
    enable: Wire,
    (rest, from): (VariableId, Weights),
    (result, to): (VariableId, Weights),
) {
    set(builder, enable, result, 0);
    take_apart(builder, enable, rest, from, |builder, bit, is_on| {
        change(builder, is_on, result, Function::Add, to[bit])
    });
}

/// A hidden copy of the word.
pub fn read(builder: &mut Builder, enable: Wire, word: &Word) -> VariableId {
    let copy = builder.hidden("word", Type::Word);
    match word {
        Word::Whole(operand) => _ = builder.function(enable, Function::Move, &[*operand], [copy]),
        Word::Present(_) => unreachable!("a counter reads its own present value"),
        Word::Bits(_, bits) => {
            set(builder, enable, copy, 0);
            for (place, &bit) in bits.iter().enumerate() {
                let is_on = builder.contact(enable, bit, Sense::Plain);
                change(builder, is_on, copy, Function::Add, 1 << place);
            }
        }
    }
    copy
}
