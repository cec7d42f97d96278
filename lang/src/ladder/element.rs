//! What a rung is made of. Only power runs on wires; numbers are operands.

use super::{Function, Instruction, Ladder, Operand, VariableId};
use crate::Span;

#[derive(Clone, Debug)]
pub struct Element {
    pub kind: Kind,
    pub inputs: Vec<Wire>,
    pub span: Span,
    pub note: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Wire {
    Rail,
    /// An earlier element of the rung.
    From(usize),
}

#[derive(Clone, Debug)]
pub enum Kind {
    Contact(Operand, Sense),
    Gate(Gate),
    Coil(VariableId, Coil),
    /// Its one input is EN. A comparison drives a wire, and the others write `results`.
    Function {
        function: Function,
        operands: Vec<Operand>,
        results: Vec<VariableId>,
    },
    /// Its inputs are EN and then its own. `results` take its ET or CV.
    Block {
        instance: usize,
        preset: Option<Operand>,
        results: Vec<VariableId>,
    },
    /// Skips forward to the label of that number if its input has the level `when`.
    Jump {
        label: usize,
        when: bool,
    },
    Label(usize),
    Omron(Instruction),
}

/// An edge is against the element's own last evaluation, and against off before the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Plain,
    Negated,
    Rising,
    Falling,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gate {
    /// Wires that meet.
    Or,
    And,
    Xor,
    /// Of its one input.
    Sense(Sense),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coil {
    Follow(Sense),
    Set,
    Reset,
}

impl Wire {
    pub fn source(self) -> Option<usize> {
        match self {
            Wire::Rail => None,
            Wire::From(element) => Some(element),
        }
    }
}

impl Element {
    /// All but contacts and gates, whose time of evaluation follows from the actions.
    pub fn is_action(&self) -> bool {
        !matches!(self.kind, Kind::Contact(..) | Kind::Gate(_))
    }

    pub fn reads(&self, ladder: &Ladder) -> Vec<VariableId> {
        match &self.kind {
            Kind::Contact(operand, _) | Kind::Block { preset: Some(operand), .. } => {
                Vec::from_iter(operand.variable())
            }
            Kind::Function { operands, .. } => {
                operands.iter().filter_map(|operand| operand.variable()).collect()
            }
            Kind::Omron(Instruction::Count(counter)) => ladder.counters[*counter].set.variables(),
            Kind::Omron(Instruction::Move { from, .. }) => from.variables(),
            _ => Vec::new(),
        }
    }

    pub fn writes(&self, ladder: &Ladder) -> Vec<VariableId> {
        match &self.kind {
            Kind::Coil(variable, _) | Kind::Omron(Instruction::Keep(variable)) => vec![*variable],
            Kind::Function { results, .. } | Kind::Omron(Instruction::Shift(results)) => {
                results.clone()
            }
            Kind::Block { instance, results, .. } => {
                let instance = &ladder.instances[*instance];
                instance.outputs.iter().chain(&instance.number).chain(results).copied().collect()
            }
            Kind::Omron(Instruction::Count(counter)) => vec![ladder.counters[*counter].done],
            Kind::Omron(Instruction::Move { to, .. }) => to.variables(),
            _ => Vec::new(),
        }
    }
}
