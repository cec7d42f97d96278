//! A conveyor, and the works on it.

use rulefab_lang::project::plant::{Conveyor, Eye};

use super::motion::{Motion, NEARLY, is_on};

#[derive(Clone)]
pub struct Belt {
    motion: Motion,
    /// The foremost first.
    works: Vec<Work>,
    /// The milliseconds until the feed has another.
    wait: f64,
}

#[derive(Clone, Copy)]
struct Work {
    /// Where its front edge is.
    front: f64,
    is_marked: bool,
}

impl Belt {
    pub fn new(conveyor: &Conveyor, mut motion: Motion) -> Self {
        let wait = conveyor.feed.as_ref().map_or(0.0, |it| it.every.0 * motion.stretch());
        Self { motion, works: Vec::new(), wait }
    }

    fn work_at(&self, conveyor: &Conveyor, at: u32) -> Option<usize> {
        let covers = |work: &Work| {
            (-NEARLY..=conveyor.work_length.0 + NEARLY).contains(&(work.front - f64::from(at)))
        };
        self.works.iter().position(covers)
    }

    pub fn is_seen(&self, conveyor: &Conveyor, eye: &Eye) -> bool {
        self.work_at(conveyor, eye.at).is_some_and(|it| !eye.marked || self.works[it].is_marked)
    }

    /// Puts a work at its start, if there is room.
    fn take(&mut self, conveyor: &Conveyor, is_marked: bool) -> bool {
        let front = conveyor.work_length.0;
        let has_room = self.works.last().is_none_or(|last| last.front >= 2.0 * front);
        self.works.extend(has_room.then_some(Work { front, is_marked }));
        has_room
    }

    fn feed(&mut self, conveyor: &Conveyor) {
        let Some(feed) = &conveyor.feed else { return };
        self.wait -= 1.0;
        if self.wait <= NEARLY && self.take(conveyor, false) {
            let [mark, gap, length] = [(); 3].map(|()| self.motion.dice.f64());
            self.works
                .iter_mut()
                .last()
                .into_iter()
                .for_each(|it| it.is_marked = mark < feed.marked.0);
            let gap =
                feed.longest_gap.filter(|_| gap < feed.gaps.0).map_or(0.0, |it| it.0 * length);
            self.wait = feed.every.0 * self.motion.stretch() + gap;
        }
    }
}

/// A work that has nowhere to go stays.
fn hand_over(
    conveyors: &[Conveyor],
    belts: &mut [Belt],
    from: usize,
    work: usize,
    onto: Option<usize>,
) {
    let is_marked = belts[from].works[work].is_marked;
    if onto.is_none_or(|onto| belts[onto].take(&conveyors[onto], is_marked)) {
        belts[from].works.remove(work);
    }
}

/// That cylinder has reached the end of its stroke.
pub fn push(conveyors: &[Conveyor], belts: &mut [Belt], cylinder: usize) {
    for (id, conveyor) in conveyors.iter().enumerate() {
        for pusher in conveyor.pushers.iter().filter(|it| it.cylinder == cylinder) {
            if let Some(work) = belts[id].work_at(conveyor, pusher.at) {
                hand_over(conveyors, belts, id, work, pusher.onto);
            }
        }
    }
}

/// The feed counts only the time for which the belt runs.
pub fn tick(conveyors: &[Conveyor], belts: &mut [Belt], id: usize, values: &[i32], speed: f64) {
    let (conveyor, belt) = (&conveyors[id], &mut belts[id]);
    let runs = (conveyor.run.is_none() || is_on(values, conveyor.run)) && speed > 0.0;
    let distance =
        belt.motion.travel(runs.into(), speed * conveyor.speed.map_or(0.0, |it| it.0 / 1000.0));
    let mut limit = conveyor.length.0;
    for work in &mut belt.works {
        work.front = limit.min(work.front + distance);
        limit = work.front - conveyor.work_length.0;
    }
    if runs {
        belt.feed(conveyor);
    }
    let is_at_end = belt.works.first().is_some_and(|it| it.front >= conveyor.length.0 - NEARLY);
    if is_at_end && distance > 0.0 && !conveyor.end_stop {
        hand_over(conveyors, belts, id, 0, conveyor.onto);
    }
}
