//! Replaces a register that never changes by a constant, and one that repeats another by that one.

use std::collections::HashMap;

use crate::graph::Circuit;
use crate::operation::Operation;
use crate::rewrite::rewrite;

pub(crate) fn merge_registers(circuit: &Circuit) -> Circuit {
    let mut first_alike = HashMap::new();
    rewrite(circuit, |rewriter, value| {
        let Operation::Register(index) = circuit.node(value).operation else { return None };
        let register = &circuit.registers[index];
        let update = register.update;
        let never_changes = update.next == value
            || circuit.constant(update.next) == Some(register.initial)
            || circuit.constant(update.enable) == Some(0)
            || circuit.constant(update.reset) == Some(1);
        if never_changes {
            return Some(rewriter.builder.constant(register.initial, circuit.width(value)));
        }
        let first = *first_alike.entry((register.initial, update)).or_insert(value);
        (first != value).then(|| rewriter.copy_of(first))
    })
}
