//! Values as the hardware holds them.

use std::collections::BTreeSet;
use std::sync::Arc;

use rulefab_hdl::parts::bits_for;
use rulefab_lang::rules::{Expression, Facts, Kind, Program, Term, Test, Value};

use super::plan::Rows;

/// Numbers the symbols in the order of their bytes, so that the hardware can compare them.
#[derive(Clone, Debug)]
pub struct Encoding {
    pub symbols: Vec<Arc<str>>,
    /// The least and the greatest value in the program and the sample.
    pub(super) range: ValueRange,
}

/// The least and the greatest of some numbers and 0.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ValueRange {
    least: i64,
    greatest: i64,
}

impl ValueRange {
    pub fn include(&mut self, number: i64) {
        self.least = self.least.min(number);
        self.greatest = self.greatest.max(number);
    }

    /// The bits that hold each of the numbers in two's complement.
    pub fn signed_bits(self) -> usize {
        bits_for(self.greatest.max(!self.least).max(0) as usize) + 1
    }
}

impl Encoding {
    pub(super) fn new<'a>(program: &'a Program, more: impl IntoIterator<Item = &'a Value>) -> Self {
        let values: BTreeSet<_> = constants(program).into_iter().chain(more).collect();
        let mut symbols = Vec::new();
        let mut range = ValueRange::default();
        for value in values {
            let number = match value {
                Value::Number(number) => *number,
                Value::Symbol(symbol) => {
                    symbols.push(symbol.clone());
                    symbols.len() as i32 - 1
                }
            };
            range.include(number.into());
        }
        Self { symbols, range }
    }

    /// `None` for a symbol that neither the program nor the sample holds.
    pub fn number(&self, value: &Value) -> Option<i32> {
        match value {
            Value::Number(number) => Some(*number),
            Value::Symbol(symbol) => self.symbols.binary_search(symbol).ok().map(|at| at as i32),
        }
    }

    /// `None` if `number` stands for no symbol.
    pub fn value(&self, number: i32, kind: Option<Kind>) -> Option<Value> {
        match kind {
            Some(Kind::Symbol) => {
                self.symbols.get(usize::try_from(number).ok()?).cloned().map(Value::Symbol)
            }
            _ => Some(Value::Number(number)),
        }
    }

    /// The two's complement of `number`, if it fits.
    pub fn to_bits(number: i32, value_bits: usize) -> Option<u32> {
        let bits = number as u32 & u32::MAX >> (32 - value_bits);
        (Self::from_bits(bits, value_bits) == number).then_some(bits)
    }

    pub fn from_bits(bits: u32, value_bits: usize) -> i32 {
        (bits << (32 - value_bits)) as i32 >> (32 - value_bits)
    }

    pub(super) fn known(&self, value: &Value) -> i32 {
        self.number(value).expect("the encoding was made from this value")
    }

    pub(super) fn sample(&self, program: &Program, sample: Option<&Facts>) -> Vec<Rows> {
        let rows = |relation| sample.into_iter().flat_map(move |facts: &Facts| &facts[relation]);
        let encode = |row: &Vec<Value>| row.iter().map(|value| self.known(value)).collect();
        (0..program.relations.len()).map(|relation| rows(relation).map(encode).collect()).collect()
    }
}

fn constants(program: &Program) -> Vec<&Value> {
    let mut values = Vec::new();
    for rule in &program.rules {
        for term in rule.atoms().chain([&rule.head]).flat_map(|atom| &atom.terms) {
            if let Term::Constant(value) = term {
                values.push(value);
            }
        }
        let tests = rule.body.iter().flat_map(|condition| condition.test.with_inner());
        let expressions = tests.flat_map(|test| match test {
            Test::Compare(left, _, right) => vec![left, right],
            Test::Aggregate(aggregate) => vec![&aggregate.value],
            _ => Vec::new(),
        });
        for leaf in expressions.flat_map(Expression::leaves) {
            if let Expression::Constant(value) = leaf {
                values.push(value);
            }
        }
    }
    values
}
