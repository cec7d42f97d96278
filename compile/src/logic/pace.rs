//! How time passes from one scan to the next. It is counted in scans, so no timer sees the clock.

use rulefab_circuit::{Builder, Sign, Value, bits_for};
use rulefab_lang::ladder::MILLISECOND;

/// What all ladders of a link share.
#[derive(Clone, Copy)]
pub struct Pace {
    /// The period in nanoseconds.
    period: Ratio,
    /// The next scan is one millisecond further on than the period's whole ones.
    pub ticks: Value,
    pub is_first_scan: Value,
    /// Always on in hardware. A proof turns it off, to leave the timers out.
    pub time_passes: Value,
}

/// In its lowest terms.
#[derive(Clone, Copy)]
pub struct Ratio {
    numerator: u64,
    denominator: u64,
}

/// By how much a count in some unit grows from this scan to the next: `ratio`, and with `extra`
/// one more in its numerator.
#[derive(Clone, Copy)]
pub struct Rate {
    ratio: Ratio,
    extra: Value,
}

/// The fraction of a count, as in Bresenham's algorithm. It is held less the denominator, so that
/// the sign shows when it overflows.
pub struct Phase {
    pub value: Value,
    pub carry: Value,
}

impl Ratio {
    fn new(numerator: u64, denominator: u64) -> Self {
        let (mut divisor, mut rest) = (denominator, numerator);
        while rest > 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Self { numerator: numerator / divisor, denominator: denominator / divisor }
    }

    fn per(self, unit: u64) -> Self {
        Self::new(self.numerator, self.denominator * unit)
    }
}

impl Pace {
    pub fn new(
        builder: &mut Builder,
        period_cycles: usize,
        clock_mhz: u32,
        time_passes: Value,
    ) -> Self {
        builder.remark("The time, as the scans count it");
        let period = Ratio::new(1000 * period_cycles as u64, clock_mhz.into());
        let is_first_scan = builder.register("is_first_scan", 1, 1);
        let off = builder.bit(false);
        builder.set_next(is_first_scan, off);
        // It runs a scan ahead, so that the timers take their tick from a register.
        let rate = Rate { ratio: period.per(MILLISECOND), extra: off };
        let initial = rate.fraction().wrapping_sub(rate.ratio.denominator);
        let phase = builder.register("millisecond_phase", rate.phase_width(), initial);
        let Phase { value, carry } = rate.advance(builder, phase);
        builder.set_next(phase, value);
        let ticks =
            if rate.fraction() == 0 { off } else { builder.delayed("millisecond_ticks", carry) };
        Self { period, ticks, is_first_scan, time_passes }
    }

    /// Whether every scan is the same time after the last, on a clock of that unit in nanoseconds.
    pub fn is_even(self, clock_unit: u64) -> bool {
        clock_unit < MILLISECOND || self.period.per(MILLISECOND).denominator == 1
    }

    pub fn is_below_a_millisecond(self) -> bool {
        self.whole_milliseconds() == 0
    }

    /// Those after which so many nanoseconds have passed.
    pub fn scans_in(self, nanoseconds: u64) -> u64 {
        (nanoseconds * self.period.denominator).div_ceil(self.period.numerator)
    }

    /// Of a count in `unit`, on a clock that has `clock_unit`. Both are in nanoseconds.
    pub fn rate(self, builder: &mut Builder, unit: u64, clock_unit: u64) -> Rate {
        if self.is_even(clock_unit) {
            return Rate { ratio: self.period.per(unit), extra: builder.bit(false) };
        }
        let ratio = Ratio { numerator: self.whole_milliseconds(), denominator: unit / MILLISECOND };
        Rate { ratio, extra: self.ticks }
    }

    /// Off for the first half of so many milliseconds, and on for the second.
    pub fn clock_bit(self, builder: &mut Builder, name: &str, milliseconds: u64) -> Value {
        let ratio = Ratio { numerator: self.whole_milliseconds(), denominator: milliseconds };
        let rate = Rate { ratio, extra: self.ticks };
        let phase = rate.phase_register(builder, &format!("{name}_phase"));
        let next = rate.advance(builder, phase).value;
        builder.set_next(phase, next);
        let middle = builder.constant_like((milliseconds / 2).wrapping_sub(milliseconds), phase);
        let is_in_first_half = builder.less(phase, middle, Sign::Signed);
        builder.not(is_in_first_half)
    }

    fn whole_milliseconds(self) -> u64 {
        self.period.numerator / (self.period.denominator * MILLISECOND)
    }
}

impl Rate {
    pub fn whole(self) -> u64 {
        self.ratio.numerator / self.ratio.denominator
    }

    fn fraction(self) -> u64 {
        self.ratio.numerator % self.ratio.denominator
    }

    fn phase_width(self) -> u32 {
        bits_for(self.ratio.denominator) + 1
    }

    pub fn phase_register(self, builder: &mut Builder, name: &str) -> Value {
        builder.register(name, self.phase_width(), self.ratio.denominator.wrapping_neg())
    }

    pub fn first_phase(self, builder: &mut Builder) -> Value {
        builder.constant(self.ratio.denominator.wrapping_neg(), self.phase_width())
    }

    pub fn advance(self, builder: &mut Builder, phase: Value) -> Phase {
        if self.ratio.denominator == 1 {
            return Phase { value: phase, carry: self.extra };
        }
        let mut plus = |amount: u64| {
            let [more, plain] =
                [amount.wrapping_add(1), amount].map(|bits| builder.constant_like(bits, phase));
            let step = builder.select(self.extra, more, plain);
            builder.add(phase, step)
        };
        let sum = plus(self.fraction());
        let wrapped = plus(self.fraction().wrapping_sub(self.ratio.denominator));
        let is_short = builder.is_negative(sum, Sign::Signed);
        Phase { value: builder.select(is_short, sum, wrapped), carry: builder.not(is_short) }
    }
}
