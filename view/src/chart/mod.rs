//! A time chart: its rows, and in a column for each occurrence the marks and the arrows.

mod columns;

use maud::{Markup, html};
use rulefab_lang::chart::{Chart, Demand, Row, RowKind, Test};
use textwrap::core::display_width;

use columns::{Column, Sheet};

const MARGIN: usize = 24;
const BAND: usize = 20;
const LEVEL: usize = 18;
const GAP: usize = 22;
const COLUMN: usize = 104;
// Within a column: where a condition and the event stand, and where an action begins and has ended.
const CONDITION: usize = 18;
const EVENT: usize = 38;
const ACTION: usize = 68;
const SETTLED: usize = 94;
const INK: &str = "#1c2430";
const FAINT: &str = "#8893a0";
const CAUSE: &str = "#1f6fb5";
const GUARD: &str = "#b3540e";

struct Picture<'a> {
    chart: &'a Chart,
    sheet: Sheet<'a>,
    left: usize,
    top: usize,
    /// The y of each row's lowest level.
    bases: Vec<usize>,
}

/// A motor's positions rise with their counts of pulses.
fn height(row: &Row, state: usize) -> usize {
    let positions = row.positions();
    LEVEL
        * positions.get(state).map_or(state, |(_, pulses)| {
            positions.iter().filter(|(_, other)| other < pulses).count()
        })
}

fn triangle(x: usize, y: usize, points_right: bool) -> Markup {
    let path = if points_right {
        format!("M{} {}l11 6l-11 6z", x - 5, y - 6)
    } else {
        format!("M{} {}l-11 6l11 6z", x + 5, y - 6)
    };
    html! { path d=(path) fill="white" stroke=(GUARD) stroke-width="1.5" {} }
}

fn dot(x: usize, y: usize, is_action: bool) -> Markup {
    html! { circle cx=(x) cy=(y) r="4.5" fill=(if is_action { INK } else { "white" }) stroke=(INK) stroke-width="1.5" {} }
}

pub fn picture(chart: &Chart) -> String {
    let sheet = Sheet::of(chart);
    let widest = |row: &Row| {
        display_width(&row.name)
            + row.positions().iter().map(|(name, _)| display_width(name) + 2).max().unwrap_or(0)
    };
    let left = 2 * MARGIN + 7 * chart.rows.iter().map(widest).fold(6, usize::max);
    let top =
        2 * MARGIN + BAND * (1 + sheet.bands.iter().map(|band| band.depth + 1).max().unwrap_or(0));
    let bases = chart.rows.iter().scan(top, |y, row| {
        *y += GAP + LEVEL * row.positions().len().saturating_sub(1).max(1);
        Some(*y)
    });
    Picture { chart, sheet, left, top, bases: bases.collect() }.draw().into_string() + "\n"
}

