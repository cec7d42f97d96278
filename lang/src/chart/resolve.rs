//! Resolves the names of a chart, and refuses orders that contradict each other.

use std::collections::HashSet;

use super::declarations::Declared;
use super::grammar;
use super::syntax::{Spelling, Written};
use super::{
    Chart, Demand, FAULT, FAULT_MARK, Item, Latch, LoopEnd, Mark, RESET, Row, RowKind, State, Step,
    Test, steps, waits,
};
use crate::ladder::Axis;
use crate::limits::MOST_CHART_STEPS;
use crate::source::MOST_PROBLEMS_SHOWN;
use crate::source::at_most;
use crate::{Error, Problem, Source};

pub fn parse(source: Source) -> Result<Chart, Error> {
    let source = source.as_program("")?;
    let file = grammar::file(&source.text).map_err(|problems| source.error(problems))?;
    let spans = steps(&file.body).into_iter().map(|step| step.span);
    at_most(MOST_CHART_STEPS, "steps", spans).map_err(|problem| source.error([problem]))?;
    let Declared { scan, rows, latches, mut problems } =
        Declared::new(&source.text, file.declarations);
    problems.extend(names_taken_twice(&rows));
    let mut resolver = Resolver { source: &source, rows: &rows, marks: 0, problems };
    let resolve = |latch: &Latch<_>| Latch { row: latch.row, test: resolver.test(&latch.test) };
    let latches: Vec<_> = latches.iter().map(resolve).collect();
    let body = resolver.items(&file.body);
    let mut problems = resolver.problems;
    if problems.is_empty() {
        problems = waits::in_vain(&rows, &latches, &body);
    }
    if problems.is_empty() {
        Ok(Chart { source, scan, rows, latches, body })
    } else {
        Err(source.error(problems))
    }
}

/// A motor also takes the names of its signals.
fn names_taken_twice(rows: &[Row]) -> Vec<Problem> {
    let mut taken: HashSet<_> = [RESET, FAULT, FAULT_MARK].map(String::from).into();
    let mut problems = Vec::new();
    for row in rows {
        let mut names = vec![row.name.clone()];
        names.extend((0..row.positions().len()).map(|position| row.arrival(position)));
        if !row.positions().is_empty() {
            names.extend(Axis::SUFFIXES.map(|suffix| format!("{}{suffix}", row.name)));
        }
        if let Some(name) = names.iter().find(|name| !taken.insert(name.to_lowercase())) {
            problems.push(Problem::new(row.span, format!("the name `{name}` is already taken")));
        }
    }
    problems
}

struct Resolver<'a> {
    source: &'a Source,
    rows: &'a [Row],
    marks: i32,
    problems: Vec<Problem>,
}

