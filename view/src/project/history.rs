//! A project's run: steps, outputs, flags and bus transfers over time.

use maud::{Markup, html};
use rulefab_lang::project::{Program, Project};
use rulefab_lang::steps::Sequence;
use rulefab_lang::{Decimal, Time};
use rulefab_model::project::{History, StepStart};
use rulefab_model::steps::Outcome;
use textwrap::core::display_width;

use crate::scale::{colour, round, ticks};
use crate::{Section, Table};

const PLOT: f64 = 820.0;
const MARGIN: f64 = 36.0;
const LANE: f64 = 22.0;
const BAR: f64 = 16.0;
const LETTER: f64 = 7.0;
/// Anything shorter is drawn this wide, so that a pulse of some cycles shows.
const NARROWEST: f64 = 1.0;

struct Bar {
    from: Time,
    to: Time,
    fill: String,
    label: String,
    title: String,
}

struct Lane {
    name: String,
    bars: Vec<Bar>,
}

pub fn history(project: &Project, history: &History) -> Vec<Section> {
    let sequences = || {
        project.stations.iter().zip(&history.steps).filter_map(|(station, begun)| {
            match &station.program {
                Program::Steps(sequence) => Some((station.title(), sequence, begun)),
                _ => None,
            }
        })
    };
    let steps = sequences()
        .map(|(name, sequence, begun)| Lane { name, bars: step_bars(sequence, begun, history) });
    let signals = history.outputs.signals.iter().enumerate().map(|(signal, name)| Lane {
        name: name.clone(),
        bars: signal_bars(project, signal, history),
    });
    let transfers = history.transfers.iter().map(|sent| Bar {
        from: sent.time,
        to: sent.time,
        fill: if sent.outcome == Outcome::Written { "#1c2430" } else { "#c0392b" }.into(),
        label: String::new(),
        title: format!("{}: {}", project.stations[sent.sender].title(), sent.describe(project)),
    });
    let lanes: Vec<_> = steps
        .chain(signals.filter(|lane| !lane.bars.is_empty()))
        .chain([Lane { name: "flag bus".into(), bars: transfers.collect() }])
        .collect();
    let overview = Section(html! {
        h2 { "Steps, outputs and flags" }
        p.note { "A step shows its number. Signals that stay off are left out. Point at a bar for details." }
        @if history.is_cut_short { p.note { "There were too many steps to keep them all." } }
        (timeline(&lanes, history.end))
    });

    let rows = history.transfers.iter().map(|sent| {
        vec![sent.time.to_string(), project.stations[sent.sender].title(), sent.describe(project)]
    });
    let transfers = Table {
        title: "Bus transfers".into(),
        header: vec!["time", "sender", "write"],
        rows: rows.collect(),
    };
    let mut begun: Vec<_> = sequences()
        .flat_map(|(name, sequence, begun)| {
            begun.iter().map(move |start| (*start, name.clone(), sequence))
        })
        .collect();
    begun.sort_by_key(|(start, ..)| start.time);
    let rows = begun.into_iter().map(|(StepStart { time, step }, name, sequence)| {
        vec![time.to_string(), name, step.to_string(), sequence.step_text(step)]
    });
    let steps = Table {
        title: "Steps".into(),
        header: vec!["time", "sequencer", "step", "operation"],
        rows: rows.collect(),
    };
    vec![overview, transfers.into(), steps.into()]
}

fn step_bars(sequence: &Sequence, begun: &[StepStart], history: &History) -> Vec<Bar> {
    let ends = begun
        .iter()
        .skip(1)
        .map(|next| next.time)
        .chain((!history.is_cut_short).then_some(history.end));
    let bar = |(&StepStart { time: from, step }, to)| Bar {
        from,
        to,
        fill: colour(step),
        label: format!("{step}"),
        title: sequence.step_text(step),
    };
    begun.iter().zip(ends).map(bar).collect()
}

fn signal_bars(project: &Project, signal: usize, history: &History) -> Vec<Bar> {
    let decimals = (project.signals.get(history.first_signal + signal))
        .map_or(0, |signal| signal.declared.decimals);
    let levels: Vec<_> = history
        .outputs
        .rows
        .chunk_by(|a, b| a.values[signal] == b.values[signal])
        .map(|rows| &rows[0])
        .collect();
    let ends = levels.iter().skip(1).map(|next| next.time).chain([history.end]);
    let bars =
        levels.iter().zip(ends).filter(|(row, _)| row.values[signal] != 0).map(|(row, to)| {
            let title = Decimal { value: row.values[signal].into(), decimals }.to_string();
            let label = if title == "1" { String::new() } else { title.clone() };
            Bar { from: row.time, to, fill: "#6b7785".into(), label, title }
        });
    bars.collect()
}

fn timeline(lanes: &[Lane], end: Time) -> Markup {
    let labels = LETTER
        * lanes.iter().map(|lane| display_width(&lane.name)).max().unwrap_or(0) as f64
        + 12.0;
    let x = |time: Time| round(labels + PLOT * time.0 as f64 / end.0.max(1) as f64);
    let width = |bar: &Bar| round((x(bar.to) - x(bar.from)).max(NARROWEST));
    let bottom = LANE * lanes.len() as f64 + 4.0;
    html! {
        svg viewBox={ "0 0 " (labels + PLOT + MARGIN) " " (bottom + LANE) } font-family="sans-serif" font-size="12" role="img" {
            @for time in ticks(end.0).map(Time) {
                line x1=(x(time)) x2=(x(time)) y1="0" y2=(bottom) stroke="#ccd2d8" {}
                text x=(x(time)) y=(bottom + 14.0) text-anchor="middle" { (time) }
            }
            @for (row, Lane { name, bars }) in lanes.iter().enumerate() {
                @let top = LANE * row as f64 + 4.0;
                text x=(labels - 8.0) y=(top + 12.0) text-anchor="end" { (name) }
                rect x=(labels) y=(top) width=(PLOT) height=(BAR) fill="#9aa3ad" opacity="0.15" {}
                // Of the bars that start at one spot, the last lies on top of the rest.
                @for bar in bars.chunk_by(|a, b| x(a.from).floor() == x(b.from).floor()).filter_map(<[Bar]>::last) {
                    rect x=(x(bar.from)) y=(top) width=(width(bar)) height=(BAR) fill=(bar.fill) { title { (bar.from) ": " (bar.title) } }
                    @if width(bar) > LETTER * (bar.label.len() + 1) as f64 {
                        text x=(x(bar.from) + 3.0) y=(top + 12.0) fill="white" pointer-events="none" { (bar.label) }
                    }
                }
            }
        }
    }
}
