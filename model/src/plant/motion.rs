//! A movement with jitter, which every part of a plant has.

use fastrand::Rng;

/// Sums of many small moves fall a little short of their ends.
pub const NEARLY: f64 = 1e-9;

/// Something that moves. Each has dice of its own, so that a change to one leaves the others alone.
#[derive(Clone)]
pub struct Motion {
    pub position: f64,
    direction: i32,
    /// Of the movement under way, against the usual speed.
    pace: f64,
    pub dice: Rng,
    jitter: f64,
}

impl Motion {
    pub fn at(position: f64, dice: Rng, jitter: f64) -> Self {
        Self { position, direction: 0, pace: 1.0, dice, jitter }
    }

    /// What a time is multiplied by.
    pub fn stretch(&mut self) -> f64 {
        (1.0 + self.jitter * (2.0 * self.dice.f64() - 1.0)).max(NEARLY)
    }

    /// How far it goes in this tick, if it usually goes `distance`.
    pub fn travel(&mut self, direction: i32, distance: f64) -> f64 {
        if std::mem::replace(&mut self.direction, direction) != direction {
            self.pace = 1.0 / self.stretch();
        }
        f64::from(direction) * self.pace * distance
    }

    pub fn is_out(&self) -> bool {
        self.position >= 1.0 - NEARLY
    }
}

pub fn is_on(values: &[i32], signal: Option<usize>) -> bool {
    signal.is_some_and(|signal| values[signal] == 1)
}
