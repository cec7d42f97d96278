//! Dead code elimination: drops what reaches neither an output nor a fault.

use crate::graph::{Circuit, Value};
use crate::operation::Operation;
use crate::rewrite::rewrite_only;

pub(crate) fn prune(circuit: &Circuit) -> Circuit {
    // The copy folds constants, which can leave more dead nodes behind.
    let mut pruned = live_copy(circuit);
    while needed(&pruned)
        .iter()
        .zip(&pruned.nodes)
        .any(|(is_needed, node)| !is_needed && !matches!(node.operation, Operation::Constant(_)))
    {
        let smaller = live_copy(&pruned);
        if smaller.nodes.len() >= pruned.nodes.len() {
            break;
        }
        pruned = smaller;
    }
    pruned
}

fn live_copy(circuit: &Circuit) -> Circuit {
    let needed = needed(circuit);
    rewrite_only(circuit, circuit.values().filter(|value| needed[value.0]), |_, _| None)
}

fn needed(circuit: &Circuit) -> Vec<bool> {
    let mut needed = vec![false; circuit.nodes.len()];
    let ports = circuit.inputs.iter().chain(&circuit.outputs).map(|port| port.value);
    let faults = circuit.faults.iter().map(|fault| fault.condition);
    let mut waiting: Vec<Value> = ports.chain(faults).collect();
    while let Some(value) = waiting.pop() {
        if std::mem::replace(&mut needed[value.0], true) {
            continue;
        }
        let node = circuit.node(value);
        waiting.extend(&node.operands);
        match node.operation {
            Operation::Register(index) => waiting.extend(circuit.registers[index].update.values()),
            Operation::Read(index) => {
                let writes = circuit.memories[index].writes.iter();
                waiting.extend(writes.flat_map(|write| write.values()));
            }
            _ => {}
        }
    }
    needed
}
