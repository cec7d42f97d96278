//! Compares a constant with the arms of a select, and so need not wait for the selected word.
//!
//! `(c ? 3 : x) == 0` becomes `!c & (x == 0)`. A chain of rungs that each test a code and then
//! set it becomes a chain of single bits, which can be balanced.

use std::collections::HashMap;

use crate::builder::Builder;
use crate::graph::{Circuit, Value};
use crate::operation::Operation;
use crate::rewrite::rewrite;

/// A comparison that lacks one operand.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Test {
    operation: Operation,
    constant: Value,
    constant_is_first: bool,
}

pub(crate) fn push_comparisons(circuit: &Circuit) -> Circuit {
    let mut pushed = HashMap::new();
    rewrite(circuit, |rewriter, value| {
        let operation = circuit.node(value).operation;
        let (Operation::Equal | Operation::Less(_)) = operation else { return None };
        let operands = rewriter.operands(value);
        let builder = &mut *rewriter.builder;
        let side = operands.iter().position(|&operand| builder.as_constant(operand).is_some())?;
        let test = Test { operation, constant: operands[side], constant_is_first: side == 0 };
        Some(test.pushed(builder, operands[1 - side], pushed.entry(test).or_default()))
    })
}

impl Test {
    fn of(self, builder: &mut Builder, word: Value) -> Value {
        let operands =
            if self.constant_is_first { [self.constant, word] } else { [word, self.constant] };
        builder.node(self.operation, &operands, 1)
    }

    /// `done` has the result for each select that this test has gone through.
    fn pushed(self, builder: &mut Builder, word: Value, done: &mut HashMap<Value, Value>) -> Value {
        let mut chain = Vec::new();
        let mut link = word;
        while let Some(arm) = variable_arm(builder, link).filter(|_| !done.contains_key(&link)) {
            chain.push(link);
            link = arm;
        }
        for &select in chain.iter().rev() {
            let operands = builder.circuit.node(select).operands.clone();
            let [then, otherwise] = [operands[1], operands[2]]
                .map(|arm| done.get(&arm).copied().unwrap_or_else(|| self.of(builder, arm)));
            done.insert(select, builder.select(operands[0], then, otherwise));
        }
        done.get(&word).copied().unwrap_or_else(|| self.of(builder, word))
    }
}

/// Of a select whose other arm is constant.
fn variable_arm(builder: &Builder, word: Value) -> Option<Value> {
    let node = builder.circuit.node(word);
    let (Operation::Select, &[_, then, otherwise]) = (node.operation, &node.operands[..]) else {
        return None;
    };
    builder.as_constant(then).map(|_| otherwise).or(builder.as_constant(otherwise).map(|_| then))
}
