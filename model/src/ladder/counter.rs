//! The timers and counters of the mnemonic dialect.

use rulefab_lang::ladder::{Counter, Counting, MILLISECOND};

#[derive(Clone, Debug, Default)]
pub struct Count {
    /// In pulses, or in the timer's units.
    pub set: i64,
    /// Pulses, or nanoseconds.
    progress: i64,
    /// While a timer's condition is on, when that began.
    since: Option<u64>,
    before: [bool; 2],
    was_run: bool,
}

/// A BCD digit above 9 counts for what it says.
pub fn decode(word: i64, is_bcd: bool) -> i64 {
    if is_bcd {
        (0..4).rev().fold(0, |sum, digit| 10 * sum + (word >> (4 * digit) & 15))
    } else {
        word
    }
}

fn encode(mut value: i64, is_bcd: bool) -> i64 {
    if !is_bcd {
        return value;
    }
    [1000, 100, 10, 1].into_iter().fold(0, |word, weight| {
        let digit = (value / weight).min(15);
        value -= digit * weight;
        word << 4 | digit
    })
}

fn nanoseconds(milliseconds: i32) -> i64 {
    i64::from(milliseconds) * MILLISECOND as i64
}

impl Count {
    /// Whether this execution reads the set value from its word.
    pub fn takes_set_value(&self, counter: &Counter, inputs: &[bool]) -> bool {
        match counter.counting {
            Counting::Time(_) => !inputs[0] || self.since.is_none(),
            Counting::Down => inputs[1] || !self.was_run,
            Counting::Ring => true,
        }
    }

    /// Gives the done bit, which before was `was`.
    pub fn run(&mut self, counter: &Counter, inputs: &[bool], was: bool, now: u64) -> bool {
        let rose = [0, 1].map(|pin| inputs.get(pin) == Some(&true) && !self.before[pin]);
        self.before = [0, 1].map(|pin| inputs.get(pin) == Some(&true));
        self.was_run = true;
        match counter.counting {
            Counting::Time(unit) => {
                let unit = nanoseconds(unit);
                self.since = inputs[0].then(|| self.since.unwrap_or(now));
                let elapsed = self.since.map_or(0, |since| now - since);
                self.progress = elapsed.min((self.set * unit) as u64) as i64;
                inputs[0] && self.progress == self.set * unit
            }
            Counting::Down => {
                self.progress =
                    if inputs[1] { 0 } else { self.set.min(self.progress + i64::from(rose[0])) };
                !inputs[1] && self.progress == self.set
            }
            Counting::Ring => {
                let is_done;
                (self.progress, is_done) = match rose {
                    _ if inputs[2] => (0, false),
                    [true, false] if self.progress >= self.set => (0, true),
                    [true, false] => (self.progress + 1, false),
                    [false, true] if self.progress == 0 => (self.set, true),
                    [false, true] => (self.progress - 1, false),
                    _ => (self.progress, was),
                };
                is_done
            }
        }
    }

    pub fn present(&self, counter: &Counter) -> i64 {
        let value = match counter.counting {
            Counting::Time(unit) => self.set - self.progress / nanoseconds(unit),
            Counting::Down => self.set - self.progress,
            Counting::Ring => self.progress,
        };
        encode(value, counter.is_bcd)
    }
}
