//! Resolves the labels and signal names of a step program.

use std::collections::{BTreeMap, BTreeSet};

use super::grammar::{self, Item, Name, Written, WrittenContact};
use super::{Contact, ContactSource, Operation, Sequence, Step};
use crate::limits::MOST_STEPS;
use crate::source::MOST_PROBLEMS_SHOWN;
use crate::source::at_most;
use crate::{Error, Flags, Problem, Signal, Source, Span};

pub fn parse(source: Source) -> Result<Sequence, Error> {
    let source = source.as_program("")?;
    let items = grammar::items(&source.text).map_err(|problem| source.error([problem]))?;
    let spans = items
        .iter()
        .filter_map(|item| if let Item::Step { span, .. } = item { Some(*span) } else { None });
    at_most(MOST_STEPS, "steps", spans).map_err(|problem| source.error([problem]))?;
    let mut names = SymbolTable::of(&items);
    let mut problems = names.duplicates();
    let mut steps = Vec::new();
    let written = items.iter().filter(|item| matches!(item, Item::Step { .. }));
    for (at, item) in written.enumerate() {
        let Item::Step { label, operation, span, outputs } = item else { continue };
        names.suggests = at - steps.len() < MOST_PROBLEMS_SHOWN;
        let outputs: Result<_, _> =
            outputs.iter().map(|name| names.find(name, "output", &names.outputs)).collect();
        match names.operation(operation, at).and_then(|operation| Ok((operation, outputs?))) {
            Ok((operation, outputs)) => steps.push(Step {
                label: label.map(|label| label.text.into()),
                operation,
                outputs,
                span: *span,
            }),
            Err(problem) => problems.push(problem),
        }
    }
    if problems.is_empty()
        && !steps
            .last()
            .is_some_and(|last| matches!(last.operation, Operation::End | Operation::Jump(_)))
    {
        problems.push(Problem::new(
            steps.last().map_or(Span::default(), |last| last.span),
            "the last step must be END or JMP",
        ));
    }
    if !problems.is_empty() {
        return Err(source.error(problems));
    }
    let signals =
        |names: &[Name]| names.iter().map(|name| Signal::new(name.text, name.span, None)).collect();
    let (inputs, outputs) = (signals(&names.inputs), signals(&names.outputs));
    let mut sequence = Sequence { source, inputs, outputs, steps, warnings: Vec::new() };
    sequence.warnings = unreachable_steps(&sequence);
    Ok(sequence)
}

#[derive(Default)]
struct SymbolTable<'a> {
    inputs: Vec<Name<'a>>,
    outputs: Vec<Name<'a>>,
    labels: Vec<Name<'a>>,
    /// The step that each label stands at.
    labelled: BTreeMap<&'a str, usize>,
    /// Off once the errors are only counted, as a search for like names is slow.
    suggests: bool,
}

impl<'a> SymbolTable<'a> {
    fn of(items: &[Item<'a>]) -> Self {
        let (mut names, mut step) = (Self::default(), 0);
        for item in items {
            match item {
                Item::Inputs(more) => names.inputs.extend(more),
                Item::Outputs(more) => names.outputs.extend(more),
                Item::Step { label, .. } => {
                    if let Some(label) = label {
                        names.labels.push(*label);
                        names.labelled.insert(label.text, step);
                    }
                    step += 1;
                }
            }
        }
        names
    }

    fn duplicates(&self) -> Vec<Problem> {
        let mut signals: BTreeSet<_> = Flags::all().iter_names().map(|(name, _)| name).collect();
        let mut labels = BTreeSet::new();
        let signals =
            self.inputs.iter().chain(&self.outputs).filter(|name| !signals.insert(name.text));
        let taken = signals.chain(self.labels.iter().filter(|name| !labels.insert(name.text)));
        taken
            .map(|name| {
                Problem::new(name.span, format!("the name `{}` is already taken", name.text))
            })
            .collect()
    }

    fn operation(&self, written: &Written, at: usize) -> Result<Operation, Problem> {
        let step = |label: &Name| {
            self.labelled
                .get(label.text)
                .copied()
                .ok_or_else(|| self.unknown(label, "label", &self.labels))
        };
        let operand = |WrittenContact { name, level }: &WrittenContact| {
            let flag = Flags::from_name(name.text).map(ContactSource::Flag);
            let source = flag.map_or_else(
                || self.find(name, "input", &self.inputs).map(ContactSource::Input),
                Ok,
            )?;
            Ok(Contact { source, level: *level })
        };
        Ok(match written {
            Operation::Nop => Operation::Nop,
            Operation::End => Operation::End,
            Operation::Jump(label) => Operation::Jump(step(label)?),
            Operation::And(a, b) => Operation::And(operand(a)?, operand(b)?),
            Operation::Or(a, b) => Operation::Or(operand(a)?, operand(b)?),
            Operation::Count(count, a) => Operation::Count(*count, operand(a)?),
            Operation::JumpIf(label, a) => Operation::JumpIf(step(label)?, operand(a)?),
            Operation::Repeat(_, label) if step(label)? > at => {
                return Err(Problem::new(label.span, "RPT goes back, and this step comes later"));
            }
            Operation::Repeat(count, label) => Operation::Repeat(*count, step(label)?),
            &Operation::Time { microseconds } => Operation::Time { microseconds },
            Operation::Flag(write) => Operation::Flag(*write),
        })
    }

    fn find(&self, name: &Name, kind: &str, among: &[Name]) -> Result<usize, Problem> {
        let place = among.iter().position(|known| known.text == name.text);
        place.ok_or_else(|| self.unknown(name, kind, among))
    }

    fn unknown(&self, name: &Name, kind: &str, among: &[Name]) -> Problem {
        let candidates = among.iter().map(|known| known.text).take_while(|_| self.suggests);
        Problem::new(name.span, format!("there is no {kind} `{}`", name.text))
            .suggest(name.text, candidates)
    }
}

/// One warning for each run of them.
fn unreachable_steps(sequence: &Sequence) -> Vec<Problem> {
    let (mut reached, mut waiting) = (vec![false; sequence.steps.len()], vec![0]);
    while let Some(step) = waiting.pop() {
        if !std::mem::replace(&mut reached[step], true) {
            waiting.extend(sequence.successors(step));
        }
    }
    let firsts = (1..reached.len()).filter(|&step| !reached[step] && reached[step - 1]);
    firsts.map(|step| Problem::new(sequence.steps[step].span, "this step is unreachable")).collect()
}
