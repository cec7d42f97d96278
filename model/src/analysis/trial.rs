//! Measures how fast a counter goes, by running its part of a ladder on the model with steady inputs.

use std::collections::{BTreeMap, BTreeSet};

use rulefab_lang::ladder::{Kind, Ladder, Operand, Sense, Type, VariableId};
use rulefab_lang::{Span, Time};

use crate::ladder::Machine;

/// The most elements that one run evaluates.
const EFFORT: usize = 2_000_000;
/// While nothing changes, a run passes over scans: one for so many that it has waited.
const PRECISION: u64 = 256;
/// In nanoseconds. No timer is longer.
const LONGEST_WAIT: u64 = 13 * 86_400 * 1_000_000_000;
/// A counter that moves less often in a run has no steady pace.
const FEWEST_MOVES: usize = 3;

/// A way to hold the on/off inputs.
#[derive(Clone, Copy)]
pub enum Levels {
    Off,
    /// Each so that its first contact is closed.
    Closing,
    On,
}

impl Levels {
    pub const ALL: [Levels; 3] = [Levels::Off, Levels::Closing, Levels::On];

    pub fn inputs_on(self, ladder: &Ladder) -> Vec<VariableId> {
        let (writers, mut levels) = (ladder.writers(), BTreeMap::new());
        for element in ladder.elements() {
            if let Kind::Contact(Operand::Variable(variable), sense) = element.kind
                && writers[variable].is_none()
                && ladder.variables[variable].is_public()
            {
                levels.entry(variable).or_insert(match self {
                    Levels::Off => false,
                    Levels::Closing => sense != Sense::Negated,
                    Levels::On => true,
                });
            }
        }
        levels.into_iter().filter_map(|(input, is_on)| is_on.then_some(input)).collect()
    }
}

pub struct Trial<'a> {
    pub ladder: &'a Ladder,
    pub number: VariableId,
    /// The last value that the number can have. Unless it stays there, the next count is a fault.
    pub end: i64,
    pub stays_at_end: bool,
    pub period: Time,
}

/// The number has taken a new value.
#[derive(Clone, Copy)]
struct Move {
    seconds: f64,
    value: f64,
}

enum Run {
    RanOut { seconds: f64 },
    Moved(Vec<Move>),
}

impl Trial<'_> {
    /// There is no such time if the counter stands still, or comes to rest.
    pub fn seconds_to_run_out(&self, inputs_on: &[VariableId]) -> Option<f64> {
        let (mut machine, mut now) = (Machine::new(self.ladder), 0);
        for &input in inputs_on {
            machine.values[input] = 1;
        }
        let moves = match self.run(&mut machine, &mut now)? {
            Run::RanOut { seconds } => return Some(seconds),
            Run::Moved(moves) => moves,
        };
        // A timer that is yet to run out may put an end to it.
        now += LONGEST_WAIT;
        self.run(&mut machine, &mut now)?;
        // The first move may be an initial setting.
        let (first, last) = (moves[1], moves[moves.len() - 1]);
        let pace = (last.seconds - first.seconds) / (last.value - first.value);
        Some(last.seconds + pace * (self.end as f64 - last.value))
    }

    /// `now` is in nanoseconds. Gives none if the counter has no steady pace.
    fn run(&self, machine: &mut Machine, now: &mut u64) -> Option<Run> {
        let (watched, mut moves, mut last_change) = (self.watched(), Vec::new(), *now);
        let mut seen: Vec<_> = watched.iter().map(|&variable| machine.values[variable]).collect();
        // The model passes every variable in a scan, but far faster than an element.
        let cost = self.ladder.elements().count() + self.ladder.variables.len() / 8;
        for _ in 0..EFFORT / cost {
            let (before, seconds) = (machine.values[self.number], *now as f64 / 1e9);
            if let Err(overflow) = machine.scan(Time(*now)) {
                return self.counts_the_number(overflow.span).then_some(Run::RanOut { seconds });
            }
            let value = machine.values[self.number];
            if self.stays_at_end && value == self.end {
                return Some(Run::RanOut { seconds });
            }
            moves.extend((value != before).then_some(Move { seconds, value: value as f64 }));
            for (&variable, seen) in watched.iter().zip(&mut seen) {
                if std::mem::replace(seen, machine.values[variable]) != *seen {
                    last_change = *now;
                }
            }
            let waited = *now - last_change;
            if waited > LONGEST_WAIT {
                return None;
            }
            *now += self.period.0 * (waited / self.period.0 / PRECISION).max(1);
        }
        (moves.len() >= FEWEST_MOVES).then_some(Run::Moved(moves))
    }

    /// Whether the element at that place counts the number, and not another that it depends on.
    fn counts_the_number(&self, place: Span) -> bool {
        let mut there = self.ladder.elements().filter(|element| element.span == place);
        there.any(|element| {
            [element.reads(self.ladder), element.writes(self.ladder)]
                .concat()
                .contains(&self.number)
        })
    }

    /// All that the ladder uses, but for other times: those of timers change all the while.
    fn watched(&self) -> BTreeSet<VariableId> {
        let used = self
            .ladder
            .elements()
            .flat_map(|element| [element.reads(self.ladder), element.writes(self.ladder)].concat());
        let is_time = |variable: VariableId| self.ladder.variables[variable].kind == Type::Time;
        used.filter(|&variable| variable == self.number || !is_time(variable)).collect()
    }
}
