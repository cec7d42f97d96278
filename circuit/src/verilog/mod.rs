//! Writes a circuit as one flat Verilog module, in which a step is a cycle of `clock`.

mod expression;
mod statements;

use std::collections::HashMap;

use crate::graph::{Circuit, Register};
use crate::names::Names;
use crate::operation::{Operation, Sign};

pub const CLOCK: &str = "clock";
/// An expression with more operands than this gets a wire, so that lines stay readable.
const MOST_INLINED: usize = 6;

/// What each part of a circuit is called in its module.
struct Layout<'a> {
    circuit: &'a Circuit,
    /// `None` for a node that stands inside its user's expression.
    names: Vec<Option<String>>,
    output_names: &'a [String],
    memories: Vec<String>,
    groups: Vec<Vec<&'a Register>>,
    unused: String,
}

impl Circuit {
    /// The whole module. The ports' names must be legal and distinct, and none may be `clock`.
    pub fn verilog_module(&self, name: &str) -> String {
        let declared = |direction: &'static str| {
            move |port: &crate::Port| {
                format!("{direction} wire {}{}", range(self.width(port.value)), port.name)
            }
        };
        let ports = [format!("input wire {CLOCK}")].into_iter();
        let ports = ports.chain(self.inputs.iter().map(declared("input")));
        let ports: Vec<String> = ports.chain(self.outputs.iter().map(declared("output"))).collect();
        let body = self.verilog_body(name);
        format!("module {name} (\n    {}\n);\n{body}endmodule\n", ports.join(",\n    "))
    }

    /// What stands between the ports of a module of that name and its end.
    pub fn verilog_body(&self, module: &str) -> String {
        assert!(self.faults.is_empty(), "scheduling makes a signal of the faults");
        let output_names: Vec<String> = self.outputs.iter().map(|port| port.name.clone()).collect();
        let ports = self.inputs.iter().chain(&self.outputs).map(|port| port.name.as_str());
        let mut taken = Names::without(ports.chain([CLOCK, module]));
        let groups = register_groups(self);
        let layout = Layout {
            circuit: self,
            names: node_names(self, &groups, &mut taken),
            output_names: &output_names,
            memories: self.memories.iter().map(|memory| taken.take(&memory.name)).collect(),
            groups,
            unused: taken.take("unused"),
        };
        layout.to_string()
    }
}

fn register_groups(circuit: &Circuit) -> Vec<Vec<&Register>> {
    let mut groups: Vec<Vec<&Register>> = Vec::new();
    let mut positions = HashMap::new();
    for register in &circuit.registers {
        let controls = [register.update.reset, register.update.enable];
        let position = *positions.entry(controls).or_insert(groups.len());
        groups.resize(groups.len().max(position + 1), Vec::new());
        groups[position].push(register);
    }
    groups
}

/// A node gets a wire if the user named it, if several use it, or if Verilog needs a name for it.
fn node_names(
    circuit: &Circuit,
    groups: &[Vec<&Register>],
    taken: &mut Names,
) -> Vec<Option<String>> {
    let mut uses = circuit.uses();
    for register in groups.iter().flat_map(|group| &group[1..]) {
        uses[register.update.enable.0] -= 1;
        uses[register.update.reset.0] -= 1;
    }
    let mut needs_name = vec![false; circuit.nodes.len()];
    for node in &circuit.nodes {
        let takes_bits =
            matches!(node.operation, Operation::Slice(_) | Operation::Extend(Sign::Signed));
        for operand in &node.operands {
            needs_name[operand.0] |= takes_bits;
        }
    }
    let mut names: Vec<Option<String>> = Vec::new();
    let mut sizes: Vec<usize> = Vec::new();
    let mut unnamed = 0;
    for (index, node) in circuit.nodes.iter().enumerate() {
        let size = node.operands.iter().map(|operand| sizes[operand.0]).sum::<usize>().max(1);
        let is_short =
            size == 1 && (node.operation == Operation::Not || node.operation.is_wiring());
        let is_inlined = uses[index] == 1 && size <= MOST_INLINED || is_short && uses[index] > 0;
        let name = match (node.operation, &node.name) {
            (Operation::Constant(_), _) => None,
            (Operation::Input(input), _) => Some(circuit.inputs[input].name.clone()),
            (_, Some(name)) => Some(taken.take(name)),
            (_, None) if is_inlined && !needs_name[index] && !node.operands.is_empty() => None,
            (_, None) => {
                unnamed += 1;
                Some(taken.take(&format!("term_{unnamed}")))
            }
        };
        sizes.push(if name.is_some() { 1 } else { size });
        names.push(name);
    }
    names
}

fn range(width: u32) -> String {
    if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) }
}
