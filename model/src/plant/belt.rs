//! A conveyor, and the workpieces on it.

use rulefab_lang::project::plant::{Conveyor, Eye};

use super::motion::{Motion, NEARLY, is_on};

#[derive(Clone)]
pub struct Belt {
    motion: Motion,
    /// The foremost first.
    workpieces: Vec<Workpiece>,
    /// The milliseconds until the feed has another.
    wait: f64,
}

#[derive(Clone, Copy)]
struct Workpiece {
    /// Where its front edge is.
    front: f64,
    is_marked: bool,
}

impl Belt {
    pub fn new(conveyor: &Conveyor, mut motion: Motion) -> Self {
        let wait = conveyor.feed.as_ref().map_or(0.0, |feed| feed.every.0 * motion.stretch());
        Self { motion, workpieces: Vec::new(), wait }
    }

    fn workpiece_at(&self, conveyor: &Conveyor, at: u32) -> Option<usize> {
        let covers = |workpiece: &Workpiece| {
            (-NEARLY..=conveyor.work_length.0 + NEARLY).contains(&(workpiece.front - f64::from(at)))
        };
        self.workpieces.iter().position(covers)
    }

    pub fn is_seen(&self, conveyor: &Conveyor, eye: &Eye) -> bool {
        self.workpiece_at(conveyor, eye.at)
            .is_some_and(|index| !eye.marked || self.workpieces[index].is_marked)
    }

    /// Puts a workpiece at its start, if there is room.
    fn take(&mut self, conveyor: &Conveyor, is_marked: bool) -> bool {
        let front = conveyor.work_length.0;
        let has_room = self.workpieces.last().is_none_or(|last| last.front >= 2.0 * front);
        self.workpieces.extend(has_room.then_some(Workpiece { front, is_marked }));
        has_room
    }

    fn feed(&mut self, conveyor: &Conveyor) {
        let Some(feed) = &conveyor.feed else { return };
        self.wait -= 1.0;
        if self.wait <= NEARLY && self.take(conveyor, false) {
            let [mark, gap, length] = [(); 3].map(|()| self.motion.dice.f64());
            if let Some(fed) = self.workpieces.last_mut() {
                fed.is_marked = mark < feed.marked.0;
            }
            let gap = feed
                .longest_gap
                .filter(|_| gap < feed.gaps.0)
                .map_or(0.0, |longest| longest.0 * length);
            self.wait = feed.every.0 * self.motion.stretch() + gap;
        }
    }
}

/// A workpiece that has nowhere to go stays.
fn hand_over(
    conveyors: &[Conveyor],
    belts: &mut [Belt],
    from: usize,
    workpiece: usize,
    onto: Option<usize>,
) {
    let is_marked = belts[from].workpieces[workpiece].is_marked;
    if onto.is_none_or(|onto| belts[onto].take(&conveyors[onto], is_marked)) {
        belts[from].workpieces.remove(workpiece);
    }
}

/// That cylinder has reached the end of its stroke.
pub fn push(conveyors: &[Conveyor], belts: &mut [Belt], cylinder: usize) {
    for (id, conveyor) in conveyors.iter().enumerate() {
        for pusher in conveyor.pushers.iter().filter(|pusher| pusher.cylinder == cylinder) {
            if let Some(workpiece) = belts[id].workpiece_at(conveyor, pusher.at) {
                hand_over(conveyors, belts, id, workpiece, pusher.onto);
            }
        }
    }
}

/// The feed counts only the time for which the belt runs.
pub fn tick(conveyors: &[Conveyor], belts: &mut [Belt], id: usize, values: &[i32], speed: f64) {
    let (conveyor, belt) = (&conveyors[id], &mut belts[id]);
    let runs = (conveyor.run.is_none() || is_on(values, conveyor.run)) && speed > 0.0;
    let distance =
        belt.motion.travel(runs.into(), speed * conveyor.speed.map_or(0.0, |rate| rate.0 / 1000.0));
    let mut limit = conveyor.length.0;
    for workpiece in &mut belt.workpieces {
        workpiece.front = limit.min(workpiece.front + distance);
        limit = workpiece.front - conveyor.work_length.0;
    }
    if runs {
        belt.feed(conveyor);
    }
    let is_at_end = belt
        .workpieces
        .first()
        .is_some_and(|foremost| foremost.front >= conveyor.length.0 - NEARLY);
    if is_at_end && distance > 0.0 && !conveyor.end_stop {
        hand_over(conveyors, belts, id, 0, conveyor.onto);
    }
}
