//! The circuit itself: nodes in the order of evaluation, and the state between steps.

use crate::operation::{Operation, Sign};

/// The result of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(pub(crate) usize);

/// A step evaluates every node from the inputs and the state, and then changes all state at once.
/// Before scheduling a step is a whole scan. Afterwards it is a clock cycle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Circuit {
    pub(crate) places: Vec<Place>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) inputs: Vec<Port>,
    pub(crate) outputs: Vec<Port>,
    pub(crate) registers: Vec<Register>,
    pub(crate) memories: Vec<Memory>,
    pub(crate) faults: Vec<Fault>,
}

/// A piece of the user's source, such as a rung.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// Such as `pump.lad:3`.
    pub heading: String,
    pub lines: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    pub operation: Operation,
    /// Earlier nodes.
    pub operands: Vec<Value>,
    pub width: u32,
    pub name: Option<String>,
    pub place: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    pub name: String,
    pub value: Value,
    pub sign: Sign,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Register {
    /// The node that reads it, which has its name and width.
    pub value: Value,
    pub initial: u64,
    pub update: Update,
}

/// What a step does to a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Update {
    pub next: Value,
    pub enable: Value,
    /// Restores the initial value, whether enabled or not.
    pub reset: Value,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Memory {
    pub name: String,
    pub width: u32,
    /// A word for every address, so their count is a power of two.
    pub initial: Vec<u64>,
    /// Of two writes to one address, the later wins.
    pub writes: Vec<Write>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Write {
    pub address: Value,
    pub data: Value,
    pub enable: Value,
}

/// A step in which `condition` is on has failed, and its results mean nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub condition: Value,
    pub message: String,
    pub place: Option<usize>,
}

impl Circuit {
    pub fn inputs(&self) -> &[Port] {
        &self.inputs
    }

    pub fn outputs(&self) -> &[Port] {
        &self.outputs
    }

    pub fn width(&self, value: Value) -> u32 {
        self.node(value).width
    }

    /// The flip-flops that it needs.
    pub fn register_bits(&self) -> u32 {
        self.registers.iter().map(|register| self.width(register.value)).sum()
    }

    pub(crate) fn node(&self, value: Value) -> &Node {
        &self.nodes[value.0]
    }

    pub(crate) fn values(&self) -> impl DoubleEndedIterator<Item = Value> + use<> {
        (0..self.nodes.len()).map(Value)
    }

    pub(crate) fn constant(&self, value: Value) -> Option<u64> {
        match self.node(value).operation {
            Operation::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    /// The values that leave a step: to outputs, faults and state.
    pub(crate) fn sinks(&self) -> impl Iterator<Item = Value> {
        let outputs = self.outputs.iter().map(|output| output.value);
        let faults = self.faults.iter().map(|fault| fault.condition);
        let updates = self.registers.iter().flat_map(|register| register.update.values());
        let writes = self.memories.iter().flat_map(|memory| &memory.writes);
        outputs.chain(faults).chain(updates).chain(writes.flat_map(|write| write.values()))
    }

    /// How often each node is an operand or a sink.
    pub(crate) fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.nodes.len()];
        let operands = self.nodes.iter().flat_map(|node| node.operands.iter().copied());
        for value in operands.chain(self.sinks()) {
            uses[value.0] += 1;
        }
        uses
    }
}

impl Node {
    /// A function of single bits, which shares a lookup table with its neighbours.
    pub fn is_gate(&self) -> bool {
        use Operation::*;
        self.width == 1 && matches!(self.operation, Not | And | Or | Xor | Select)
    }
}

impl Update {
    pub(crate) fn values(self) -> [Value; 3] {
        [self.next, self.enable, self.reset]
    }

    pub(crate) fn map(self, change: impl FnMut(Value) -> Value) -> Self {
        let [next, enable, reset] = self.values().map(change);
        Self { next, enable, reset }
    }
}

impl Write {
    pub(crate) fn values(self) -> [Value; 3] {
        [self.address, self.data, self.enable]
    }

    pub(crate) fn map(self, change: impl FnMut(Value) -> Value) -> Self {
        let [address, data, enable] = self.values().map(change);
        Self { address, data, enable }
    }
}

impl Memory {
    pub fn address_width(&self) -> u32 {
        self.initial.len().ilog2()
    }
}
