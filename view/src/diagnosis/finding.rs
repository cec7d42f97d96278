//! A finding on the page: what each signal of its group did, over what it should have done.

use maud::{Markup, html};
use rulefab_lang::Time;
use rulefab_lang::project::{Project, SignalId};
use rulefab_lang::trace::Trace;
use rulefab_model::diagnosis::{Report, Symptom};
use textwrap::core::display_width;

use super::Wording;
use crate::Section;
use crate::scale::{round, ticks};

const PLOT: f64 = 760.0;
const LANE: f64 = 28.0;
const HIGH: f64 = 15.0;
const OBSERVED: &str = "#1c2430";
const EXPECTED: &str = "#2e9e5b";
const WRONG: &str = "#c0392b";

/// A level from each time on.
type Wave = Vec<(Time, bool)>;

struct Lane<'a> {
    name: &'a str,
    observed: Wave,
    expected: Wave,
    is_suspect: bool,
}

/// Without a recording, only what the hardware keeps can be drawn.
pub fn finding(project: &Project, report: &Report, recording: Option<&Trace>) -> Section {
    let Report { finding, group, state, expected, .. } = report;
    let Wording { heading, symptom, suspects } = Wording::of(project, report);
    let began = Time(finding.time.0 - finding.elapsed.0);
    let after = |time: Time| Time(began.0 + time.0);
    let due = match finding.symptom {
        Symptom::Unmoved => {
            Time(finding.time.0.saturating_sub(state.cue.map_or(0, |cue| cue.within.0)))
        }
        _ => expected.and_then(|transition| transition.mean).map_or(finding.time, after),
    };
    let window = expected.filter(|_| finding.symptom != Symptom::Unmoved).and_then(|transition| {
        Some((after(transition.min.unwrap_or_default()), after(transition.max?)))
    });
    let last = window
        .filter(|_| finding.symptom == Symptom::Early)
        .map_or(due, |(_, latest)| latest)
        .max(finding.time);
    let reach = (last.0 - began.0).max(1_000_000);
    let (start, end) = (Time(began.0.saturating_sub(reach / 4)), Time(last.0 + reach / 8));

    let recorded = |signal: SignalId| {
        let column = recording?
            .signals
            .iter()
            .position(|name| *name == project.signals[signal].declared.name)?;
        let rows = &recording?.rows;
        let shown = rows[rows.partition_point(|row| row.time <= start).saturating_sub(1)..]
            .iter()
            .take_while(|row| row.time <= end);
        Some(shown.map(|row| (row.time.max(start), row.values[column] != 0)).collect())
    };
    let next = expected.map_or(&state.outputs, |transition| &group.states[transition.to].outputs);
    let outputs = group.outputs.iter().enumerate().map(|(at, &output)| Lane {
        name: project.short_name(output),
        observed: recorded(output)
            .unwrap_or(vec![(began, state.outputs[at]), (finding.time, finding.outputs[at])]),
        expected: vec![(began, state.outputs[at]), (due, next[at])],
        is_suspect: report.changes.iter().any(|change| change.output == output),
    });
    let inputs = group.inputs.iter().enumerate().map(|(at, &input)| Lane {
        name: project.short_name(input),
        observed: recorded(input).unwrap_or(vec![(finding.time, finding.inputs[at])]),
        expected: Vec::from_iter(report.expected_inputs().map(|levels| (due, levels[at]))),
        is_suspect: report.suspects.first().is_some_and(|suspect| suspect.input == input),
    });
    Section(html! {
        h2 { (heading.trim_end_matches(':')) }
        p { (symptom) }
        @if !suspects.is_empty() { p { "Check, the likeliest first:" } ol { @for suspect in &suspects { li { (suspect) } } } }
        p.note { "Black is what was observed, and green what was expected. The band is when the change was due, and the red line when the fault was found." }
        (waveforms(&Vec::from_iter(outputs.chain(inputs)), group.outputs.len(), (start, end), window, finding.time))
    })
}

fn waveforms(
    lanes: &[Lane],
    outputs: usize,
    (start, end): (Time, Time),
    window: Option<(Time, Time)>,
    found: Time,
) -> Markup {
    let labels =
        7.0 * lanes.iter().map(|lane| display_width(lane.name)).max().unwrap_or(0) as f64 + 24.0;
    let x = |time: Time| {
        round(
            labels + PLOT * (time.clamp(start, end).0 - start.0) as f64 / (end.0 - start.0) as f64,
        )
    };
    let bottom = LANE * lanes.len() as f64 + 8.0;
    let path = |wave: &Wave, base: f64| {
        let segments = wave.iter().enumerate().map(|(at, &(time, is_on))| {
            format!(
                "{}{}{}{}",
                if at == 0 { "M" } else { "H" },
                x(time),
                if at == 0 { " " } else { "V" },
                if is_on { base - HIGH } else { base }
            )
        });
        String::from_iter(segments) + &format!("H{}", x(end))
    };
    html! {
        svg viewBox={ "0 0 " (labels + PLOT + 40.0) " " (bottom + LANE) } font-family="sans-serif" font-size="12" role="img" {
            @if let Some((from, to)) = window { rect x=(x(from)) width=(round(x(to) - x(from))) height=(bottom) fill=(EXPECTED) opacity="0.1" {} }
            @let interval = ticks(end.0 - start.0).nth(1).unwrap_or(1);
            @for time in (start.0.next_multiple_of(interval)..=end.0).step_by(interval as usize).map(Time) {
                line x1=(x(time)) x2=(x(time)) y2=(bottom) stroke="#e1e5e9" {}
                text x=(x(time)) y=(bottom + 14.0) text-anchor="middle" { (time) }
            }
            @for (row, lane) in lanes.iter().enumerate() {
                @let base = LANE * (row + 1) as f64;
                text x=(labels - 8.0) y=(base - 3.0) text-anchor="end" fill=(if lane.is_suspect { WRONG } else { OBSERVED }) font-style=[(row >= outputs).then_some("italic")] { (lane.name) }
                @if !lane.expected.is_empty() { path.expected d=(path(&lane.expected, base)) fill="none" stroke=(EXPECTED) stroke-width="5" opacity="0.45" {} }
                path.observed d=(path(&lane.observed, base)) fill="none" stroke=(OBSERVED) stroke-width="1.5" {}
            }
            line x1=(x(found)) x2=(x(found)) y2=(bottom) stroke=(WRONG) stroke-width="1.5" {}
        }
    }
}
