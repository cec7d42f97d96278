//! What follows from how a ladder uses its variables: their roles, and what looks wrong.

use std::collections::HashMap;

use super::{
    BlockType, Coil, Element, Instruction, Kind, Ladder, Operand, Role, Rung, Sense, Type,
    Variable, Word,
};
use crate::Problem;

pub const NOT_RETAINED: &str = "it takes its initial value again at power-on and after a reset";

pub fn settle_roles(ladder: &mut Ladder) {
    let declares = |role| ladder.variables.iter().any(|variable| variable.role == role);
    let (declares_inputs, declares_outputs) = (declares(Role::Input), declares(Role::Output));
    ladder.declares_outputs = declares_outputs;
    let (readers, writers) = (ladder.readers(), ladder.writers());
    for (id, variable) in ladder.variables.iter_mut().enumerate() {
        let is_time = variable.kind == Type::Time;
        let is_setting = is_time || variable.kind != Type::Bool && variable.initial != 0;
        variable.role = match (variable.role, writers[id].is_some()) {
            (Role::Undeclared | Role::Local, false) if is_setting => Role::Preset,
            (Role::Undeclared, false) if !declares_inputs && readers[id].is_some() => Role::Input,
            (Role::Undeclared, true) if !declares_outputs && !is_time => Role::Output,
            (Role::Undeclared, _) | (Role::Preset, true) => Role::Local,
            (role, _) => role,
        };
    }
}

/// SET and RSET are meant to share a bit, so two of those are no cause for a warning.
pub fn coils_written_twice(ladder: &Ladder) -> Vec<Problem> {
    let (mut earlier, mut warnings) = (HashMap::new(), Vec::new());
    for (number, rung) in (1..).zip(&ladder.rungs) {
        for element in &rung.elements {
            let (variable, overwrites) = match element.kind {
                Kind::Coil(variable, coil) => (variable, matches!(coil, Coil::Follow(_))),
                Kind::Omron(Instruction::Keep(variable)) => (variable, true),
                _ => continue,
            };
            if let Some((first, also)) = earlier.insert(variable, (number, overwrites))
                && (overwrites || also)
                && ladder.variables[variable].is_public()
            {
                let name = &ladder.variables[variable].name;
                let message =
                    format!("the coil `{name}` is written twice, in rungs {first} and {number}");
                warnings.push(Problem::new(element.span, message).help("the last write wins"));
            }
        }
    }
    warnings
}

/// Two calls share the block's one memory, so each undoes what the other has done. A call that
/// only resets a timer is meant to.
pub fn blocks_called_twice(ladder: &Ladder) -> Vec<Problem> {
    let (mut earlier, mut warnings) = (HashMap::new(), Vec::new());
    for (number, rung) in (1..).zip(&ladder.rungs) {
        for element in &rung.elements {
            let Kind::Block { instance, .. } = element.kind else { continue };
            let block = &ladder.instances[instance];
            if block.kind == BlockType::Ton && has_its_input_off(element, rung) {
                earlier.remove(&instance);
            } else if let Some(first) = earlier.insert(instance, number) {
                let (kind, name) = (block.kind.pins().name, &block.name);
                let message =
                    format!("the {kind} `{name}` is called twice, in rungs {first} and {number}");
                let help = "both calls share one state: give each a name of its own";
                warnings.push(Problem::new(element.span, message).help(help));
            }
        }
    }
    warnings
}

fn has_its_input_off(timer: &Element, rung: &Rung) -> bool {
    let input = timer.inputs[1].source().map(|source| &rung.elements[source].kind);
    matches!(input, Some(Kind::Contact(Operand::OFF, Sense::Plain)))
}

/// Of literals, and of variables that start below 0 and that no rung writes.
pub fn negative_presets(ladder: &Ladder) -> Vec<Problem> {
    let writers = ladder.writers();
    let warnings = ladder.elements().filter_map(|element| {
        let (preset, effect) = match element.kind {
            Kind::Block { preset, .. } => (preset?, "it is reached at once"),
            Kind::Omron(Instruction::Count(counter)) => match ladder.counters[counter].set {
                Word::Whole(set) => (set, "taking it is a fault"),
                _ => return None,
            },
            _ => return None,
        };
        let value = match preset {
            Operand::Constant(value, _) => value,
            Operand::Variable(id) => {
                writers[id].is_none().then_some(ladder.variables[id].initial)?
            }
        };
        (value < 0).then(|| {
            let message = format!("the preset `{}` is negative, so {effect}", preset.text(ladder));
            Problem::new(element.span, message).help("a preset is 0 or more")
        })
    });
    warnings.collect()
}

/// Traces and pin files tell signals by their names alone, and quote none.
pub fn bad_names(ladder: &Ladder) -> Vec<Problem> {
    let mut taken = std::collections::HashSet::new();
    let named = ladder
        .variables
        .iter()
        .filter(|variable| variable.is_public() || variable.role == Role::Member);
    let problems = named.filter_map(|Variable { name, span, .. }| {
        let problem = |what| Problem::new(*span, format!("`{name}` {what}"));
        if name.is_empty()
            || !name.chars().all(|letter| letter.is_alphanumeric() || "_.%".contains(letter))
        {
            return Some(problem("is not a name").help("use letters, digits and `_`"));
        }
        let is_taken = !taken.insert(name.to_lowercase());
        is_taken
            .then(|| problem("stands for two things").help("spell or name one of them another way"))
    });
    problems.collect()
}
