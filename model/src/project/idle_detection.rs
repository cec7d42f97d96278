//! Finds the times in which a project only waits.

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
pub struct Calm {
    /// A cycle, the sequencers then, and for how long they are compared with.
    mark: Option<(u64, Vec<Sequencer>, u64)>,
}

impl Calm {
    /// In cycles, and always whole microseconds.
    pub fn period(&mut self, system: &System, is_still: bool) -> Option<u64> {
        if !is_still {
            self.mark = None;
            return None;
        }
        let (since, marked, patience) =
            self.mark.get_or_insert_with(|| (system.now, sequencers(system), MICROSECOND));
        let elapsed = system.now - *since;
        if elapsed == 0 || !elapsed.is_multiple_of(MICROSECOND) {
            return None;
        }
        if sequencers(system) == *marked {
            return Some(elapsed);
        }
        if elapsed >= *patience {
            self.mark = Some((system.now, sequencers(system), 2 * *patience));
        }
        None
    }
}

/// With the start of each timer in the place of its age, so that one that runs on stays equal.
fn sequencers(system: &System) -> Vec<Sequencer> {
    let each = system.running().map(|(_, sequence, sequencer)| {
        let mut sequencer = sequencer.clone();
        if sequencer.time_left(sequence).is_some() {
            sequencer.age = system.now - sequencer.age;
        }
        sequencer
    });
    each.collect()
}
