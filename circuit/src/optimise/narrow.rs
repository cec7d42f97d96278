//! Computes each word in only as many bits as its range needs, and extends the result.

use super::range::{Range, Significant, ranges};
use crate::graph::{Circuit, Value};
use crate::operation::{Operation, Sign};
use crate::rewrite::{Rewriter, rewrite};

pub(crate) fn narrow(circuit: &Circuit) -> Circuit {
    let ranges = ranges(circuit);
    rewrite(circuit, |rewriter, value| narrowed(rewriter, value, &ranges))
}

fn narrowed(rewriter: &mut Rewriter, value: Value, ranges: &[Range]) -> Option<Value> {
    use Operation::*;
    let node = rewriter.old.node(value);
    if let Some(number) = ranges[value.0].only() {
        return Some(rewriter.builder.constant(number as u64, node.width));
    }
    let of_operands = node.operands.iter().map(|operand| ranges[operand.0]).reduce(Range::union);
    let Significant { width, sign } = match node.operation {
        Equal | Less(_) | Divide | Remainder => of_operands?.union(ranges[value.0]).significant(),
        _ => ranges[value.0].significant(),
    };
    let low_bits = |rewriter: &mut Rewriter, width: u32| -> Vec<Value> {
        let operands = rewriter.operands(value).into_iter();
        let builder = &mut *rewriter.builder;
        operands.map(|word| builder.slice(word, 0, width.min(builder.width(word)))).collect()
    };
    let narrow = match node.operation {
        Equal | Less(_) => {
            let Significant { width, sign } = of_operands?.significant();
            let operation = match node.operation {
                Less(Sign::Signed) => Less(sign),
                other => other,
            };
            let operands = low_bits(rewriter, width);
            return Some(rewriter.builder.node(operation, &operands, 1));
        }
        _ if width >= node.width => return None,
        Register(index) => rewriter.copy_register(index, width),
        Divide | Remainder if sign == Sign::Signed => return None,
        Not | And | Or | Xor | Add | Subtract | Multiply | Divide | Remainder | Select => {
            let operands = low_bits(rewriter, width);
            rewriter.builder.node(node.operation, &operands, width)
        }
        _ => return None,
    };
    if let Some(name) = &node.name {
        rewriter.builder.name(narrow, name);
    }
    Some(rewriter.builder.resize(narrow, node.width, sign))
}
