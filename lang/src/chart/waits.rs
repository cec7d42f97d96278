//! Finds the events and conditions that cannot hold where they stand, whatever the inputs do.
//!
//! It is an abstract interpretation: it follows the set of states that each row may be in, through
//! one machine cycle after another.

use std::collections::{BTreeMap, BTreeSet};

use super::{Demand, Item, Latch, LoopEnd, Row, RowKind, State, Step, Test, steps};
use crate::{Problem, Span};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct RowState {
    row: usize,
    state: usize,
}

/// The states that the rows may be in.
type Possible = BTreeSet<RowState>;

struct Search<'a> {
    rows: &'a [Row],
    /// For each test that has been reached, whether it has held.
    has_held: BTreeMap<Span, bool>,
    /// The tests at which the search has been stopped.
    stops: Vec<Span>,
    /// All that the steps which can occur have ordered.
    ordered: Possible,
}

pub fn in_vain(rows: &[Row], latches: &[Latch], body: &[Item]) -> Vec<Problem> {
    // A latch is like a thread beside the whole chart.
    let latched: Possible =
        latches.iter().map(|latch| RowState { row: latch.row, state: 1 }).collect();
    let start: Possible = rows
        .iter()
        .map(Row::start)
        .enumerate()
        .map(|(row, state)| RowState { row, state })
        .collect();
    let orders = steps(body).into_iter().flat_map(|step| &step.actions);
    let mut ever_so = &start | &latched;
    ever_so.extend(orders.map(|order| RowState { row: order.row, state: order.state }));
    let idle_latches =
        latches.iter().filter(|latch| !Search::new(rows).can_hold(&[&latch.test], &ever_so));
    let mut problems = Vec::from_iter(idle_latches.map(|latch| problem(latch.test.span, "")));
    problems.extend(steps_in_vain(rows, body, start, &latched));
    problems
}

fn steps_in_vain(
    rows: &[Row],
    body: &[Item],
    mut possible: Possible,
    latched: &Possible,
) -> Vec<Problem> {
    let mut seen = BTreeSet::new();
    let mut has_ever_held = BTreeMap::<Span, bool>::new();
    // The states come round again soon, but there are many sets of them.
    while seen.len() <= rows.len() && seen.insert(possible.clone()) {
        let mut search = Search::new(rows);
        match search.items(body, possible, latched) {
            Some(after) => possible = after,
            None => {
                let when = if seen.len() > 1 {
                    format!(" in machine cycle {}", seen.len())
                } else {
                    String::new()
                };
                return search.stops.into_iter().map(|span| problem(span, &when)).collect();
            }
        }
        for (span, has_held) in search.has_held {
            *has_ever_held.entry(span).or_default() |= has_held;
        }
    }
    has_ever_held
        .into_iter()
        .filter(|(_, has_held)| !has_held)
        .map(|(span, _)| problem(span, ""))
        .collect()
}

fn problem(span: Span, when: &str) -> Problem {
    Problem::new(span, format!("this cannot happen here{when}")).help(
        "it contradicts itself, or no step before it or beside it gives the order that it needs",
    )
}

impl<'a> Search<'a> {
    fn new(rows: &'a [Row]) -> Self {
        Self { rows, has_held: BTreeMap::new(), stops: Vec::new(), ordered: Possible::new() }
    }

    /// What may be so after them, if they can end. Other threads may order what is `beside`.
    fn items(
        &mut self,
        items: &[Item],
        mut possible: Possible,
        beside: &Possible,
    ) -> Option<Possible> {
        for item in items {
            possible.extend(beside);
            possible = match item {
                Item::Step(step) => self.step(step, possible)?,
                Item::Fork(threads) => self.fork(threads, &possible, beside)?,
                Item::Choice(cases) => {
                    let stops = self.stops.len();
                    let ends: Vec<_> = cases
                        .iter()
                        .filter_map(|case| self.items(case, possible.clone(), beside))
                        .collect();
                    let after = ends.into_iter().reduce(|union, end| &union | &end)?;
                    self.stops.truncate(stops);
                    after
                }
                Item::Loop { body, end, .. } => {
                    let mut after = self.items(body, possible.clone(), beside)?;
                    while !after.is_subset(&possible) {
                        possible.extend(&after);
                        after.extend(self.items(body, possible.clone(), beside)?);
                    }
                    after.extend(beside);
                    match end {
                        LoopEnd::Until(test) => self.can_hold(&[test], &after).then_some(after)?,
                        LoopEnd::Times(_) => after,
                    }
                }
            };
        }
        Some(possible)
    }

