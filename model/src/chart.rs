//! What a time chart means, without its ladder.
//!
//! In each scan every thread moves on by one occurrence at most, and all of them see the rows as the
//! last scan left them. The orders follow together, and then the latches. If a mark has failed, the
//! safe states take their place.

use std::ops::ControlFlow;

use rulefab_lang::Time;
use rulefab_lang::chart::{
    Chart, Demand, FAULT, FAULT_MARK, Item, LoopEnd, RESET, RowKind, State, Step, Test,
};
use rulefab_lang::ladder::{Axis, TimeLiteral};

use crate::clock::Clock;

#[derive(Clone)]
pub struct Machine<'a> {
    chart: &'a Chart,
    standings: Vec<Standing>,
    cursor: Cursor,
    /// For each latch, whether its test held in the last scan.
    has_held: Vec<bool>,
    /// The number of the mark that has failed.
    fault: Option<i32>,
    time_unit: Time,
    /// In nanoseconds.
    now: u64,
}

/// How a row stands.
#[derive(Clone, Copy, Default)]
struct Standing {
    /// As it has been read or ordered. A timer is 1 once it has been started.
    state: usize,
    /// A motor's position, and the one that it was ordered to when this scan began.
    position: i32,
    target: i32,
    /// When a timer began to count, and whether it has run out.
    since: Option<u64>,
    has_run_out: bool,
}

/// How far a list of items has got.
#[derive(Clone, Default)]
struct Cursor {
    at: usize,
    /// Since when its step has waited.
    since: Option<u64>,
    /// Those of a fork's threads, a choice's cases, or a loop's body.
    inner: Vec<Cursor>,
    rounds: i32,
}

/// Breaks with the number of a mark that fails.
type Progress = ControlFlow<i32>;

/// The names of the values that [`Machine::scan`] takes.
pub fn input_names(chart: &Chart) -> Vec<String> {
    let of_rows = chart.rows.iter().filter_map(|row| match row.kind {
        RowKind::Input => Some(row.name.clone()),
        RowKind::Motor { .. } => Some(format!("{}{}", row.name, Axis::SUFFIXES[2])),
        _ => None,
    });
    [RESET.into()].into_iter().chain(of_rows).collect()
}

/// The names of the values that [`Machine::outputs`] gives.
pub fn output_names(chart: &Chart) -> Vec<String> {
    let of_rows = chart.rows.iter().flat_map(|row| match row.kind {
        RowKind::Relay { .. } | RowKind::Device { .. } => vec![row.name.clone()],
        RowKind::Motor { .. } => {
            let commands = Axis::SUFFIXES[..2].iter().map(|suffix| format!("{}{suffix}", row.name));
            commands
                .chain((0..row.positions().len()).map(|position| row.arrival(position)))
                .collect()
        }
        _ => Vec::new(),
    });
    [FAULT.into(), FAULT_MARK.into()].into_iter().chain(of_rows).collect()
}

impl<'a> Machine<'a> {
    pub fn new(chart: &'a Chart) -> Self {
        let standings =
            chart.rows.iter().map(|row| Standing { state: row.start(), ..Standing::default() });
        let standings = standings.collect();
        let has_held = vec![false; chart.latches.len()];
        Self {
            chart,
            standings,
            cursor: Cursor::default(),
            has_held,
            fault: None,
            time_unit: chart.time_unit(),
            now: 0,
        }
    }

    pub fn outputs(&self) -> impl Iterator<Item = i32> {
        let of_rows = self.chart.rows.iter().zip(&self.standings).flat_map(|(row, standing)| {
            match row.kind {
                RowKind::Relay { .. } | RowKind::Device { .. } => vec![standing.state as i32],
                RowKind::Motor { ref positions, .. } => {
                    let arrivals =
                        positions.iter().map(|&(_, position)| standing.is_at(position).into());
                    let (_, target) = positions[standing.state];
                    [target, self.fault.is_none().into()].into_iter().chain(arrivals).collect()
                }
                _ => Vec::new(),
            }
        });
        [self.fault.is_some().into(), self.fault.unwrap_or(0)].into_iter().chain(of_rows)
    }

    pub fn scan(&mut self, time: Time, mut inputs: impl Iterator<Item = i32>) {
        let mut next_input = || inputs.next().expect("there is one for each name");
        let resets = next_input() == 1;
        if resets {
            *self = Self::new(self.chart);
        }
        self.now = Clock::at(time, self.time_unit).now;
        for (row, standing) in self.chart.rows.iter().zip(&mut self.standings) {
            match row.kind {
                RowKind::Input => standing.state = next_input() as usize,
                RowKind::Motor { ref positions, .. } => {
                    standing.position = next_input();
                    (_, standing.target) = positions[standing.state];
                }
                RowKind::Timer { time } if standing.state == 1 => {
                    standing.has_run_out = has_passed(&mut standing.since, self.now, time)
                }
                _ => {}
            }
        }
        if resets || self.fault.is_some() {
            return;
        }
        let (mut cursor, mut orders) = (std::mem::take(&mut self.cursor), Vec::new());
        // Going back to the start takes a scan, as it does in a loop.
        if cursor.at < self.chart.body.len() {
            self.fault = self.advance(&self.chart.body, &mut cursor, &mut orders).break_value();
            self.cursor = cursor;
        }
        if self.fault.is_some() {
            return self.take_safe_states();
        }
        orders.extend(self.latch_orders());
        for State { row, state, .. } in orders {
            self.standings[row] =
                Standing { state, since: None, has_run_out: false, ..self.standings[row] };
        }
    }

