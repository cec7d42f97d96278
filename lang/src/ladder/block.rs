//! The functions and function blocks of IEC 61131-3 that a ladder may use.

use super::{Type, VariableId};

/// On numbers. Those on BOOL are [`super::Gate`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Move,
    Add,
    Sub,
    And,
    Or,
    Xor,
    /// Holds between each operand and the next.
    Compare(Comparison),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

const FUNCTIONS: [(&str, Function); 12] = [
    ("MOVE", Function::Move),
    ("ADD", Function::Add),
    ("SUB", Function::Sub),
    ("AND", Function::And),
    ("OR", Function::Or),
    ("XOR", Function::Xor),
    ("EQ", Function::Compare(Comparison::Eq)),
    ("NE", Function::Compare(Comparison::Ne)),
    ("LT", Function::Compare(Comparison::Lt)),
    ("LE", Function::Compare(Comparison::Le)),
    ("GT", Function::Compare(Comparison::Gt)),
    ("GE", Function::Compare(Comparison::Ge)),
];

impl Function {
    pub fn name(self) -> &'static str {
        let (name, _) = FUNCTIONS
            .iter()
            .find(|&&(_, function)| function == self)
            .expect("every function is listed");
        name
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        FUNCTIONS
            .iter()
            .find(|(listed, _)| listed.eq_ignore_ascii_case(name))
            .map(|&(_, function)| function)
    }

    pub fn is_bitwise(self) -> bool {
        matches!(self, Function::And | Function::Or | Function::Xor)
    }

    pub(super) fn check_arity(self, operands: usize) -> Result<(), String> {
        let (holds, wanted) = match self {
            Function::Move => (operands == 1, "one operand"),
            Function::Sub | Function::Compare(Comparison::Ne) => (operands == 2, "two operands"),
            _ => (operands >= 2, "two operands or more"),
        };
        holds.then_some(()).ok_or(format!("{} takes {wanted}", self.name()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockType {
    Ton,
    Tof,
    Tp,
    Ctu,
    Ctd,
    Ctud,
    RTrig,
    FTrig,
    Sr,
    Rs,
}

/// A block's pins besides EN and ENO.
pub struct Pins {
    pub name: &'static str,
    pub inputs: &'static [&'static str],
    /// The first one drives the block's wire.
    pub outputs: &'static [&'static str],
    /// The names of its preset and of its present value, and their type.
    pub numbers: Option<(&'static str, &'static str, Type)>,
}

impl BlockType {
    pub fn pins(self) -> Pins {
        let (timer, counter) = (Some(("PT", "ET", Type::Time)), Some(("PV", "CV", Type::Int)));
        let pins = |name, inputs, outputs, numbers| Pins { name, inputs, outputs, numbers };
        match self {
            BlockType::Ton => pins("TON", &["IN"], &["Q"], timer),
            BlockType::Tof => pins("TOF", &["IN"], &["Q"], timer),
            BlockType::Tp => pins("TP", &["IN"], &["Q"], timer),
            BlockType::Ctu => pins("CTU", &["CU", "R"], &["Q"], counter),
            BlockType::Ctd => pins("CTD", &["CD", "LD"], &["Q"], counter),
            BlockType::Ctud => pins("CTUD", &["CU", "CD", "R", "LD"], &["QU", "QD"], counter),
            BlockType::RTrig => pins("R_TRIG", &["CLK"], &["Q"], None),
            BlockType::FTrig => pins("F_TRIG", &["CLK"], &["Q"], None),
            BlockType::Sr => pins("SR", &["S1", "R"], &["Q1"], None),
            BlockType::Rs => pins("RS", &["S", "R1"], &["Q1"], None),
        }
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        use BlockType::*;
        let kinds = [Ton, Tof, Tp, Ctu, Ctd, Ctud, RTrig, FTrig, Sr, Rs];
        kinds.into_iter().find(|kind| kind.pins().name.eq_ignore_ascii_case(name))
    }
}

/// The memory of a function block. Several elements may call one.
#[derive(Clone, Debug)]
pub struct Instance {
    pub name: String,
    pub kind: BlockType,
    /// One for each of [`Pins::outputs`].
    pub outputs: Vec<VariableId>,
    /// ET or CV.
    pub number: Option<VariableId>,
}
