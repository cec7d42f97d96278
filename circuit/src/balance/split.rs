//! Selects a short word bit by bit, so that it becomes gates, which can be balanced and merged.

use crate::graph::Circuit;
use crate::operation::Operation;
use crate::rewrite::rewrite;

/// A code or a step number. Wider words would multiply the gates for little gain.
const WIDEST_SPLIT: u32 = 8;

pub(crate) fn split_selects(circuit: &Circuit) -> Circuit {
    rewrite(circuit, |rewriter, value| {
        let node = circuit.node(value);
        if node.operation != Operation::Select || node.width > WIDEST_SPLIT {
            return None;
        }
        let (operands, builder) = (rewriter.operands(value), &mut *rewriter.builder);
        (0..node.width).fold(None, |lower, bit| {
            let [then, otherwise] = [1, 2].map(|arm| builder.slice(operands[arm], bit, 1));
            let selected = builder.select(operands[0], then, otherwise);
            Some(lower.map_or(selected, |lower| builder.concat(selected, lower)))
        })
    })
}
