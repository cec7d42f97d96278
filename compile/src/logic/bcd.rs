//! Words of four decimal digits. A digit above 9 counts for what it says.

use rulefab_circuit::{Builder, Sign, Value};

const WEIGHTS: [u64; 4] = [1, 10, 100, 1000];

/// Both have 16 bits.
pub fn decode(builder: &mut Builder, word: Value) -> Value {
    let mut low = 0;
    let [ones, tens, hundreds, thousands] = WEIGHTS.map(|weight| {
        let digit = builder.slice(word, low, 4);
        low += 4;
        let digit = builder.resize(digit, u16::BITS, Sign::Unsigned);
        let weight = builder.constant_like(weight, word);
        builder.multiply(digit, weight)
    });
    let (small, large) = (builder.add(ones, tens), builder.add(hundreds, thousands));
    builder.add(small, large)
}

/// Takes away each bit's worth from the highest down, wherever it fits.
pub fn encode(builder: &mut Builder, mut number: Value) -> Value {
    let mut bits = Vec::new();
    for worth in WEIGHTS[1..].iter().rev().flat_map(|weight| [8, 4, 2, 1].map(|bit| bit * weight)) {
        let wide = builder.resize(number, u16::BITS + 1, Sign::Unsigned);
        let rest = builder.add_constant(wide, worth.wrapping_neg());
        let is_too_much = builder.is_negative(rest, Sign::Signed);
        let rest = builder.slice(rest, 0, u16::BITS);
        number = builder.select(is_too_much, number, rest);
        bits.push(builder.not(is_too_much));
    }
    let ones = builder.slice(number, 0, 4);
    bits.into_iter().rev().fold(ones, |word, bit| builder.concat(bit, word))
}
