//! What the pictures share: colours, and the marks of an axis.

const MOST_TICKS: u64 = 10;

/// As different from its neighbours as can be.
pub fn colour(number: usize) -> String {
    const DISTINCT: [&str; 9] = [
        "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a4fbf", "#b8b300",
        "#8c564b",
    ];
    const GOLDEN_ANGLE: usize = 137;
    let spread = || format!("hsl({}, 60%, {}%)", number * GOLDEN_ANGLE % 360, 35 + number % 3 * 12);
    DISTINCT.get(number).map_or_else(spread, |colour| colour.to_string())
}

/// From 0 to `last`, at intervals of 1, 2 or 5 times a power of ten.
pub fn ticks(last: u64) -> impl Iterator<Item = u64> {
    let mut intervals = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
    (0..=last)
        .step_by(intervals.find(|interval| last / interval < MOST_TICKS).unwrap_or(1) as usize)
}

pub fn round(position: f64) -> f64 {
    (position * 100.0).round() / 100.0
}
