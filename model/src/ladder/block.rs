//! The timers, counters, triggers and latches of IEC 61131-3.

use rulefab_lang::ladder::BlockType;

use crate::clock::Clock;

#[derive(Clone, Debug, Default)]
pub struct Block {
    /// Q, QU or Q1, and then QD.
    pub outputs: [bool; 2],
    /// ET or CV.
    pub number: i64,
    /// The first two inputs at the last call.
    before: [bool; 2],
    was_called: bool,
    /// When the running time began, in nanoseconds.
    since: Option<u64>,
    /// A pulse has begun, and IN has not been off since it ended.
    is_spent: bool,
}

impl Block {
    pub fn call(&mut self, kind: BlockType, inputs: &[bool], preset: i64, clock: Clock) {
        let (input, second) = (inputs[0], inputs.get(1) == Some(&true));
        let (rose, fell) = (input && !self.before[0], !input && self.before[0]);
        let has_expired = self.go_on_timing(preset, clock);
        let (q, now) = (self.outputs[0], clock.now);
        self.outputs[0] = match kind {
            BlockType::Ton => {
                self.time(rose, !input, now);
                input && (q || has_expired)
            }
            BlockType::Tof => {
                self.time(fell, input, now);
                input || self.since.is_some()
            }
            BlockType::Tp => {
                self.time(rose && !self.is_spent, self.since.is_none() && !input, now);
                self.is_spent = self.since.is_some() || self.is_spent && input;
                self.since.is_some()
            }
            BlockType::Ctu => {
                self.count(rose, false, second.then_some(0));
                self.number >= preset
            }
            BlockType::Ctd => {
                self.count(false, rose, second.then_some(preset));
                self.number <= 0
            }
            BlockType::Ctud => {
                let load = inputs[2].then_some(0).or(inputs[3].then_some(preset));
                self.count(rose, second && !self.before[1], load);
                self.outputs[1] = self.number <= 0;
                self.number >= preset
            }
            BlockType::RTrig => rose,
            BlockType::FTrig => fell || !input && !self.was_called,
            BlockType::Sr => input || q && !second,
            BlockType::Rs => !second && (input || q),
        };
        (self.before, self.was_called) = ([input, second], true);
    }

    /// Whether the time has just run out.
    fn go_on_timing(&mut self, preset: i64, clock: Clock) -> bool {
        let Some(since) = self.since else { return false };
        let elapsed = (clock.now - since) as i64;
        self.number = (elapsed - elapsed % clock.unit as i64).min(preset);
        self.since.take_if(|_| elapsed >= preset).is_some()
    }

    fn time(&mut self, starts: bool, clears: bool, now: u64) {
        if starts {
            self.since = Some(now);
        } else if clears {
            (self.since, self.number) = (None, 0);
        }
    }

    fn count(&mut self, up: bool, down: bool, load: Option<i64>) {
        self.number = match (load, up, down) {
            (Some(value), ..) => value,
            (_, true, false) if self.number < i16::MAX.into() => self.number + 1,
            (_, false, true) if self.number > 0 => self.number - 1,
            _ => self.number,
        };
    }
}
