//! Lists a project's signals, and gives each input of a program the one that it reads.

use serde::Deserialize;
use toml::Spanned;

use super::file::{is_name, span};
use super::{Driver, Problems, Program, Project, Signal, SignalId, Station};
use crate::{Flags, Line, Problem, Span};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Wire {
    from: Spanned<String>,
    to: Spanned<String>,
}

fn qualified(station: &Station, line: &str) -> String {
    if station.name.is_empty() { line.into() } else { format!("{}.{line}", station.name) }
}

/// An input of a program, and the name of the signal that it reads if that is not its own.
struct Sink<'a> {
    station: usize,
    line: Line,
    from: Option<String>,
    wire: Option<&'a Wire>,
}

pub fn connect(project: &mut Project, wires: &[Wire]) -> Result<(), Problems> {
    let mut sinks = Vec::new();
    for (id, station) in project.stations.iter().enumerate() {
        for line in station.program.input_lines() {
            let from = Flags::from_name(&line.name).map(|_| qualified(station, &line.name));
            sinks.push(Sink {
                station: id,
                line: Line { name: qualified(station, &line.name), ..line.clone() },
                from,
                wire: None,
            });
        }
    }
    let driven = driven_signals(project);
    let mut problems: Problems =
        wires.iter().filter_map(|wire| attach(wire, &mut sinks, &driven).err()).collect();

    // An input without a wire comes from outside, and so does a wire from a name without a dot.
    for Sink { line, from, .. } in &sinks {
        let name = from.as_ref().unwrap_or(&line.name);
        if (from.is_none() || is_name(name))
            && !project.signals.iter().any(|it| it.line.name == *name)
        {
            project.signals.push(Signal {
                line: Line { name: name.clone(), ..line.clone() },
                driver: Driver::Outside,
            });
        }
    }
    project.signals.extend(driven);
    for Sink { station, line, from, wire } in sinks {
        let place = wire.map_or(Span::default(), |wire| span(&wire.from));
        match find(
            project,
            &Spanned::new(place.start..place.end, from.unwrap_or(line.name.clone())),
        ) {
            Ok(signal) if project.signals[signal].line.width == line.width => {
                project.stations[station].inputs.push(signal)
            }
            Ok(signal) => {
                let message = format!(
                    "`{}` and `{}` differ in width or sign",
                    project.signals[signal].line.name, line.name
                );
                problems.push(Problem::new(place, message));
            }
            Err(problem) => problems.push(problem),
        }
    }
    if problems.is_empty() { Ok(()) } else { Err(problems) }
}

fn attach<'a>(wire: &'a Wire, sinks: &mut [Sink<'a>], driven: &[Signal]) -> Result<(), Problem> {
    let (to, place) = (wire.to.get_ref(), span(&wire.to));
    let sink = sinks.iter().position(|sink| sink.line.name == *to);
    let other_driver = match sink.and_then(|sink| sinks[sink].wire) {
        Some(earlier) => Some(format!("`{}`", earlier.from)),
        None => {
            driven.iter().any(|signal| signal.line.name == *to).then(|| "its own controller".into())
        }
    };
    if let Some(other) = other_driver {
        return Err(Problem::new(
            place,
            format!("`{to}` has two drivers: {other} and `{}`", wire.from),
        ));
    }
    let unknown = || {
        Problem::new(place, format!("there is no input `{to}`"))
            .suggest(to, sinks.iter().map(|it| &*it.line.name))
    };
    let sink = &mut sinks[sink.ok_or_else(unknown)?];
    (sink.from, sink.wire) = (Some(wire.from.get_ref().clone()), Some(wire));
    Ok(())
}

fn driven_signals(project: &Project) -> Vec<Signal> {
    let mut signals = Vec::new();
    for (id, station) in project.stations.iter().enumerate() {
        let mut add = |name: &str, width, driver| {
            signals.push(Signal {
                line: Line { name: qualified(station, name), span: Span::default(), width },
                driver,
            });
        };
        let outputs: Vec<_> = match &station.program {
            Program::Steps(sequence) => sequence.outputs.iter().map(Some).collect(),
            Program::Rules(controller) => {
                controller.outputs.iter().map(|it| it.flag.is_none().then_some(&it.line)).collect()
            }
        };
        for (output, line) in
            outputs.into_iter().enumerate().filter_map(|(output, line)| Some((output, line?)))
        {
            add(&line.name, line.width, Driver::Output(id, output));
            if line.width.is_some() {
                add(&line.strobe_name(), None, Driver::Strobe(id, output));
            }
        }
        Flags::all().iter_names().for_each(|(name, flag)| add(name, None, Driver::Flag(id, flag)));
    }
    signals
}

pub fn find(project: &Project, name: &Spanned<String>) -> Result<SignalId, Problem> {
    let names = || project.signals.iter().map(|signal| signal.line.name.as_str());
    let unknown =
        || Problem::new(span(name), format!("there is no output, flag or outside input `{name}`"));
    names()
        .position(|it| it == name.get_ref())
        .ok_or_else(|| unknown().suggest(name.get_ref(), names()))
}
