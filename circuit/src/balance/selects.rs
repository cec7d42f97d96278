//! Turns a chain of selects between words into a priority tree.

use crate::builder::Builder;
use crate::graph::{Circuit, Value};
use crate::operation::Operation;
use crate::rewrite::rewrite;

/// A shorter chain is no deeper than its tree.
const SHORTEST_CHAIN: usize = 4;

#[derive(Clone, Copy)]
struct Case {
    condition: Value,
    word: Value,
}

pub(crate) fn balance_selects(circuit: &Circuit) -> Circuit {
    let uses = circuit.uses();
    let is_select = |value: Value| {
        circuit.node(value).operation == Operation::Select && circuit.width(value) > 1
    };
    let is_private_select = |value: Value| is_select(value) && uses[value.0] == 1;
    // The operand through which a chain goes on.
    let link = |select: Value| {
        let operands = &circuit.node(select).operands;
        if is_private_select(operands[1]) && !is_private_select(operands[2]) { 1 } else { 2 }
    };
    let mut is_inner = vec![false; circuit.nodes.len()];
    for select in circuit.values().filter(|&value| is_select(value)) {
        let arm = circuit.node(select).operands[link(select)];
        is_inner[arm.0] = is_private_select(arm);
    }
    rewrite(circuit, |rewriter, head| {
        let mut cases = Vec::new();
        let mut rest = head;
        while is_select(rest) && is_inner[rest.0] == (rest != head) {
            let (operands, link) = (rewriter.operands(rest), link(rest));
            let condition = if link == 2 { operands[0] } else { rewriter.builder.not(operands[0]) };
            cases.push(Case { condition, word: operands[3 - link] });
            rest = circuit.node(rest).operands[link];
        }
        (cases.len() >= SHORTEST_CHAIN).then(|| {
            let (first, otherwise) = (first_of(rewriter.builder, &cases), rewriter.copy_of(rest));
            rewriter.builder.select(first.condition, first.word, otherwise)
        })
    })
}

/// Whether any case holds, and the word of the first that does.
fn first_of(builder: &mut Builder, cases: &[Case]) -> Case {
    if let [only] = cases {
        return *only;
    }
    let (early, late) = cases.split_at(cases.len() / 2);
    let (early, late) = (first_of(builder, early), first_of(builder, late));
    Case {
        condition: builder.or(early.condition, late.condition),
        word: builder.select(early.condition, early.word, late.word),
    }
}
