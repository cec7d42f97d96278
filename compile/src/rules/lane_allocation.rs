//! Register allocation over live ranges, with a thread's lanes as the registers. Each variable of a
//! routine gets the lowest lane that no live variable holds.

use std::collections::BTreeMap;

use rulefab_lang::rules::Variable;

use super::plan::{Action, Mode, Routine, Slot, ValueSource};

pub struct Lanes {
    of: BTreeMap<Variable, usize>,
    pub count: usize,
    /// The most choices that a thread has open at once.
    pub choices: usize,
}

impl Lanes {
    pub fn assign(routine: &Routine) -> Self {
        let mut liveness = Liveness::default();
        let swept = routine.sweep.iter().flat_map(|sweep| &sweep.slots);
        for slot in swept.clone() {
            liveness.slot(slot);
        }
        liveness.actions(&routine.actions, 0, &routine.values);

        // The matcher delivers column c in lane c.
        let mut of: BTreeMap<_, _> =
            swept.enumerate().filter_map(|(lane, slot)| Some((slot.bind?, lane))).collect();
        let mut by_start: Vec<_> =
            liveness.ranges.iter().filter(|(variable, _)| !of.contains_key(variable)).collect();
        by_start.sort_by_key(|(_, range)| range.first);
        for (variable, range) in by_start {
            let is_free = |lane: &usize| {
                of.iter().all(|(other, taken)| {
                    taken != lane || liveness.ranges[other].last < range.first
                })
            };
            let lane = (0..=of.len()).find(is_free).expect("one lane more than are taken");
            of.insert(*variable, lane);
        }
        Self { count: of.values().max().map_or(0, |lane| lane + 1), of, choices: liveness.choices }
    }

    pub fn of(&self, variable: Variable) -> usize {
        self.of[&variable]
    }
}

/// The first and the last position at which a variable must keep its lane.
struct LiveRange {
    first: usize,
    last: usize,
}

/// Liveness analysis of one routine.
#[derive(Default)]
struct Liveness {
    /// Counts the actions so far.
    position: usize,
    ranges: BTreeMap<Variable, LiveRange>,
    choices: usize,
}

impl Liveness {
    fn touch(&mut self, operand: ValueSource) {
        if let ValueSource::Variable(variable) = operand {
            let range = LiveRange { first: self.position, last: self.position };
            self.ranges.entry(variable).or_insert(range).last = self.position;
        }
    }

    fn slot(&mut self, slot: &Slot) {
        if let Some((_, operand)) = slot.test {
            self.touch(operand);
        }
        if let Some(variable) = slot.bind {
            self.touch(ValueSource::Variable(variable));
        }
    }

    /// `results` are read after the last action.
    fn actions(&mut self, actions: &[Action], open_before: usize, results: &[ValueSource]) {
        let mut loops = Vec::new();
        for action in actions {
            self.position += 1;
            match action {
                Action::Search { mode, slots, .. } => {
                    for slot in slots {
                        self.slot(slot);
                    }
                    if *mode == Mode::Each {
                        loops.push(self.position);
                    }
                }
                Action::Compute { left, operation, slot } => {
                    self.touch(*left);
                    if let Some((_, right)) = operation {
                        self.touch(*right);
                    }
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
        self.position += 1;
        for result in results {
            self.touch(*result);
        }
        self.choices = self.choices.max(open_before + loops.len());

        // What is read inside a loop and set before it is read again on the next time round.
        for range in self.ranges.values_mut() {
            if loops.iter().any(|&start| range.first < start && start <= range.last) {
                range.last = self.position;
            }
        }
    }
}
