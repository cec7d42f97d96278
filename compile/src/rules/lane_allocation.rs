//! Gives each variable of a routine a lane, reusing those of variables that are no longer needed.

use std::collections::BTreeMap;

use rulefab_lang::rules::Variable;

use super::plan::{Action, Mode, Operand, Routine, Slot};

pub struct Lanes {
    of: BTreeMap<Variable, usize>,
    pub count: usize,
    /// The most choices that a thread has open at once.
    pub choices: usize,
}

impl Lanes {
    pub fn assign(routine: &Routine) -> Self {
        let mut lives = Lives::default();
        let scanned = routine.scan.iter().flat_map(|scan| &scan.slots);
        scanned.clone().for_each(|slot| lives.slot(slot));
        lives.actions(&routine.actions, 0, &routine.values);

        // The matcher delivers column c in lane c.
        let mut of: BTreeMap<_, _> =
            scanned.enumerate().filter_map(|(lane, slot)| Some((slot.bind?, lane))).collect();
        let mut by_birth: Vec<_> =
            lives.spans.iter().filter(|(it, _)| !of.contains_key(it)).collect();
        by_birth.sort_by_key(|(_, (born, _))| born);
        for (variable, (born, _)) in by_birth {
            let is_free = |lane: &usize| {
                of.iter().all(|(other, its)| its != lane || lives.spans[other].1 < *born)
            };
            let lane = (0..=of.len()).find(is_free).expect("one lane more than are taken");
            of.insert(*variable, lane);
        }
        Self { count: of.values().max().map_or(0, |lane| lane + 1), of, choices: lives.choices }
    }

    pub fn of(&self, variable: Variable) -> usize {
        self.of[&variable]
    }
}

/// The first and the last step at which each variable must keep its lane.
#[derive(Default)]
struct Lives {
    step: usize,
    spans: BTreeMap<Variable, (usize, usize)>,
    choices: usize,
}

impl Lives {
    fn touch(&mut self, operand: Operand) {
        if let Operand::Variable(variable) = operand {
            self.spans.entry(variable).or_insert((self.step, 0)).1 = self.step;
        }
    }

    fn slot(&mut self, slot: &Slot) {
        let operands =
            slot.test.map(|test| test.1).into_iter().chain(slot.bind.map(Operand::Variable));
        operands.for_each(|operand| self.touch(operand));
    }

    /// `results` are read after the last action.
    fn actions(&mut self, actions: &[Action], open_before: usize, results: &[Operand]) {
        let mut loops = Vec::new();
        for action in actions {
            self.step += 1;
            match action {
                Action::Search { mode, slots, .. } => {
                    slots.iter().for_each(|slot| self.slot(slot));
                    loops.extend((*mode == Mode::Each).then_some(self.step));
                }
                Action::Compute { left, operation, slot } => {
                    self.touch(*left);
                    operation.iter().for_each(|(_, right)| self.touch(*right));
                    self.slot(slot);
                }
                Action::Exhaust(inner) => self.actions(inner, open_before + loops.len() + 1, &[]),
                Action::Check(operand) => self.touch(*operand),
                Action::Try { body, handler } => {
                    self.actions(body, open_before + loops.len(), &[]);
                    self.actions(handler, open_before + loops.len(), &[]);
                }
                Action::Attempt(inner) => self.actions(inner, open_before + loops.len(), &[]),
            }
        }
        self.step += 1;
        results.iter().for_each(|result| self.touch(*result));
        self.choices = self.choices.max(open_before + loops.len());

        // What is read inside a loop and set before it is read again on the next time round.
        for (born, dies) in self.spans.values_mut() {
            if loops.iter().any(|start| *born < *start && *start <= *dies) {
                *dies = self.step;
            }
        }
    }
}
