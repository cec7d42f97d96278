//! The type in which a box works. rulefab's integer types mix, and matiec's do not.

use crate::Call;
use rulefab_lang::ladder::{Element, Function, Kind, Ladder, Operand, Type};

/// Holds every INT, UINT and WORD.
const WIDE: &str = "DINT";

/// The names of the functions, such as `WORD_TO_UINT`, that must stand around a box.
pub struct Conversions {
    /// One for each operand.
    pub operands: Vec<Option<String>>,
    pub result: Option<String>,
}

impl Conversions {
    pub fn of(element: &Element, ladder: &Ladder) -> Self {
        let (operands, results) = match &element.kind {
            Kind::Function { operands, results, .. } => (&operands[..], &results[..]),
            Kind::Block { preset, results, .. } => (preset.as_slice(), &results[..]),
            _ => (&[][..], &[][..]),
        };
        let result = results.first().map(|&variable| Operand::Variable(variable));
        let values = || operands.iter().copied().chain(result);
        let is_time = values().any(|operand| operand.kind(ladder) == Type::Time);
        let working = match element.kind {
            _ if is_time => Some(Type::Time),
            Kind::Function { function: Function::Move, .. } => {
                result.map(|result| result.kind(ladder))
            }
            Kind::Function { function, .. } if function.is_bitwise() => Some(Type::Word),
            Kind::Function { .. } => [Type::Int, Type::Uint]
                .into_iter()
                .find(|&kind| values().all(|operand| fits(operand, kind, ladder))),
            _ => Some(Type::Int),
        };
        let name = working.map_or(WIDE, Type::name);
        let other_type = |operand: Operand| {
            let kind = match operand {
                Operand::Variable(_) => operand.kind(ladder),
                // A literal takes any type that holds it.
                _ if working.is_none_or(|kind| fits(operand, kind, ladder)) => return None,
                Operand::Constant(..0, _) => Type::Int,
                Operand::Constant(..) => Type::Uint,
            };
            (Some(kind) != working).then_some(kind.name())
        };
        Self {
            operands: (operands.iter())
                .map(|&operand| other_type(operand).map(|other| format!("{other}_TO_{name}")))
                .collect(),
            result: result.and_then(other_type).map(|other| format!("{name}_TO_{other}")),
        }
    }

    pub fn are_needed(&self) -> bool {
        self.operands.iter().chain([&self.result]).any(Option::is_some)
    }
}

/// OpenPLC's matiec has no ADD and no SUB for times.
pub fn type_name(call: &Call, ladder: &Ladder) -> String {
    let is_time = call.operands.iter().any(|(_, operand)| operand.kind(ladder) == Type::Time);
    let suffix = if is_time && matches!(call.name, "ADD" | "SUB") { "_TIME" } else { "" };
    format!("{}{suffix}", call.name)
}

fn fits(operand: Operand, kind: Type, ladder: &Ladder) -> bool {
    match operand {
        Operand::Constant(value, _) => kind.range().contains(&value),
        Operand::Variable(variable) => ladder.variables[variable].kind.range() == kind.range(),
    }
}