impl Picture<'_> {
    fn x(&self, column: usize) -> usize {
        self.left + COLUMN * column
    }

    fn y(&self, row: usize, state: usize) -> usize {
        self.bases[row] - height(&self.chart.rows[row], state)
    }

    fn draw(&self) -> Markup {
        let right = self.x(self.sheet.columns.len());
        let bottom = self.bases.last().unwrap_or(&self.top) + GAP;
        let notes = (0..self.chart.rows.len()).map(|row| 7 * display_width(&self.note(row)));
        let width = notes.fold(right.max(self.left + 5 * COLUMN), usize::max) + MARGIN;
        let height = bottom + 3 * MARGIN;
        let legend = ["event", "action", "condition", "time-out"]
            .into_iter()
            .zip((self.left..).step_by(COLUMN));
        html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) }
                font-family="sans-serif" font-size="12" fill=(INK) {
                title { (self.chart.source.name) }
                marker #head viewBox="0 0 10 10" refX="17" refY="5" markerWidth="6" markerHeight="6" orient="auto" {
                    path d="M0 0L10 5L0 10z" fill=(CAUSE) {}
                }
                rect width=(width) height=(height) fill="white" {}
                text x=(MARGIN) y=(MARGIN) font-weight="bold" { (self.chart.source.name) }
                @for band in &self.sheet.bands {
                    @let (x, y) = (self.x(band.columns.start) + 2, 2 * MARGIN + BAND * band.depth - 8);
                    rect x=(x) y=(y) width=(COLUMN * band.columns.len() - 4) height=(bottom - y) rx="5" fill=(CAUSE) fill-opacity="0.05" stroke="#c5d5e4" {}
                    text x=(x + 6) y=(y + 14) fill=(CAUSE) { (band.title) }
                }
                @for row in 0..self.chart.rows.len() { (self.row(row, right)) }
                @for (at, column) in self.sheet.columns.iter().enumerate() { (self.marks(column, self.x(at), bottom)) }
                @for (kind, (name, x)) in legend.enumerate() {
                    @let y = height - MARGIN;
                    @if kind < 2 { (dot(x + 6, y, kind == 1)) } @else { (triangle(x + 6, y, kind == 2)) }
                    text x=(x + 18) y=(y + 4) { (name) }
                }
            }
        }
    }

    /// What the row does apart from the steps.
    fn note(&self, row: usize) -> String {
        let safe_level = self.chart.rows[row].safe_level;
        let safe = safe_level.map(|on| if on { "SAFE ON" } else { "SAFE OFF" }.to_owned());
        let latch = self.chart.latch_of(row).map(|latch| self.chart.text(latch.test.span));
        Vec::from_iter(safe.into_iter().chain(latch)).join(", ")
    }

    fn row(&self, id: usize, right: usize) -> Markup {
        let row = &self.chart.rows[id];
        let mut path = String::new();
        let mut pen = None;
        for (at, column) in self.sheet.columns.iter().enumerate() {
            let [before, event, after] = [0, 1, 2].map(|moment| column.levels[moment][id]);
            let is_instant = matches!(row.kind, RowKind::Relay { .. } | RowKind::Timer { .. });
            let changes = if column
                .event
                .iter()
                .flat_map(|test| test.alternatives.iter().flatten())
                .any(|(state, _)| state.row == id)
            {
                EVENT
            } else {
                CONDITION - 8
            };
            let points = [
                (0, before),
                (changes, before),
                (changes, event),
                (ACTION, event),
                (if is_instant { ACTION } else { SETTLED }, after),
                (COLUMN, after),
            ];
            for (x, state) in points {
                // Nothing is known of how one column's end leads to another level at the next one's start.
                let is_joined = pen.is_some() && (x > 0 || pen == state);
                if let Some(level) = state {
                    let command = if is_joined { 'L' } else { 'M' };
                    path += &format!("{command}{} {}", self.x(at) + x, self.y(id, level));
                }
                pen = state;
            }
        }
        html! {
            text x=(MARGIN) y=(self.bases[id] - 4) font-style=[(row.kind == RowKind::Input).then_some("italic")] { (row.name) title { (row.comment) } }
            @let note = self.note(id);
            @if !note.is_empty() {
                text.note x=(MARGIN) y=(self.bases[id] + 10) font-size="10" fill=(GUARD) { (note) }
            }
            @for (state, (name, _)) in row.positions().iter().enumerate() {
                text x=(self.left - 6) y=(self.y(id, state) + 4) text-anchor="end" font-size="10" fill=(FAINT) { (name) }
            }
            line x1=(self.left) x2=(right) y1=(self.bases[id]) y2=(self.bases[id]) stroke="#e1e5e9" {}
            path d=(path) fill="none" stroke=(if row.kind == RowKind::Input { FAINT } else { INK }) stroke-width="1.8" {}
        }
    }

    fn marks(&self, column: &Column, x: usize, bottom: usize) -> Markup {
        let heights = |test: &Test| -> Vec<_> {
            test.alternatives
                .iter()
                .flatten()
                .map(|(state, _)| self.y(state.row, column.levels[1][state.row].unwrap_or(0)))
                .collect()
        };
        let events = column.event.map(heights).unwrap_or_default();
        // A step without an event follows from the one before.
        let causes = if events.is_empty() { vec![self.top + 8] } else { events.clone() };
        let effects: Vec<_> = column
            .actions()
            .iter()
            .map(|action| self.y(action.row, column.levels[1][action.row].unwrap_or(0)))
            .collect();
        let is_either = column.event.is_some_and(|test| test.alternatives.len() > 1);
        let time_outs = column
            .step
            .iter()
            .flat_map(|step| &step.marks)
            .filter(|mark| matches!(mark.demand, Demand::Within { .. }));
        html! {
            text x=(x + EVENT) y=(self.top) text-anchor="middle" font-size="10" fill=(FAINT) {
                (column.step.and_then(|step| step.label.clone()).unwrap_or(format!("line {}", column.line))) @if is_either { ", or" }
            }
            line x1=(x + EVENT) x2=(x + EVENT) y1=(self.top + 5) y2=(bottom) stroke="#ccd2d8" stroke-dasharray="2 4" {}
            @for from in &causes { @for to in &effects {
                path.cause d={ "M" (x + EVENT) " " (from) "Q" (x + ACTION - 4) " " (from) " " (x + ACTION) " " (to) }
                    fill="none" stroke=(CAUSE) stroke-width="1.2" marker-end="url(#head)" {}
            } }
            @for y in column.conditions().flat_map(heights) { g.condition { (triangle(x + CONDITION, y, true)) } }
            @for y in events { g.event { (dot(x + EVENT, y, false)) } }
            @for y in effects { g.action { (dot(x + ACTION, y, true)) } }
            @for (row, mark) in time_outs.enumerate() {
                g.time-out {
                    (triangle(x + EVENT, bottom + 12 + BAND * row, false))
                    text x=(x + EVENT + 9) y=(bottom + 16 + BAND * row) font-size="11" fill=(GUARD) { (self.chart.text(mark.span)["WITHIN".len()..].trim()) }
                }
            }
        }
    }
}
