//! One decision, with a lane for each part of the pipeline.

use maud::{Markup, html};
use rulefab_lang::Source;
use rulefab_sim::microseconds;
use rulefab_sim::rules::{Activity, Timeline};

use crate::scale::{colour, round, ticks};

const LABELS: f64 = 92.0;
const PLOT: f64 = 860.0;
const MARGIN: f64 = 24.0;
const LANE: f64 = 26.0;
const BAR: f64 = 20.0;
const AXIS: f64 = 30.0;
const KEY_ENTRY: f64 = 86.0;
const KEY_ROW: f64 = 18.0;
/// More than these are left to the table of rules.
const MOST_IN_KEY: usize = 30;

/// Gives each activity a colour, and a short name.
pub struct Palette<'a> {
    pub source: &'a Source,
    pub activities: Vec<Activity>,
}

impl Palette<'_> {
    pub fn colour(&self, activity: Activity) -> String {
        let number = self
            .activities
            .iter()
            .filter(|other| **other != Activity::Facts)
            .position(|other| *other == activity);
        number.map_or("#9aa3ad".into(), colour)
    }

    pub fn name(&self, activity: Activity) -> String {
        match activity {
            Activity::Facts => "given facts".into(),
            Activity::Rule(span) => format!("line {}", self.source.line(span)),
        }
    }
}

pub fn timeline(timeline: &Timeline, lanes: &[String], palette: &Palette) -> Markup {
    let x = |cycle: u64| {
        LABELS + PLOT * cycle.min(timeline.cycles) as f64 / timeline.cycles.max(1) as f64
    };
    let bottom = LANE * lanes.len() as f64 + 6.0;
    let is_shown =
        |activity: &&Activity| timeline.lanes.iter().any(|lane| lane.contains(&Some(**activity)));
    let shown: Vec<_> = palette.activities.iter().filter(is_shown).copied().collect();
    let key = if shown.len() <= MOST_IN_KEY { &shown[..] } else { &[] };
    let in_a_row = (PLOT / KEY_ENTRY) as usize;
    let (width, height) =
        (LABELS + PLOT + MARGIN, bottom + AXIS + KEY_ROW * key.len().div_ceil(in_a_row) as f64);
    html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (width) " " (height) } font-family="sans-serif" font-size="12" role="img" {
            title { (timeline.title) }
            rect width=(width) height=(height) fill="white" {}
            @for (row, name) in lanes.iter().enumerate() {
                text x=(LABELS - 8.0) y=(LANE * row as f64 + 20.0) text-anchor="end" { (name) }
                rect x=(LABELS) y=(LANE * row as f64 + 6.0) width=(PLOT) height=(BAR) fill="#f1f3f5" {}
            }
            @for cycle in ticks(timeline.cycles) {
                line x1=(round(x(cycle))) x2=(round(x(cycle))) y1="4" y2=(bottom) stroke="#ccd2d8" {}
                text x=(round(x(cycle))) y=(bottom + 14.0) text-anchor="middle" { (microseconds(cycle)) " µs" }
            }
            @for &activity in &shown {
                path fill=(palette.colour(activity)) d=(bars(timeline, activity, x)) { title { (palette.name(activity)) } }
            }
            @for (at, &activity) in key.iter().enumerate() {
                @let (left, top) = (LABELS + KEY_ENTRY * (at % in_a_row) as f64, bottom + AXIS - 4.0 + KEY_ROW * (at / in_a_row) as f64);
                rect x=(left) y=(top) width="11" height="11" fill=(palette.colour(activity)) {}
                text x=(left + 15.0) y=(top + 10.0) { (palette.name(activity)) }
            }
        }
    }
}

/// The path of a bar for each stretch of `activity`, in all lanes.
fn bars(timeline: &Timeline, activity: Activity, x: impl Fn(u64) -> f64) -> String {
    let mut path = String::new();
    for (row, lane) in timeline.lanes.iter().enumerate() {
        let mut start = 0;
        for stretch in lane.chunk_by(|a, b| a == b) {
            let end = start + stretch.len() as u64 * timeline.cycles_per_sample;
            if stretch[0] == Some(activity) {
                let (left, right) = (round(x(start)), round(x(end)));
                path += &format!("M{left} {}H{right}v{BAR}H{left}z", LANE * row as f64 + 6.0);
            }
            start = end;
        }
    }
    path
}
