//! Answers the question why a fact holds, for a program or for one of a controller's decisions.

use rulefab_lang::rules::{Atom, Controller, Facts, Program, RelationId, Row};
use rulefab_lang::{Signal, Time};
use serde::Serialize;

use super::controller::fill;
use super::explain::Givens;
use super::proof::Prover;
use super::refutation::Refuter;
use super::{Explanation, Fault, Knowledge, Machine, Trigger, VALUE_BITS, rules_in_use};

/// Its fields are keys of `explain --json`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Answer {
    pub holds: bool,
    pub explanations: Vec<Explanation>,
}

pub fn explain_program(program: &Program, inputs: &Facts, pattern: &Atom) -> Result<Answer, Fault> {
    let known = Knowledge::new(
        program,
        &rules_in_use(program, Some(pattern.relation)),
        inputs,
        VALUE_BITS,
    )?;
    Ok(Answer { holds: known.holds(pattern)?, explanations: known.explain(pattern, &FactFiles)? })
}

/// Asks about the last decision up to `at`. Without a time, that is the first in which one of the
/// `readings` of the question holds, or else the last whose group has a rule for one.
pub fn explain_decision<'t>(
    controller: &Controller,
    triggers: &'t [Trigger],
    readings: &[Atom],
    at: Option<Time>,
) -> Option<(&'t Trigger, Result<Answer, Fault>)> {
    let has_rule = |trigger: &Trigger| {
        let mut heads = controller.groups[trigger.group]
            .rules
            .iter()
            .map(|&id| &controller.program.rules[id].head);
        heads.any(|head| readings.iter().any(|reading| head.relation == reading.relation))
    };
    let mut machine = Machine::new(controller);
    let mut chosen: Option<(&Trigger, Machine)> = None;
    for trigger in triggers.iter().take_while(|trigger| at.is_none_or(|at| trigger.time <= at)) {
        if at.is_none()
            && machine
                .consider(trigger, readings)
                .is_ok_and(|known| holding(&known, readings).is_some())
        {
            chosen = Some((trigger, machine));
            break;
        }
        // Of the groups triggered at one moment, too, one with a rule for it says more.
        let says_more = |earlier: &Trigger| {
            has_rule(earlier)
                && !has_rule(trigger)
                && (at.is_none() || earlier.time == trigger.time)
        };
        if !chosen.as_ref().is_some_and(|(earlier, _)| says_more(earlier)) {
            chosen = Some((trigger, machine.clone()));
        }
        // A decision that faults changes nothing, which is all that matters to a later one.
        let _ = machine.decide(trigger);
    }
    chosen.map(|(trigger, machine)| (trigger, answer(controller, &machine, trigger, readings)))
}

fn holding<'r>(known: &Knowledge, readings: &'r [Atom]) -> Option<&'r Atom> {
    readings.iter().find(|reading| known.holds(reading) == Ok(true))
}

fn answer(
    controller: &Controller,
    machine: &Machine,
    trigger: &Trigger,
    readings: &[Atom],
) -> Result<Answer, Fault> {
    let known = machine.consider(trigger, readings)?;
    let held = holding(&known, readings);
    Ok(Answer {
        holds: held.is_some(),
        explanations: known
            .explain(held.unwrap_or(&readings[0]), &ControllerGivens { controller, trigger })?,
    })
}

struct FactFiles;

impl Givens for FactFiles {
    fn source(&self, _: RelationId, _: &Row) -> String {
        "input".into()
    }

    fn silence(&self, _: &Atom) -> Vec<String> {
        Vec::new()
    }
}

/// A controller's inputs at a trigger, and its memories.
struct ControllerGivens<'a> {
    controller: &'a Controller,
    trigger: &'a Trigger,
}

impl ControllerGivens<'_> {
    fn with_facts(&self) -> impl Iterator<Item = (&Signal, &Atom, i32)> {
        let inputs = self.controller.inputs.iter().zip(&self.trigger.inputs);
        inputs.filter_map(|(input, &value)| Some((&input.signal, input.fact.as_ref()?, value)))
    }
}

impl Givens for ControllerGivens<'_> {
    fn source(&self, relation: RelationId, row: &Row) -> String {
        let giving = self.with_facts().find(|&(signal, fact, value)| {
            let is_active = signal.width.is_some() || value == 1;
            is_active && fact.relation == relation && fill(fact, &[value]) == *row
        });
        giving.map_or("remembered".into(), |(signal, ..)| format!("input {}", signal.name))
    }

    fn silence(&self, pattern: &Atom) -> Vec<String> {
        let able = self.with_facts().filter(|(_, fact, _)| fact.may_equal(pattern));
        let of_inputs = able.map(|(signal, _, value)| match signal.width {
            Some(_) => format!("input {} is {value}", signal.name),
            None => format!("input {} is off", signal.name),
        });
        let memories = self.controller.memories.iter();
        let remembering = memories.filter(|memory| memory.relation == pattern.relation);
        of_inputs.chain(remembering.map(|_| "it is not remembered".into())).collect()
    }
}

impl Knowledge<'_> {
    fn holds(&self, pattern: &Atom) -> Result<bool, Fault> {
        Ok(!self.rows(pattern, &[])?.is_empty())
    }

    /// A proof of each fact that fits `pattern`, or else why there is none.
    fn explain(&self, pattern: &Atom, givens: &dyn Givens) -> Result<Vec<Explanation>, Fault> {
        let rows = self.rows(pattern, &[])?;
        if rows.is_empty() {
            return Ok(vec![Refuter::new(self, givens).refute(pattern)?]);
        }
        let mut prover = Prover::new(self, givens);
        rows.iter().map(|row| prover.prove(pattern.relation, row, 0)).collect()
    }
}
