//! The time since a timer last started. It runs whether or not the timer is called.
//!
//! Its registers hold what the next scan needs, so that no rung waits for an adder.

use std::collections::BTreeMap;

use rulefab_circuit::{Builder, Sign, Value, bits_for};

use super::number::Number;
use super::pace::{Pace, Rate};

pub struct Stopwatch {
    name: String,
    /// Whether this scan has started it so far.
    restarted: Value,
    time_passes: Value,
    dial: Dial,
}

/// What a timer asks of its stopwatch. Presets are in `unit`, and units in nanoseconds.
pub struct Demands {
    pub unit: u64,
    /// That of the ladder's clock.
    pub clock_unit: u64,
    pub constant_presets: Vec<i64>,
    /// The greatest value that a variable preset can have, if there is one.
    pub variable_preset: Option<i64>,
    pub shows_its_time: bool,
}

enum Dial {
    /// Counts scans or milliseconds, and may wrap: each preset has a flag that stays on.
    Alarms { count: Value, step: Value, alarms: BTreeMap<i64, Alarm> },
    /// Counts in the timer's unit. It stops once its top bit is on, which is beyond every preset.
    Digits { count: Value, phase: Value, rate: Rate },
}

struct Alarm {
    count: u64,
    has_rung: Value,
}

impl Stopwatch {
    pub fn new(builder: &mut Builder, name: &str, pace: Pace, demands: &Demands) -> Self {
        let &Demands { unit, clock_unit, .. } = demands;
        let is_even = pace.is_even(clock_unit);
        let steps_by_one = is_even || pace.is_below_a_millisecond();
        let presets = demands.constant_presets.iter().copied();
        let dial = if steps_by_one && !demands.shows_its_time && demands.variable_preset.is_none() {
            let mut alarms = BTreeMap::new();
            for preset in presets.filter(|&preset| preset > 0) {
                let time = preset as u64 * unit;
                let count = if is_even { pace.scans_in(time) } else { time / clock_unit };
                let has_rung = builder.register(&format!("{name}_is_up"), 1, 0);
                alarms.insert(preset, Alarm { count, has_rung });
            }
            let last = alarms.values().map(|alarm| alarm.count - 1).max().unwrap_or(0);
            let count = builder.register(&format!("{name}_count"), bits_for(last), 0);
            Dial::Alarms {
                count,
                step: if is_even { builder.bit(true) } else { pace.ticks },
                alarms,
            }
        } else {
            let longest = presets.chain(demands.variable_preset).fold(0, i64::max);
            let rate = pace.rate(builder, unit, clock_unit);
            Dial::Digits {
                count: builder.register(&format!("{name}_count"), bits_for(longest as u64) + 1, 0),
                phase: rate.phase_register(builder, &format!("{name}_phase")),
                rate,
            }
        };
        Self {
            name: name.into(),
            restarted: builder.bit(false),
            time_passes: pace.time_passes,
            dial,
        }
    }

    pub fn restart_if(&mut self, builder: &mut Builder, condition: Value) {
        self.restarted = builder.or(self.restarted, condition);
        builder.name(self.restarted, &format!("{}_starts", self.name));
    }

    /// `None` unless its demands call for it.
    pub fn elapsed(&self, builder: &mut Builder) -> Option<Number> {
        let Dial::Digits { count, .. } = self.dial else { return None };
        let zero = builder.constant_like(0, count);
        Some(Number::unsigned(builder.select(self.restarted, zero, count)))
    }

    pub fn has_reached(&self, builder: &mut Builder, preset: Number) -> Value {
        let earlier = match &self.dial {
            Dial::Digits { count, .. } => Number::unsigned(*count).is_at_least(builder, preset),
            Dial::Alarms { alarms, .. } => {
                let positive =
                    builder.as_constant(preset.value).filter(|_| preset.sign == Sign::Unsigned);
                let alarm = positive.and_then(|preset| alarms.get(&(preset as i64)));
                alarm.map_or(builder.bit(true), |alarm| alarm.has_rung)
            }
        };
        let zero = Number::constant(builder, 0);
        let at_once = zero.is_at_least(builder, preset);
        builder.select(self.restarted, at_once, earlier)
    }

    /// At the end of the scan: lets one period pass.
    pub fn finish(&self, builder: &mut Builder) {
        match self.dial {
            Dial::Alarms { count, step, ref alarms } => {
                let first = builder.resize(step, builder.width(count), Sign::Unsigned);
                let later = builder.add(count, first);
                self.set_next(builder, count, first, later);
                for alarm in alarms.values() {
                    let at_once = if alarm.count == 1 { step } else { builder.bit(false) };
                    let is_last = builder.equal_constant(count, alarm.count - 1);
                    let rings = builder.and(is_last, step);
                    let later = builder.or(alarm.has_rung, rings);
                    self.set_next(builder, alarm.has_rung, at_once, later);
                }
            }
            Dial::Digits { count, phase, rate } => {
                let first_phase = rate.first_phase(builder);
                let [first, later] = [first_phase, phase].map(|from| rate.advance(builder, from));
                self.set_next(builder, phase, first.value, later.value);
                let beyond = 1 << (builder.width(count) - 1);
                let [more, plain] = [rate.whole() + 1, rate.whole()]
                    .map(|step| builder.constant_like(step.min(beyond), count));
                let [first, step] =
                    [first.carry, later.carry].map(|carry| builder.select(carry, more, plain));
                let (sum, has_stopped) =
                    (builder.add(count, step), builder.is_negative(count, Sign::Signed));
                let later = builder.select(has_stopped, count, sum);
                self.set_next(builder, count, first, later);
            }
        }
    }

    fn set_next(&self, builder: &mut Builder, register: Value, restarted: Value, running: Value) {
        let next = builder.select(self.restarted, restarted, running);
        let initial = builder.initial(register);
        let paused = builder.select(self.restarted, initial, register);
        let next = builder.select(self.time_passes, next, paused);
        builder.set_next(register, next);
    }
}
