//! One step program at work.

use std::collections::BTreeMap;

use rulefab_lang::FlagWrite;
use rulefab_lang::steps::{Contact, Operation, Sequence};

use super::{CYCLES_IN_A_MICROSECOND, Outcome};

/// From the cycle in which a step's condition holds to the first cycle of the next step.
const CYCLES_TO_LEAVE: u64 = 3;
/// The same from the cycle in which its flag has been written.
const CYCLES_AFTER_A_WRITE: u64 = 2;

/// Two that are equal will do the same from here on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequencer {
    pub step: usize,
    /// Cycles since the step began. Only a timer counts past 1.
    pub age: u64,
    /// The step began because an END completed a machine cycle.
    pub after_end: bool,
    /// A write timed out. Its outputs are off for good.
    pub halted: bool,
    /// The next step, and in how many cycles it begins.
    leaving: Option<(usize, u64)>,
    pulses: u32,
    was_on: bool,
    /// For each RPT, how many times it has gone back.
    repeats: BTreeMap<usize, u32>,
}

impl Sequencer {
    pub fn at(step: usize) -> Self {
        Self {
            step,
            age: 0,
            after_end: false,
            halted: false,
            leaving: None,
            pulses: 0,
            was_on: false,
            repeats: BTreeMap::new(),
        }
    }

    /// The write that it asks for from this cycle on.
    pub fn new_write(&self, sequence: &Sequence) -> Option<FlagWrite> {
        match sequence.steps[self.step].operation {
            Operation::Flag(write) if self.age == 0 => Some(write),
            _ => None,
        }
    }

    pub fn is_on(&self, sequence: &Sequence, output: usize) -> bool {
        !self.halted && sequence.steps[self.step].outputs.contains(&output)
    }

    /// Whether its step has yet to see what it waits for.
    pub fn is_waiting(&self) -> bool {
        self.leaving.is_none()
    }

    /// The cycles until its timer has run out, if one runs.
    pub fn time_left(&self, sequence: &Sequence) -> Option<u64> {
        let Operation::Time { microseconds } = sequence.steps[self.step].operation else {
            return None;
        };
        Some((u64::from(microseconds) * CYCLES_IN_A_MICROSECOND).saturating_sub(self.age))
    }

    /// Goes on to the next cycle, given the operands and the fate of its write in this one.
    pub fn advance(
        &mut self,
        sequence: &Sequence,
        is_on: impl Fn(Contact) -> bool,
        write: Option<Outcome>,
    ) {
        self.halted |= write == Some(Outcome::TimedOut);
        if self.leaving.is_none() {
            self.leaving = match write {
                Some(Outcome::Written) => Some((self.step + 1, CYCLES_AFTER_A_WRITE)),
                _ => self.next_step(sequence, is_on).map(|next| (next, CYCLES_TO_LEAVE)),
            };
        }
        self.age = if self.time_left(sequence).is_some() { self.age + 1 } else { 1 };
        self.after_end = false;
        match self.leaving {
            Some((next, 1)) => self.enter(sequence, next),
            Some((next, cycles)) => self.leaving = Some((next, cycles - 1)),
            None => {}
        }
    }

    fn next_step(&mut self, sequence: &Sequence, is_on: impl Fn(Contact) -> bool) -> Option<usize> {
        let following = self.step + 1;
        match sequence.steps[self.step].operation {
            Operation::Nop => Some(following),
            Operation::End => Some(0),
            Operation::Jump(target) => Some(target),
            Operation::And(a, b) => (is_on(a) && is_on(b)).then_some(following),
            Operation::Or(a, b) => (is_on(a) || is_on(b)).then_some(following),
            Operation::Count(count, a) => {
                self.pulses += u32::from(self.age > 0 && is_on(a) && !self.was_on);
                self.was_on = is_on(a);
                (self.pulses >= count).then_some(following)
            }
            Operation::JumpIf(target, a) => Some(if is_on(a) { target } else { following }),
            Operation::Repeat(count, target) => {
                let runs = self.repeats.entry(self.step).or_default();
                *runs += 1;
                Some(if *runs < count { target } else { following })
            }
            Operation::Time { .. } => {
                (self.time_left(sequence) <= Some(CYCLES_TO_LEAVE)).then_some(following)
            }
            Operation::Flag(_) => None,
        }
    }

    /// A repeat starts its count again once the program has left its steps, and after END.
    fn enter(&mut self, sequence: &Sequence, step: usize) {
        let after_end = sequence.steps[self.step].operation == Operation::End;
        let mut repeats = std::mem::take(&mut self.repeats);
        repeats.retain(|&last, _| match sequence.steps[last].operation {
            Operation::Repeat(_, first) => !after_end && (first..=last).contains(&step),
            _ => false,
        });
        *self = Self { after_end, repeats, ..Self::at(step) };
    }
}
