//! All that is outside the controllers: the trace of their inputs, the plant, and what breaks.

mod belt;
mod failure;
mod motion;
mod parts;

use rulefab_lang::Time;
use rulefab_lang::project::{Project, SignalId};
use rulefab_lang::trace::Rows;

pub use failure::{Defect, Failure};
use parts::Parts;

/// The plant moves on once in so many nanoseconds.
pub(crate) const TICK: u64 = 1_000_000;

#[derive(Clone)]
pub struct World<'a> {
    failures: &'a [Failure],
    /// Those that are yet to come.
    rows: Rows<'a>,
    /// Those that the plant has yet to see, as it may follow an input.
    rows_for_plant: Rows<'a>,
    /// The inputs that the trace drives. The plant drives the others.
    traced: Vec<SignalId>,
    parts: Option<Parts<'a>>,
    ticks: u64,
    /// Every signal, as it would be with sensors that work.
    values: Vec<i32>,
    /// The last row that has come.
    row: Vec<i32>,
    /// The inputs as the controllers get them.
    inputs: Vec<i32>,
}

impl<'a> World<'a> {
    pub fn new(project: &'a Project, rows: Rows<'a>, failures: &'a [Failure]) -> Self {
        let inputs: Vec<_> = project.input_signals().iter().map(|input| input.initial).collect();
        let sensors = project.plant.as_ref().map(|plant| plant.sensors()).unwrap_or_default();
        let mut values = inputs.clone();
        values.resize(project.signals.len(), 0);
        let parts = project.plant.as_ref().map(Parts::new);
        if let Some(parts) = &parts {
            parts.sense(&mut values);
        }
        let traced = (0..inputs.len()).filter(|input| !sensors.contains(&input)).collect();
        let rows_for_plant = rows.clone();
        let row = inputs.clone();
        Self { failures, rows, rows_for_plant, row, traced, parts, ticks: 0, values, inputs }
    }

    /// Moves on to that time. The plant has not yet seen what the controllers do then.
    pub fn inputs_at(&mut self, time: Time) -> &[i32] {
        self.move_on(time);
        if self.parts.is_some() {
            self.show_trace_to_plant(time);
        }
        &self.inputs
    }

    /// Moves on from `now` to the next change of an input, if one comes before `limit`. The plant
    /// does the same as without this stop.
    pub fn move_to_change(&mut self, mut now: Time, limit: Time) -> Option<(Time, &[i32])> {
        let mut before = None;
        loop {
            let tick = self.parts.as_ref().map(|_| Time((self.ticks + 1) * TICK));
            now =
                self.next_event(now).into_iter().chain(tick).min().filter(|&next| next < limit)?;
            let before = before.get_or_insert_with(|| self.inputs.clone());
            self.move_on(now);
            if self.inputs != *before {
                return Some((now, &self.inputs));
            }
        }
    }

    fn move_on(&mut self, time: Time) {
        while self.parts.is_some() && (self.ticks + 1) * TICK <= time.0 {
            self.show_trace_to_plant(Time(self.ticks * TICK));
            let failures =
                self.failures.iter().filter(|failure| failure.from.0 <= self.ticks * TICK);
            let speed = |asked| {
                let slowed = failures.clone().filter_map(|failure| match failure.defect {
                    Defect::Slow { actuator, speed } => (actuator == asked).then_some(speed),
                    Defect::Stuck { .. } => None,
                });
                slowed.fold(1.0, f64::min)
            };
            if let Some(parts) = &mut self.parts {
                parts.tick(&mut self.values, &speed);
            }
            self.ticks += 1;
        }
        if let Some(row) = self.rows.pass(time) {
            self.row = row.values;
        }
        let count = self.inputs.len();
        self.inputs.copy_from_slice(&self.values[..count]);
        for &signal in &self.traced {
            self.inputs[signal] = self.row[signal];
        }
        let stuck = self.failures.iter().filter(|failure| failure.from <= time);
        for failure in stuck {
            if let Defect::Stuck { sensor, on } = failure.defect {
                self.inputs[sensor] = on.into();
            }
        }
    }

    fn show_trace_to_plant(&mut self, time: Time) {
        if let Some(row) = self.rows_for_plant.pass(time) {
            for &signal in &self.traced {
                self.values[signal] = row.values[signal];
            }
        }
    }

    /// The signals from `first` on have these values, from the time that it has reached.
    pub fn observe(&mut self, first: SignalId, values: &[i32]) {
        if let Some(parts) = &mut self.parts {
            self.values[first..first + values.len()].copy_from_slice(values);
            parts.count_pulses(&self.values);
        }
    }

    /// When a row or a failure next comes, after `now`.
    pub fn next_event(&self, now: Time) -> Option<Time> {
        let failures = self.failures.iter().map(|failure| failure.from).filter(|from| *from > now);
        self.rows.peek().map(|row| row.time).into_iter().chain(failures).min()
    }

    /// When the plant next changes a sensor if no output changes, or else `limit`.
    pub fn next_change(&self, limit: Time) -> Time {
        let mut ticks = (self.ticks + 1..)
            .map(|tick| Time(tick * TICK))
            .take_while(|time| *time < limit && self.parts.is_some());
        let mut later = None;
        ticks
            .find(|&time| later.get_or_insert_with(|| self.clone()).inputs_at(time) != self.inputs)
            .unwrap_or(limit)
    }
}