    fn take_safe_states(&mut self) {
        for (row, standing) in self.chart.rows.iter().zip(&mut self.standings) {
            if let Some(level) = row.safe_level {
                standing.state = level.into();
            }
        }
    }

    fn latch_orders(&mut self) -> Vec<State> {
        let mut orders = Vec::new();
        for (at, latch) in self.chart.latches.iter().enumerate() {
            let holds = self.holds(&latch.test);
            if holds && !self.has_held[at] {
                orders.push(State { row: latch.row, state: 1, span: latch.test.span });
            }
            self.has_held[at] = holds;
        }
        orders
    }

    fn advance(&self, items: &[Item], cursor: &mut Cursor, orders: &mut Vec<State>) -> Progress {
        let is_over = match items.get(cursor.at) {
            None => false,
            Some(Item::Step(step)) => self.occurs(step, &mut cursor.since, orders)?,
            Some(Item::Fork(threads)) => {
                cursor.inner.resize(threads.len(), Cursor::default());
                threads
                    .iter()
                    .zip(&mut cursor.inner)
                    .try_for_each(|(thread, inner)| self.advance(thread, inner, orders))?;
                threads.iter().zip(&cursor.inner).all(|(thread, inner)| inner.at == thread.len())
            }
            Some(Item::Choice(cases)) => {
                cursor.inner.resize(cases.len(), Cursor::default());
                for (number, case) in cases.iter().enumerate() {
                    if cursor
                        .inner
                        .iter()
                        .position(|inner| inner.at > 0)
                        .is_none_or(|taken| taken == number)
                    {
                        self.advance(case, &mut cursor.inner[number], orders)?;
                    }
                }
                cases.iter().zip(&cursor.inner).any(|(case, inner)| inner.at == case.len())
            }
            Some(Item::Loop { body, end, .. }) => {
                cursor.inner.resize(1, Cursor::default());
                let has_come_round = cursor.inner.pop_if(|inner| inner.at == body.len()).is_some();
                cursor.inner.iter_mut().try_for_each(|inner| self.advance(body, inner, orders))?;
                cursor.rounds += i32::from(has_come_round && matches!(end, LoopEnd::Times(_)));
                has_come_round
                    && match end {
                        LoopEnd::Times(times) => cursor.rounds == *times,
                        LoopEnd::Until(test) => self.holds(test),
                    }
            }
        };
        if is_over {
            *cursor = Cursor { at: cursor.at + 1, ..Cursor::default() };
        }
        ControlFlow::Continue(())
    }

    fn occurs(
        &self,
        step: &Step,
        since: &mut Option<u64>,
        orders: &mut Vec<State>,
    ) -> ControlFlow<i32, bool> {
        let has_come = step.event.as_ref().is_none_or(|event| self.holds(event));
        let broken = step
            .marks
            .iter()
            .find(|mark| matches!(&mark.demand, Demand::While(test) if !self.holds(test)));
        let mut fails = |demand: &Demand| match demand {
            Demand::If(test) => has_come && !self.holds(test),
            Demand::Within { time } => !has_come && has_passed(since, self.now, *time),
            Demand::While(_) => false,
        };
        if let Some(mark) = broken.or_else(|| step.marks.iter().find(|mark| fails(&mark.demand))) {
            return ControlFlow::Break(mark.number);
        }
        orders.extend(step.actions.iter().filter(|_| has_come));
        ControlFlow::Continue(has_come)
    }

    fn holds(&self, test: &Test) -> bool {
        let is_so = |State { row, state, .. }: State| match &self.chart.rows[row].kind {
            RowKind::Timer { .. } => self.standings[row].has_run_out,
            RowKind::Motor { positions, .. } => {
                let (_, position) = positions[state];
                self.standings[row].is_at(position)
            }
            _ => self.standings[row].state == state,
        };
        test.alternatives
            .iter()
            .any(|literals| literals.iter().all(|&(state, holds)| is_so(state) == holds))
    }
}

impl Standing {
    fn is_at(&self, position: i32) -> bool {
        self.position == position && self.target == position
    }
}

/// The time counts from the first call.
fn has_passed(since: &mut Option<u64>, now: u64, time: TimeLiteral) -> bool {
    now - *since.get_or_insert(now) >= time.nanoseconds as u64
}