    fn step(&mut self, step: &Step, mut possible: Possible) -> Option<Possible> {
        let conditions = step.marks.iter().filter_map(|mark| match &mark.demand {
            Demand::If(test) | Demand::While(test) => Some(test),
            Demand::Within { .. } => None,
        });
        if !self.can_hold(&Vec::from_iter(step.event.iter().chain(conditions)), &possible) {
            return None;
        }
        for &State { row, state, .. } in &step.actions {
            possible.retain(|earlier| earlier.row != row);
            possible.insert(RowState { row, state });
            self.ordered.insert(RowState { row, state });
        }
        Some(possible)
    }

    /// Lets each thread see more of the others' orders, until none can go further.
    fn fork(
        &mut self,
        threads: &[Vec<Item>],
        before: &Possible,
        beside: &Possible,
    ) -> Option<Possible> {
        let outer = std::mem::take(&mut self.ordered);
        let mut orders = vec![Possible::new(); threads.len()];
        let stops = self.stops.len();
        loop {
            self.stops.truncate(stops);
            let earlier = orders.clone();
            let ends = threads.iter().enumerate().map(|(at, thread)| {
                let others = earlier
                    .iter()
                    .enumerate()
                    .filter(|&(other, _)| other != at)
                    .flat_map(|(_, ordered)| ordered);
                let end =
                    self.items(thread, before.clone(), &others.chain(beside).copied().collect());
                orders[at].append(&mut self.ordered);
                end
            });
            let ends: Vec<_> = ends.collect();
            if orders == earlier {
                self.ordered = orders.iter().flatten().chain(&outer).copied().collect();
                let is_ordered = |row, by: &Possible| by.iter().any(|order| order.row == row);
                let ends = ends.into_iter().collect::<Option<Vec<_>>>()?.into_iter().zip(&orders);
                // A row ends as the threads that order it leave it.
                let left = ends.flat_map(|(end, by_thread)| {
                    end.into_iter().filter(|&RowState { row, .. }| {
                        is_ordered(row, by_thread)
                            || !orders.iter().any(|by_any| is_ordered(row, by_any))
                    })
                });
                return Some(left.collect());
            }
        }
    }

    /// Each test must be able to hold together with the first.
    fn can_hold(&mut self, tests: &[&Test], possible: &Possible) -> bool {
        tests.iter().all(|test| {
            let mut pairs = tests[0].alternatives.iter().flat_map(|first| {
                test.alternatives.iter().map(move |second| [&first[..], second].concat())
            });
            let holds = pairs.any(|literals| self.can_all_hold(&literals, possible));
            *self.has_held.entry(test.span).or_default() |= holds;
            if !holds {
                self.stops.push(test.span);
            }
            holds
        })
    }

    fn can_all_hold(&self, literals: &[(State, bool)], possible: &Possible) -> bool {
        literals.iter().all(|&(State { row, state, .. }, holds)| {
            let declared = &self.rows[row];
            let place = |state: usize| {
                declared.positions().get(state).map_or(state as i32, |&(_, pulses)| pulses)
            };
            let contradicts = |(other, also): &(State, bool)| {
                other.row == row
                    && if place(other.state) == place(state) {
                        *also != holds
                    } else {
                        *also && holds
                    }
            };
            let mut states =
                possible.range(RowState { row, state: 0 }..RowState { row: row + 1, state: 0 });
            !literals.iter().any(contradicts)
                && match declared.kind {
                    RowKind::Input => true,
                    // Both take their time to get there.
                    RowKind::Timer { .. } | RowKind::Motor { .. } if !holds => true,
                    _ => states.any(|candidate| (place(candidate.state) == place(state)) == holds),
                }
        })
    }
}
