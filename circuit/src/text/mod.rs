//! The text form: one item a line, in words that are quoted as a shell would.
//!
//! ```text
//! place pump.lad:3 'LD start' 'OR pump' 'OUT pump'
//! %0 1 input 0 named start
//! %1 1 register 0 named pump
//! %2 1 or %0 %1 at 0
//! %3 1 constant 1
//! %4 1 constant 0
//! input start unsigned %0
//! output pump unsigned %2
//! register %1 initial 0 next %2 enable %3 reset %4
//! ```
//!
//! A node has its number, width, operation and operands. `memory NAME WIDTH WORD...` is followed
//! by its writes as `write address %A data %D enable %E`, and a fault is `fault %C MESSAGE`.

mod parse;
mod print;

use crate::operation::{Operation, Sign};

/// The word for an operation, and the number that follows it.
fn spelling(operation: Operation) -> (&'static str, Option<u64>) {
    use Operation::*;
    let word = match operation {
        Constant(bits) => return ("constant", Some(bits)),
        Input(index) => return ("input", Some(index as u64)),
        Register(index) => return ("register", Some(index as u64)),
        Read(memory) => return ("read", Some(memory as u64)),
        Slice(low) => return ("slice", Some(low.into())),
        plain => PLAIN.iter().find(|(_, listed)| *listed == plain).expect("all are listed").0,
    };
    (word, None)
}

const PLAIN: [(&str, Operation); 19] = [
    ("not", Operation::Not),
    ("and", Operation::And),
    ("or", Operation::Or),
    ("xor", Operation::Xor),
    ("add", Operation::Add),
    ("subtract", Operation::Subtract),
    ("multiply", Operation::Multiply),
    ("divide", Operation::Divide),
    ("remainder", Operation::Remainder),
    ("equal", Operation::Equal),
    ("less", Operation::Less(Sign::Unsigned)),
    ("less_signed", Operation::Less(Sign::Signed)),
    ("shift_left", Operation::ShiftLeft),
    ("shift_right", Operation::ShiftRight(Sign::Unsigned)),
    ("shift_right_signed", Operation::ShiftRight(Sign::Signed)),
    ("select", Operation::Select),
    ("extend", Operation::Extend(Sign::Unsigned)),
    ("extend_signed", Operation::Extend(Sign::Signed)),
    ("concat", Operation::Concat),
];
