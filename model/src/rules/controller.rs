//! The meaning of a rule controller: one decision for each trigger, none of which takes time.

use rulefab_lang::Time;
use rulefab_lang::rules::{Atom, Controller, Facts, RelationId, Role, Row, Term, Value, facts};
use rulefab_lang::trace::{Moment, Rows};
use serde::{Deserialize, Serialize};

use super::{Fault, Knowledge, VALUE_BITS, leading_to};

/// A rising edge of a group's trigger signal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trigger {
    pub time: Time,
    pub group: usize,
    /// Every input at that moment.
    pub inputs: Vec<i32>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Command {
    pub output: usize,
    /// What a numeric output sends.
    pub values: Vec<i32>,
}

/// In the order in which they are served: at one moment, that of the groups.
pub fn triggers<'a>(
    controller: &'a Controller,
    inputs: impl Into<Rows<'a>>,
) -> impl Iterator<Item = Trigger> {
    let mut before = vec![0; controller.inputs.len()];
    inputs.into().flat_map(move |row| {
        let triggers = risen(controller, &before, &row.values, row.time);
        before = row.values;
        triggers
    })
}

/// The triggers of one moment.
pub fn risen(controller: &Controller, before: &[i32], inputs: &[i32], time: Time) -> Vec<Trigger> {
    let groups = controller
        .groups
        .iter()
        .enumerate()
        .filter(|(_, group)| before[group.trigger] == 0 && inputs[group.trigger] == 1);
    groups.map(|(group, _)| Trigger { time, group, inputs: inputs.to_vec() }).collect()
}

/// A controller and what it remembers.
#[derive(Clone)]
pub struct Machine<'a> {
    controller: &'a Controller,
    memory: Facts,
    value_bits: usize,
}

impl<'a> Machine<'a> {
    pub fn new(controller: &'a Controller) -> Self {
        Self { controller, memory: facts::none(&controller.program), value_bits: VALUE_BITS }
    }

    pub fn with_value_bits(self, value_bits: usize) -> Self {
        Self { value_bits, ..self }
    }

    /// What the decision concludes, and whatever else the `asked` facts rest on.
    pub(super) fn consider(
        &self,
        trigger: &Trigger,
        asked: &[Atom],
    ) -> Result<Knowledge<'a>, Fault> {
        let Controller { program, groups, memories, .. } = self.controller;
        let changes = memories.iter().flat_map(|memory| [memory.remember, memory.forget]);
        let wanted = self.commanded().chain(changes).chain(asked.iter().map(|atom| atom.relation));
        let rules = leading_to(wanted, program, &groups[trigger.group].rules);
        Knowledge::new(program, &rules, &self.given(trigger), self.value_bits)
    }

    fn commanded(&self) -> impl Iterator<Item = RelationId> {
        let relations = &self.controller.program.relations;
        (0..relations.len()).filter(|&id| relations[id].role == Role::Command)
    }

    /// The facts of the inputs and the memories.
    pub fn given(&self, trigger: &Trigger) -> Facts {
        let mut given = self.memory.clone();
        for (input, &value) in self.controller.inputs.iter().zip(&trigger.inputs) {
            if let Some(fact) =
                input.fact.as_ref().filter(|_| input.signal.width.is_some() || value == 1)
            {
                given[fact.relation].insert(fill(fact, &[value]));
            }
        }
        given
    }

    /// The commands: on/off outputs first, then by output and by value. A fault changes nothing.
    /// Of several faults it gives that of a rule, else of a memory, else of an output.
    pub fn decide(&mut self, trigger: &Trigger) -> Result<Vec<Command>, Fault> {
        let Controller { program, memories, outputs, .. } = self.controller;
        let known = self.consider(trigger, &[])?.into_facts();
        let mut memory = self.memory.clone();
        for kept in memories {
            memory[kept.relation] =
                &(&self.memory[kept.relation] - &known[kept.forget]) | &known[kept.remember];
            if memory[kept.relation].len() > kept.capacity {
                return Err(Fault::MemoryFull(kept.span));
            }
        }

        let (mut commands, mut stray) = (Vec::new(), None);
        for id in self.commanded() {
            for row in &known[id] {
                match self.command(id, row) {
                    Some(command) => commands.push(command),
                    None => stray = stray.or(Some(Fault::NoOutput(program.relations[id].span))),
                }
            }
        }
        commands.sort_by_key(|command| (!command.values.is_empty(), command.clone()));
        for Command { output, values } in &commands {
            let signal = &outputs[*output].signal;
            if !values.iter().all(|value| signal.range().contains(value)) {
                return Err(Fault::OutputTooNarrow(signal.span));
            }
        }
        stray.map_or(Ok(()), Err)?;
        self.memory = memory;
        Ok(commands)
    }

    fn command(&self, relation: usize, row: &Row) -> Option<Command> {
        let mut outputs = self
            .controller
            .outputs
            .iter()
            .enumerate()
            .filter(|(_, declared)| declared.command.relation == relation);
        outputs.find_map(|(output, declared)| {
            let values = declared.command.terms.iter().zip(row).filter_map(|pair| match pair {
                (Term::Variable(_), Value::Number(number)) => Some(*number),
                _ => None,
            });
            let values: Vec<_> = values.collect();
            (fill(&declared.command, &values) == *row).then_some(Command { output, values })
        })
    }
}

