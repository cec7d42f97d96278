//! Decides whether a result out of range is a fault, whatever the order of the conditions.
//!
//! A condition that computes gets a *handler*. That tries the conditions that are still waiting, as far as
//! they can do without the lost result. If one of them rules the binding out, the thread goes back, and
//! otherwise it faults. No thread runs a handler while its numbers are in range.

use std::rc::Rc;

use rulefab_lang::rules::{Comparison, Expression, Function, Test, Variable};

use super::draft::{Draft, YES};
use super::handling::Handling;
use crate::rules::plan::{Action, Routine};

/// Waiting conditions, by their places, in an order in which each has the values that it needs.
#[derive(Clone, Default)]
struct Derivation {
    conditions: Vec<usize>,
    defined: Vec<Variable>,
}

impl<'a> Draft<'a> {
    /// Drafts the routine again from this blank draft.
    pub fn with_handlers(mut self, routine: &Routine) -> Routine {
        let handling = Handling::new(routine.joins.clone());
        self.handling = Some(Rc::new(handling));
        let first = self.next_join().filter(|_| routine.sweep.is_some());
        self = self.sweep(first);
        while let Some(choice) = self.next_join() {
            self = self.join(choice);
        }
        let (handled, _) = self.conclude(routine.rule);
        handled
    }

    /// `test` is no longer waiting.
    pub(super) fn carry_out_with_handler(&mut self, test: &'a Test) {
        let handling = self.handling.clone().filter(|_| test.computes());
        let mut handler = handling.map_or(Vec::new(), |handling| self.ruling_out(&handling));
        if handler.is_empty() {
            return self.carry_out(test);
        }
        handler.push(Action::Check(YES));
        let start = self.actions.len();
        let was_caught = std::mem::replace(&mut self.is_caught, true);
        self.carry_out(test);
        self.is_caught = was_caught;
        let body = self.actions.split_off(start);
        self.actions.push(Action::Try { body, handler });
    }

    /// Actions that go on only for the bindings that no waiting condition rules out.
    fn ruling_out(&mut self, handling: &Handling) -> Vec<Action> {
        if handling.has_given_up() {
            return Vec::new();
        }
        let mut rest = self.nested();
        rest.wanted = Vec::new();
        rest.counting = false;
        rest.is_caught = true;
        handling.count(rest.choices().len());
        rest.settle_without_arithmetic();
        while let Some(choice) = rest.next_join() {
            rest.search(choice);
            rest.settle_without_arithmetic();
        }
        // Any of the others may be out of range too, so each is tried by itself, in every way that it can get its values.
        let mut derivations = Vec::new();
        for (at, test) in rest.waiting.iter().enumerate() {
            let Some(needs) = needs_to_fail(test) else { continue };
            for mut derivation in rest.derivations(&needs, Derivation::default(), at, &[], handling)
            {
                derivation.conditions.push(at);
                handling.count(derivation.conditions.len());
                derivations.push(derivation.conditions);
            }
        }
        if !handling.has_given_up() {
            derivations.sort();
            rest.attempt_each(&Vec::from_iter(derivations.iter().map(Vec::as_slice)));
        }
        self.take_back(rest)
    }

    fn settle_without_arithmetic(&mut self) {
        while let Some(at) = (0..self.waiting.len())
            .find(|&at| !self.waiting[at].computes() && self.rank(at).is_some())
        {
            let test = self.waiting.remove(at);
            self.carry_out(test);
        }
    }

    /// Every way to go on from `start` until the `needs` have values, without the condition `target`.
    /// The variables in `open` are waiting for these.
    fn derivations(
        &self,
        needs: &[Variable],
        start: Derivation,
        target: usize,
        open: &[Variable],
        handling: &Handling,
    ) -> Vec<Derivation> {
        let mut ways = vec![start];
        for &variable in needs.iter().filter(|&&variable| self.operands[variable].is_none()) {
            let (mut done, undone): (Vec<_>, Vec<_>) =
                ways.into_iter().partition(|way| way.defined.contains(&variable));
            let others = self.waiting.iter().enumerate().filter(|(at, _)| *at != target);
            for (at, test) in others.filter(|_| !open.contains(&variable)) {
                let Some(inputs) = self.needs_to_define(test, variable) else { continue };
                let open = [open, &[variable]].concat();
                for way in undone.iter().take_while(|_| !handling.has_given_up()) {
                    handling.count(1);
                    for mut longer in
                        self.derivations(&inputs, way.clone(), target, &open, handling)
                    {
                        longer.conditions.push(at);
                        longer.defined.push(variable);
                        done.push(longer);
                    }
                }
            }
            ways = done;
        }
        ways
    }

    /// The variables from which `test` gives `variable` its value, if it does.
    fn needs_to_define(&self, test: &Test, variable: Variable) -> Option<Vec<Variable>> {
        match test {
            Test::Aggregate(aggregate) if aggregate.result == variable => {
                Some(aggregate.outer.clone())
            }
            Test::Compare(left, Comparison::Equal, right) if !self.results.contains(&variable) => {
                let mut sides = [(left, right), (right, left)].into_iter();
                let (_, value) =
                    sides.find(|(side, _)| **side == Expression::Variable(variable))?;
                Some(value.variables().collect())
            }
            _ => None,
        }
    }

    /// The `derivations` are sorted. Those that begin alike share that beginning.
    fn attempt_each(&mut self, derivations: &[&[usize]]) {
        for alike in derivations.chunk_by(|a, b| a.first() == b.first()) {
            let Some(&first) = alike[0].first() else { continue };
            let mut attempt = self.nested();
            attempt.carry_out(self.waiting[first]);
            attempt.attempt_each(&Vec::from_iter(alike.iter().map(|conditions| &conditions[1..])));
            let actions = self.take_back(attempt);
            self.actions.push(Action::Attempt(actions));
        }
    }
}

/// The variables that `test` needs to be false. A sum never is.
fn needs_to_fail(test: &Test) -> Option<Vec<Variable>> {
    match test {
        Test::Aggregate(aggregate) if aggregate.function == Function::Sum => None,
        Test::Aggregate(aggregate) => Some(aggregate.outer.clone()),
        _ => Some(test.variables()),
    }
}
