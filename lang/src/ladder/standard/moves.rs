//! MOV between words, bits and the present values of counters.

use super::counters::Lowered;
use super::words::{self, take_apart, weights};
use crate::ladder::{Builder, Coil, Function, Operand, Sense, Type, VariableId, Wire, Word};

pub fn copy(builder: &mut Builder, enable: Wire, from: &Word, to: &Word, counters: &[Lowered]) {
    match (from, to) {
        (Word::Whole(from), Word::Whole(to)) => {
            builder.function(enable, Function::Move, &[*from], to.variable());
        }
        (_, Word::Whole(to)) => {
            let word = Operand::Variable(read(builder, enable, from, counters));
            builder.function(enable, Function::Move, &[word], to.variable());
        }
        (Word::Whole(Operand::Constant(value, _)), _) => {
            for (place, bit) in to.variables().into_iter().enumerate() {
                builder.coil(enable, bit, [Coil::Reset, Coil::Set][(value >> place & 1) as usize]);
            }
        }
        (Word::Bits(_, bits), _) => {
            for (&from, to) in bits.iter().zip(to.variables()) {
                let is_on = builder.contact(Wire::Rail, from, Sense::Plain);
                builder.assign(enable, is_on, to);
            }
        }
        _ => {
            let (word, bits) = (read(builder, enable, from, counters), to.variables());
            take_apart(builder, enable, word, weights(false, 1), |builder, bit, is_on| {
                builder.coil(enable, bits[bit], Coil::Reset);
                builder.coil(is_on, bits[bit], Coil::Set);
            });
        }
    }
}

/// A hidden copy of the word.
fn read(builder: &mut Builder, enable: Wire, word: &Word, counters: &[Lowered]) -> VariableId {
    let Word::Present(counter) = word else { return words::read(builder, enable, word) };
    let copy = builder.hidden("word", Type::Word);
    counters[*counter].read_present(builder, enable, copy);
    copy
}
