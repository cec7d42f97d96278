//! The most that an input may be. docs/limits.md states these.

use crate::Time;

pub const LARGEST_PROGRAM: usize = 16 << 20;
/// Rules once their alternatives are written out.
pub const MOST_RULES: usize = 10_000;
pub const MOST_CONDITIONS: usize = 256;
pub const MOST_STEPS: usize = 65_536;
pub const MOST_CHART_STEPS: usize = 5000;
pub const MOST_ELEMENTS: usize = 200_000;
/// Of the XML that `convert` writes, with its rails and the values at its boxes.
pub const MOST_DRAWN_ELEMENTS: usize = 100_000;
pub const LARGEST_DRAWING: usize = 64 << 20;
/// Those of XML, and the scopes of a VCD.
pub const DEEPEST_TAGS: usize = 200;
pub const LONGEST_RUN: Time = Time(366 * 24 * 3600 * 1_000_000_000);
/// Scans, or milliseconds of a plant.
pub const MOST_TICKS: u64 = 200_000_000;
