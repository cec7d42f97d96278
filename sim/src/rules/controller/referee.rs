//! Follows a controller's decisions with the model, and says where the two differ.

use rulefab_compile::rules::CompiledController;
use rulefab_hdl::rules::Fault;
use rulefab_lang::Problem;
use rulefab_lang::rules::{Controller, RelationId};
use rulefab_model::rules::{self as model, Command, Machine, Survey, Trigger};

use super::seen::SeenDecision;
use crate::rules::faults;
use crate::rules::limits::{Limits, is_same};

pub enum Ruling {
    /// The hardware has the model's commands, or the model's fault.
    Agrees,
    /// The hardware has a fault that follows from its sizes, and that `run` does not have.
    TooSmall,
    Differs(Problem),
}

pub struct Referee<'a> {
    controller: &'a Controller,
    compiled: &'a CompiledController,
    /// With values as wide as the hardware's.
    machine: Machine<'a>,
}

impl<'a> Referee<'a> {
    pub fn new(controller: &'a Controller, compiled: &'a CompiledController) -> Self {
        let value_bits = compiled.blueprint.sizes.engine.value_bits;
        Self { controller, compiled, machine: Machine::new(controller).with_value_bits(value_bits) }
    }

    pub fn rule_on(&mut self, seen: &SeenDecision) -> Ruling {
        let (trigger, controller) = (&seen.trigger, self.controller);
        let differs = |what: String| {
            let what = format!("for the trigger at {}, {what}", trigger.time);
            Ruling::Differs(faults::mismatch(controller.groups[trigger.group].span, &what))
        };
        let unexplained = |compiled| {
            differs(faults::unexplained(&faults::of_controller(
                compiled,
                seen.fault,
                seen.fault_place,
            )))
        };
        let depends_on_sizes = !matches!(
            seen.fault,
            Fault::None | Fault::MemoryFull | Fault::NoLine | Fault::OutOfLine
        );
        if depends_on_sizes {
            // The hardware's memory is as it was, so the model's must stay so too.
            let mut wide = self.machine.clone().with_value_bits(32);
            return match seen.fault {
                _ if !self.follows_from_the_sizes(seen) => unexplained(self.compiled),
                Fault::OutOfRange | Fault::Unsettled
                    if wide
                        .decide(trigger)
                        .is_err_and(|in_model| is_same(seen.fault, in_model)) =>
                {
                    Ruling::Agrees
                }
                _ => Ruling::TooSmall,
            };
        }
        let found: Vec<_> = seen.commands.iter().map(|timed| timed.command.clone()).collect();
        let list = |commands: &[Command]| {
            Vec::from_iter(commands.iter().map(|command| command.sentence(controller))).join("; ")
        };
        match (self.machine.decide(trigger), seen.fault) {
            (Ok(expected), Fault::None) if expected == found => Ruling::Agrees,
            (Ok(expected), Fault::None) => differs(format!(
                "the hardware commands [{}] and the model [{}]",
                list(&found),
                list(&expected)
            )),
            (Err(in_model), fault) if is_same(fault, in_model) => Ruling::Agrees,
            // The model has given up, which is no fault of the hardware.
            (Err(in_model @ model::Fault::NeverSettles(_)), _) => {
                Ruling::Differs(in_model.problem())
            }
            (Err(in_model), _) => differs(faults::only_in_the_model(in_model)),
            (Ok(_), _) => unexplained(self.compiled),
        }
    }

    fn follows_from_the_sizes(&self, seen: &SeenDecision) -> bool {
        let CompiledController { program, storage, origins, tabled, blueprint, .. } = self.compiled;
        let survey = self.survey(&seen.trigger);
        if seen.fault == Fault::CommandsFull {
            let rows = |relations: &Vec<RelationId>| -> usize {
                relations.iter().map(|&relation| survey.facts[relation].len()).sum()
            };
            return survey.unsettled.is_some()
                || tabled.iter().map(rows).any(|rows| rows > blueprint.sizes.commands);
        }
        let origin = origins.get(seen.fault_place).copied().unwrap_or_default();
        Limits { program, sizes: &blueprint.sizes.engine, storage }
            .explain(seen.fault, origin, &survey)
    }

    /// With the rules that carry out memories and outputs, whose facts take room too.
    fn survey(&self, trigger: &Trigger) -> Survey {
        let CompiledController { program, rules, blueprint, .. } = self.compiled;
        let mut given = self.machine.given(trigger);
        given.resize(program.relations.len(), Default::default());
        Survey::new(program, &rules[trigger.group], &given, blueprint.sizes.engine.value_bits)
    }
}
