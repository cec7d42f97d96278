//! The time as the timers of a ladder or a chart see it.

use rulefab_lang::Time;
use rulefab_lang::ladder::MILLISECOND;

/// Both are in nanoseconds.
#[derive(Clone, Copy)]
pub struct Clock {
    pub now: u64,
    /// An elapsed time is shown in whole units.
    pub unit: u64,
}

impl Clock {
    /// It is exact, unless the unit is a millisecond.
    pub fn at(Time(time): Time, Time(unit): Time) -> Self {
        Self { now: if unit == MILLISECOND { time - time % unit } else { time }, unit }
    }
}