impl Command {
    pub fn sentence(&self, controller: &Controller) -> String {
        let command = &controller.outputs[self.output].command;
        let written =
            controller.program.relations[command.relation].fact(&fill(command, &self.values));
        written.split_once(' ').map_or(written.clone(), |(_keyword, sentence)| sentence.to_owned())
    }
}

pub(super) fn fill(pattern: &Atom, values: &[i32]) -> Row {
    let value = |term: &Term| match term {
        Term::Constant(value) => value.clone(),
        Term::Variable(slot) => Value::Number(values[*slot]),
        Term::Any => unreachable!("the sentence of a line holds no wildcard"),
    };
    pattern.terms.iter().map(value).collect()
}

/// The output pins over time, if each decision acts at the time of its trigger.
pub struct OutputPins<'a> {
    controller: &'a Controller,
    /// In the order of [`Controller::output_signals`].
    pub values: Vec<i32>,
    /// From a fault on, a board keeps them all off.
    pub are_held_off: bool,
}

impl<'a> OutputPins<'a> {
    pub fn new(controller: &'a Controller) -> Self {
        Self { controller, values: vec![0; controller.output_signals().len()], are_held_off: false }
    }

    /// The rows that a decision adds to their trace.
    pub fn follow(
        &mut self,
        trigger: &Trigger,
        decision: &Result<Vec<Command>, Fault>,
    ) -> Vec<Moment> {
        let (controller, mut values, mut rows) = (self.controller, self.values.clone(), Vec::new());
        self.are_held_off |= decision.is_err();
        let mut show = |values: &[i32]| {
            if self.values != values {
                self.values.copy_from_slice(values);
                rows.push(Moment { time: trigger.time, values: values.to_vec() });
            }
        };
        let (Ok(commands), false) = (decision, self.are_held_off) else {
            show(&vec![0; values.len()]);
            return rows;
        };
        let column = |output: usize| -> usize {
            let earlier = controller.outputs[..output].iter();
            earlier.map(|output| 1 + usize::from(output.signal.width.is_some())).sum()
        };
        for (id, output) in controller.outputs.iter().enumerate() {
            if output.signal.width.is_none()
                && controller.drives(&controller.groups[trigger.group], output)
            {
                values[column(id)] = commands.iter().any(|command| command.output == id).into();
            }
        }
        show(&values);
        for command in commands {
            let (carrier, strobe) = (column(command.output), column(command.output) + 1);
            for (signal, value) in command
                .values
                .iter()
                .flat_map(|value| [(carrier, *value), (strobe, 1), (strobe, 0)])
            {
                values[signal] = value;
                show(&values);
            }
        }
        rows
    }
}
