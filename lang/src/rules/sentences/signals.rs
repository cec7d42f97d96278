//! Checks the input and output signals, and the sentences that they stand for.

use std::collections::{BTreeMap, BTreeSet};

use crate::rules::syntax::{self, Form};
use crate::rules::{Atom, Controller, Input, RelationId, Term};
use crate::{Flags, Problem, Signal};

/// The sentence of a signal, with a variable for each value that the signal carries.
pub fn pattern(
    signal: &Signal,
    relation: RelationId,
    sentence: &syntax::Atom,
    is_input: bool,
) -> Result<Atom, Problem> {
    let mut names = Vec::new();
    let terms = sentence.arguments.iter().map(|slot| match &slot.form {
        Form::Constant(value) => Ok(Term::Constant(value.clone())),
        Form::Variable(name) if !names.contains(&name) => {
            names.push(name);
            Ok(Term::Variable(names.len() - 1))
        }
        Form::Refused(problem) => Err(problem.clone()),
        _ => {
            Err(Problem::new(slot.span, "a slot of a line holds a value, or a variable of its own"))
        }
    });
    let terms = terms.collect::<Result<_, _>>()?;
    let (name, problem) = (&signal.name, |message| Problem::new(sentence.span, message));
    match (signal.width, names.len()) {
        (None, 1..) => {
            Err(problem(format!("`{name}` is an on/off line, so it cannot carry <{}>", names[0]))
                .help(format!(
                    "write a value in the slot, or make the line numeric: `{name} OF 8 BITS`"
                )))
        }
        (Some(_), 0) => {
            Err(problem(format!("`{name}` is a numeric line, but its sentence has no variable")))
        }
        (Some(_), 2..) if is_input => {
            Err(problem(format!("the numeric input `{name}` fills one slot, not {}", names.len()))
                .help("give each value a line and a sentence of its own"))
        }
        _ => Ok(Atom { relation, terms, span: sentence.span }),
    }
}

/// Warns of an input that means the same as an earlier one.
pub fn twins(controller: &Controller) -> Vec<Problem> {
    let mut first = BTreeMap::new();
    let warnings = controller.inputs.iter().filter_map(|Input { signal, fact }| {
        let fact = fact.as_ref()?;
        let earlier = *first.entry((fact.relation, &fact.terms)).or_insert(&signal.name);
        let message = format!("the inputs `{earlier}` and `{}` mean the same fact", signal.name);
        let help = "rules cannot tell them apart: give each its own sentence, and join them with OR if either will do";
        (*earlier != signal.name).then(|| Problem::new(fact.span, message).help(help))
    });
    warnings.collect()
}

/// Every signal and every group has a name of its own, and every command one signal at most.
pub fn check_distinct(controller: &Controller) -> Vec<Problem> {
    let mut problems = Vec::new();
    let outputs = || controller.outputs.iter().map(|output| &output.signal);
    let signals = controller
        .input_signals()
        .into_iter()
        .chain(outputs())
        .map(|signal| (signal.name.clone(), signal.span));
    let strobes = outputs()
        .filter(|signal| signal.width.is_some())
        .map(|signal| (signal.strobe_name(), signal.span));
    let mut seen = BTreeSet::new();
    for (name, span) in signals.chain(strobes).filter(|(name, _)| !seen.insert(name.clone())) {
        problems.push(Problem::new(span, format!("there are two lines named `{name}`")));
    }
    let named_as_flags = controller
        .input_signals()
        .into_iter()
        .filter(|signal| signal.width.is_some())
        .chain(outputs());
    for signal in named_as_flags.filter(|signal| Flags::from_name(&signal.name).is_some()) {
        problems.push(Problem::new(
            signal.span,
            format!("`{}` is a flag, so only an on/off input can have that name", signal.name),
        ));
    }
    for (at, group) in controller.groups.iter().enumerate() {
        for earlier in &controller.groups[..at] {
            if earlier.name == group.name {
                problems.push(Problem::new(
                    group.span,
                    format!("there are two groups named `{}`", group.name),
                ));
            } else if earlier.trigger == group.trigger {
                let message = format!("this trigger already starts the group `{}`", earlier.name);
                problems.push(
                    Problem::new(group.span, message).help("put the rules of both in one group"),
                );
            }
        }
    }
    for (at, output) in controller.outputs.iter().enumerate() {
        if let Some(earlier) = controller.outputs[..at]
            .iter()
            .find(|earlier| earlier.command.may_equal(&output.command))
        {
            let message =
                format!("the line `{}` already carries this command", earlier.signal.name);
            problems.push(Problem::new(output.command.span, message));
        }
    }
    problems
}
