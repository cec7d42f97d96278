//! Shows the run of a project, for `run` and `sim`.

use rulefab_lang::Time;
use rulefab_lang::chart::{Chart, FAULT_MARK, Mark};
use rulefab_lang::project::{Driver, Program, Project, Reach};
use rulefab_model::project::History;
use rulefab_model::steps::Outcome as Fate;
use serde_json::{Value, json};

use crate::columns::aligned;
use crate::findings;
use crate::log::Log;
use crate::outcome::Outcome;

/// A trace is the place for more.
const MOST_EVENTS_SHOWN: usize = 200;

/// `logs` has the decisions of each station that runs rules.
pub fn outcome(project: &Project, history: &History, logs: &[(usize, Log)]) -> Outcome {
    let mut outcome = Outcome::done(text(project, history, logs), to_json(project, history, logs));
    if project.reference.is_some() {
        outcome.text += &findings::to_text(project, &history.findings);
        outcome.json["findings"] = findings::to_json(project, &history.findings);
    }
    for trouble in history.troubles.iter().chain(&history.disagreement) {
        outcome = outcome.with_faults(
            project.stations[trouble.station].program.source(),
            vec![trouble.problem.clone()],
        );
    }
    logs.iter().fold(outcome, |outcome, (_, log)| {
        outcome.with_faults(&log.controller.program.source, log.faults())
    })
}

fn text(project: &Project, history: &History, logs: &[(usize, Log)]) -> String {
    let mut events = Vec::new();
    for (station, log) in logs {
        for entry in &log.entries {
            events.extend(
                log.said(entry)
                    .into_iter()
                    .map(|(_, command)| (entry.trigger.time, *station, command)),
            );
        }
    }
    events.extend(
        history.transfers.iter().map(|sent| (sent.time, sent.sender, sent.describe(project))),
    );
    let driven = &project.signals[history.first_signal..];
    let mut before = &vec![0; driven.len()];
    for row in &history.outputs.rows {
        for ((signal, value), old) in driven.iter().zip(&row.values).zip(before) {
            let station = match (signal.driver, signal.line.width) {
                _ if value == old => continue,
                (Driver::Output(station, _), None) => station,
                (Driver::Coil { terminals, reach: Reach::Pin, .. }, _) => terminals,
                _ => continue,
            };
            let prefix = format!("{}.", project.stations[station].name);
            let name = signal.line.name.strip_prefix(&prefix).unwrap_or(&signal.line.name);
            let what = match signal.line.width {
                None => format!("{name} {}", if *value == 1 { "on" } else { "off" }),
                Some(_) => format!("{name} = {value}"),
            };
            events.push((row.time, station, what));
        }
        before = &row.values;
    }
    events.sort_by_key(|event| event.0);
    let more = events.len().saturating_sub(MOST_EVENTS_SHOWN);
    events.truncate(MOST_EVENTS_SHOWN);
    events.extend(halts(project, history).into_iter().map(|(time, station, chart, mark)| {
        (time, station, format!("halted by mark {}, the {}", mark.number, chart.describe(mark)))
    }));
    events.sort_by_key(|event| event.0);

    if events.is_empty() {
        return format!("nothing happened up to {}\n", history.end);
    }

    let rows = events.into_iter().map(|(time, station, what)| match project.has_flag_bus {
        true => vec![
            format!("{:.5} ms", time.as_milliseconds()),
            project.stations[station].title(),
            what,
        ],
        false => vec![time.to_string(), project.stations[station].name.clone(), what],
    });
    let text = aligned(&["time", "controller", "event"], rows.collect(), &[0]);
    let at_least = if history.is_cut_short { "at least " } else { "" };
    if more == 0 {
        text
    } else {
        format!("{text}and {at_least}{more} more: --trace writes every change\n")
    }
}

/// Each time that a mark of a chart has failed.
fn halts<'a>(project: &'a Project, history: &History) -> Vec<(Time, usize, &'a Chart, &'a Mark)> {
    let mut halts = Vec::new();
    for (station, linked) in project.ladders() {
        let Some(chart) = &linked.chart else { continue };
        let own = project
            .writes_of(station)
            .into_iter()
            .find(|it| linked.ladder.variables[it.0].name == FAULT_MARK);
        let column = own.expect("every chart has it").1 - history.first_signal;
        for rows in history.outputs.rows.chunk_by(|a, b| a.values[column] == b.values[column]) {
            let mark = chart.marks().find(|it| it.number == rows[0].values[column]);
            halts.extend(mark.map(|mark| (rows[0].time, station, chart, mark)));
        }
    }
    halts
}

fn to_json(project: &Project, history: &History, logs: &[(usize, Log)]) -> Value {
    let controllers = project.stations.iter().enumerate().map(|(id, station)| {
        let mut json = json!({ "name": station.title(), "machine": station.machine });
        match logs.iter().find(|(station, _)| *station == id) {
            Some((_, log)) => json["decisions"] = log.to_json(),
            None if matches!(station.program, Program::Ladder(_)) => {
                json["scans"] = history.scans.into()
            }
            None => json["step"] = history.last_steps[id].into(),
        }
        json
    });
    let transfers = history.transfers.iter().map(|sent| {
        json!({
            "time_ms": sent.time.as_milliseconds(),
            "from": project.stations[sent.sender].machine,
            "to": sent.write.machine,
            "flag": sent.write.flag.to_string(),
            "on": sent.write.on,
            "answered": sent.outcome == Fate::Written,
        })
    });
    let halts = halts(project, history).into_iter().map(|(time, station, chart, mark)| {
        json!({
            "time_ms": time.as_milliseconds(),
            "machine": project.stations[station].machine,
            "mark": mark.number,
            "line": chart.source.line(mark.span),
            "text": chart.text(mark.span),
        })
    });
    json!({
        "halts": Value::from_iter(halts),
        "controllers": Value::from_iter(controllers),
        "transfers": Value::from_iter(transfers),
        "cut_short": history.is_cut_short,
    "end_ms": history.end.as_milliseconds(),
    })
}
