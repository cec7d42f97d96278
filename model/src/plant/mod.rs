//! All that is outside the controllers: the trace of their inputs, the plant, and what breaks.

mod belt;
mod parts;

use rulefab_lang::Time;
use rulefab_lang::project::{Defect, Project, SignalId};
use rulefab_lang::trace::{Moment, Trace};

use parts::Parts;

/// The plant moves on once in so many nanoseconds.
const TICK: u64 = 1_000_000;

#[derive(Clone)]
pub struct World<'a> {
    project: &'a Project,
    /// Those that are yet to come.
    rows: &'a [Moment],
    /// The inputs that the trace drives. The plant drives the others.
    traced: Vec<SignalId>,
    parts: Option<Parts<'a>>,
    ticks: u64,
    /// Every signal, as it would be with sensors that work.
    values: Vec<i32>,
    /// The inputs as the controllers get them.
    inputs: Vec<i32>,
}

impl<'a> World<'a> {
    pub fn new(project: &'a Project, trace: &'a Trace) -> Self {
        let inputs: Vec<_> = project.input_lines().iter().map(|it| it.initial).collect();
        let sensors = project.plant.as_ref().map(|it| it.sensors()).unwrap_or_default();
        let mut values = inputs.clone();
        values.resize(project.signals.len(), 0);
        let parts = project.plant.as_ref().map(Parts::new);
        parts.iter().for_each(|it| it.sense(&mut values));
        let traced = (0..inputs.len()).filter(|it| !sensors.contains(&it)).collect();
        Self { project, rows: &trace.rows, traced, parts, ticks: 0, values, inputs }
    }

    /// Moves on to that time. The plant has not yet seen what the controllers do then.
    pub fn inputs_at(&mut self, time: Time) -> &[i32] {
        while self.parts.is_some() && (self.ticks + 1) * TICK <= time.0 {
            self.follow_trace(Time(self.ticks * TICK));
            let failures = self.project.failures.iter().filter(|it| it.from.0 <= self.ticks * TICK);
            let speed = |own| {
                let slowed = failures.clone().filter_map(|it| match it.defect {
                    Defect::Slow { actuator, speed } => (actuator == own).then_some(speed),
                    Defect::Stuck { .. } => None,
                });
                slowed.fold(1.0, f64::min)
            };
            self.parts.iter_mut().for_each(|it| it.tick(&mut self.values, &speed));
            self.ticks += 1;
        }
        self.follow_trace(time);
        let count = self.inputs.len();
        self.inputs.copy_from_slice(&self.values[..count]);
        let stuck = self.project.failures.iter().filter(|it| it.from <= time);
        for failure in stuck {
            if let Defect::Stuck { sensor, on } = failure.defect {
                self.inputs[sensor] = on.into();
            }
        }
        &self.inputs
    }

    fn follow_trace(&mut self, time: Time) {
        let (past, future) =
            self.rows.split_at(self.rows.iter().take_while(|it| it.time <= time).count());
        if let Some(row) = past.last() {
            self.traced.iter().for_each(|&signal| self.values[signal] = row.values[signal]);
        }
        self.rows = future;
    }

    /// The signals from `first` on have these values, from the time that it has reached.
    pub fn observe(&mut self, first: SignalId, values: &[i32]) {
        if let Some(parts) = &mut self.parts {
            self.values[first..first + values.len()].copy_from_slice(values);
            parts.count_steps(&self.values);
        }
    }

    /// When a row or a failure next comes, after `now`.
    pub fn next_event(&self, now: Time) -> Option<Time> {
        let failures = self.project.failures.iter().map(|it| it.from).filter(|it| *it > now);
        self.rows.first().map(|it| it.time).into_iter().chain(failures).min()
    }

    /// When the plant next changes a sensor if no output changes, or else `limit`.
    pub fn next_change(&self, limit: Time) -> Time {
        let mut ticks = (self.ticks + 1..)
            .map(|it| Time(it * TICK))
            .take_while(|it| *it < limit && self.parts.is_some());
        let mut later = None;
        ticks
            .find(|&time| later.get_or_insert_with(|| self.clone()).inputs_at(time) != self.inputs)
            .unwrap_or(limit)
    }
}
