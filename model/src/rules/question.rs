//! Answers the question why a fact holds, for a program or for one of a controller's decisions.

use rulefab_lang::Time;
use rulefab_lang::rules::{Atom, Controller, Facts, Program, RelationId, Row};

use super::controller::fill;
use super::{Explanation, Fault, Knowledge, Machine, Trigger};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub holds: bool,
    pub explanations: Vec<Explanation>,
}

pub fn explain_program(program: &Program, inputs: &Facts, pattern: &Atom) -> Result<Answer, Fault> {
    let known = Knowledge::of_all_rules(program, inputs)?;
    Ok(Answer {
        holds: known.holds(pattern)?,
        explanations: known.explain(pattern, &|_, _| "input".into())?,
    })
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
            && machine.consider(trigger).is_ok_and(|known| holding(&known, readings).is_some())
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
    let source = |relation: RelationId, row: &Row| {
        let line = controller.inputs.iter().zip(&trigger.inputs).find(|&(input, &value)| {
            let is_active = input.line.width.is_some() || value == 1;
            is_active
                && input
                    .fact
                    .as_ref()
                    .is_some_and(|fact| fact.relation == relation && fill(fact, &[value]) == *row)
        });
        line.map_or("remembered".into(), |(input, _)| format!("input {}", input.line.name))
    };
    let known = machine.consider(trigger)?;
    let held = holding(&known, readings);
    Ok(Answer {
        holds: held.is_some(),
        explanations: known.explain(held.unwrap_or(&readings[0]), &source)?,
    })
}
