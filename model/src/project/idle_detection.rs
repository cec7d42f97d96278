//! Idle detection: finds the times in which a project only waits, by Brent's cycle detection.

use super::Companion;
use super::System;
use crate::steps::{CYCLES_IN_A_MICROSECOND as MICROSECOND, Sequencer};

/// Nothing moves but the sequencers from step to step.
pub fn is_still(system: &System, companion: &impl Companion) -> bool {
    let is_idle = |id: usize| {
        system.sequencers[id].is_some() || companion.is_idle(id) && !system.is_sending(id)
    };
    system.bus.is_idle()
        && system.outputs_off_from.is_none_or(|from| from <= system.now)
        && system.earlier.iter().all(|earlier| *earlier == system.signals)
        && (0..system.sequencers.len()).all(is_idle)
}

/// Finds that a still system repeats itself: it waits, or goes round a loop that changes nothing.
#[derive(Default)]
pub struct IdleDetector {
    mark: Option<Mark>,
}

/// The state that later ones are compared with.
struct Mark {
    cycle: u64,
    sequencers: Vec<Sequencer>,
    /// The cycles after which a new mark replaces it. They double each time.
    patience: u64,
}

impl IdleDetector {
    /// In cycles, and always whole microseconds.
    pub fn period(&mut self, system: &System, is_still: bool) -> Option<u64> {
        if !is_still {
            self.mark = None;
            return None;
        }
        let mark = self.mark.get_or_insert_with(|| Mark {
            cycle: system.now,
            sequencers: sequencers(system),
            patience: MICROSECOND,
        });
        let elapsed = system.now - mark.cycle;
        if elapsed == 0 || !elapsed.is_multiple_of(MICROSECOND) {
            return None;
        }
        if sequencers(system) == mark.sequencers {
            return Some(elapsed);
        }
        if elapsed >= mark.patience {
            *mark = Mark {
                cycle: system.now,
                sequencers: sequencers(system),
                patience: 2 * mark.patience,
            };
        }
        None
    }
}

/// With the start of each timer in the place of its age, so that one that runs on stays equal.
fn sequencers(system: &System) -> Vec<Sequencer> {
    let comparable = system.running().map(|(_, sequence, sequencer)| {
        let mut sequencer = sequencer.clone();
        if sequencer.time_left(sequence).is_some() {
            sequencer.age = system.now - sequencer.age;
        }
        sequencer
    });
    comparable.collect()
}