impl Resolver<'_> {
    fn items(&mut self, items: &[Item<Written>]) -> Vec<Item> {
        let resolved = items.iter().map(|item| match item {
            Item::Step(step) => Item::Step(self.step(step)),
            Item::Choice(cases) => {
                Item::Choice(cases.iter().map(|case| self.items(case)).collect())
            }
            Item::Fork(threads) => {
                let threads: Vec<_> = threads.iter().map(|thread| self.items(thread)).collect();
                self.check_threads(&threads);
                Item::Fork(threads)
            }
            Item::Loop { body, end, span } => {
                let body = self.items(body);
                let end = match end {
                    LoopEnd::Times(count) => LoopEnd::Times(*count),
                    LoopEnd::Until(test) => LoopEnd::Until(self.test(test)),
                };
                Item::Loop { body, end, span: *span }
            }
        });
        resolved.collect()
    }

    fn step(&mut self, step: &Step<Written>) -> Step {
        let marks = step.marks.iter().map(|mark| {
            let demand = match &mark.demand {
                Demand::If(test) => Demand::If(self.test(test)),
                Demand::While(test) => Demand::While(self.test(test)),
                &Demand::Within { time } => Demand::Within { time },
            };
            if let (Demand::Within { .. }, None) = (&demand, &step.event) {
                self.problems.push(Problem::new(
                    mark.span,
                    "this step has no WHEN, so it waits for nothing",
                ));
            }
            self.marks += 1;
            Mark { number: self.marks, span: mark.span, demand }
        });
        let marks = marks.collect();
        let actions: Vec<_> =
            step.actions.iter().filter_map(|action| self.state(action, true)).collect();
        for (at, action) in actions.iter().enumerate() {
            if actions[..at]
                .iter()
                .any(|earlier| earlier.row == action.row && earlier.state != action.state)
            {
                let message =
                    format!("this step orders `{}` two ways at once", self.rows[action.row].name);
                self.problems.push(Problem::new(action.span, message));
            }
        }
        Step {
            label: step.label.clone(),
            span: step.span,
            event: step.event.as_ref().map(|event| self.test(event)),
            marks,
            actions,
        }
    }

    /// Relays are how threads tell each other things, so they are free to share them.
    fn check_threads(&mut self, threads: &[Vec<Item>]) {
        let mut earlier = Vec::<State>::new();
        for thread in threads {
            let orders = steps(thread).into_iter().flat_map(|step| &step.actions);
            let orders: Vec<_> = orders
                .filter(|order| !matches!(self.rows[order.row].kind, RowKind::Relay { .. }))
                .collect();
            for order in &orders {
                if let Some(other) = earlier
                    .iter()
                    .find(|other| other.row == order.row && other.state != order.state)
                {
                    let (name, line) = (&self.rows[order.row].name, self.source.line(other.span));
                    let message = format!(
                        "this can order `{name}` two ways at once, with the thread at line {line}"
                    );
                    self.problems.push(
                        Problem::new(order.span, message)
                            .help("give its orders to one thread, and tell that with a flag"),
                    );
                }
            }
            earlier.extend(orders);
        }
    }

    fn test(&mut self, test: &Test<Written>) -> Test {
        let alternatives = test.alternatives.iter().map(|literals| {
            literals
                .iter()
                .filter_map(|(written, holds)| Some((self.state(written, false)?, *holds)))
                .collect()
        });
        Test { span: test.span, alternatives: alternatives.collect() }
    }

    fn state(&mut self, written: &Written, is_order: bool) -> Option<State> {
        self.find(written, is_order).map_err(|problem| self.problems.push(problem)).ok()
    }

    fn find(
        &self,
        &Written { row: name, state, span }: &Written,
        is_order: bool,
    ) -> Result<State, Problem> {
        let is_named = |declared: &str, text: &str| declared.to_lowercase() == text.to_lowercase();
        let is_shown = self.problems.len() < MOST_PROBLEMS_SHOWN;
        let row =
            self.rows.iter().position(|row| is_named(&row.name, name.text)).ok_or_else(|| {
                Problem::new(name.span, format!("`{}` is not declared", name.text)).suggest(
                    name.text,
                    self.rows.iter().map(|row| &*row.name).take_while(|_| is_shown),
                )
            })?;
        let name = &self.rows[row].name;
        let state = match (&self.rows[row].kind, state) {
            (RowKind::Motor { positions, .. }, Spelling::Position(position)) => positions
                .iter()
                .position(|(declared, _)| is_named(declared, position.text))
                .ok_or_else(|| {
                    Problem::new(
                        position.span,
                        format!("`{name}` has no position `{}`", position.text),
                    )
                    .suggest(position.text, positions.iter().map(|(declared, _)| declared.as_str()))
                })?,
            (RowKind::Relay { .. } | RowKind::Device { .. }, Spelling::Level(on)) => on.into(),
            (RowKind::Timer { .. }, Spelling::Run) => 1,
            (thing, Spelling::Bare) if !matches!(thing, RowKind::Motor { .. }) => 1,
            (thing, _) => {
                let message = match (thing, is_order) {
                    (RowKind::Motor { .. }, true) => {
                        format!("a motor is ordered like `{name} TO position`")
                    }
                    (RowKind::Motor { .. }, false) => {
                        format!("a motor is tested like `{name} AT position`")
                    }
                    (_, false) => format!("`{name}` is no motor, so it has no positions"),
                    (RowKind::Input, _) => format!("`{name}` is an input, so it takes no orders"),
                    (RowKind::Timer { .. }, _) => format!("a timer is started like `RUN {name}`"),
                    _ => format!("`{name}` is ordered ON or OFF"),
                };
                return Err(Problem::new(span, message));
            }
        };
        Ok(State { row, state, span })
    }
}
