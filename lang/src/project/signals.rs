//! Lists a project's signals, and gives each input of a program the one that it reads.

use std::collections::{HashMap, HashSet};

use serde::Deserialize;
use toml::Spanned;

use super::{Driver, Problems, Program, Project, ProjectSignal, Reach, SignalId, ladder_signals};
use crate::names::is_name;
use crate::versioned::span;
use crate::{Error, Flags, Problem, Signal, Span, TimeUnit};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Wire {
    from: Spanned<String>,
    to: Spanned<String>,
}

/// An input of a program, and the name of the signal that it reads if that is not its own.
struct Sink<'a> {
    station: usize,
    input: Signal,
    from: Option<String>,
    wire: Option<&'a Wire>,
}

pub fn connect(project: &mut Project, wires: &[Wire]) -> Result<(), Error> {
    let monitor = Vec::from_iter(project.reference.as_ref().map(|_| ladder_signals::monitor()));
    let driven = [
        driven_signals(project),
        ladder_signals::coils(project)?,
        ladder_signals::axes(project),
        monitor,
    ]
    .concat();
    let mut sinks = sinks(project, &driven);
    let problems: Problems =
        wires.iter().filter_map(|wire| attach(wire, &mut sinks, &driven).err()).collect();

    // An input without a wire comes from outside, and so does a wire from a name without a dot.
    let mut outside = HashSet::new();
    for Sink { input, from, wire, .. } in &sinks {
        let name = from.as_ref().unwrap_or(&input.name);
        if (from.is_none() || wire.is_some() && is_name(name)) && outside.insert(name) {
            project.signals.push(ProjectSignal {
                declared: Signal { name: name.clone(), ..input.clone() },
                driver: Driver::Outside,
            });
        }
    }
    project.signals.extend(driven);
    let mut errors = Vec::from_iter((!problems.is_empty()).then(|| project.source.error(problems)));
    let ids = project
        .signals
        .iter()
        .enumerate()
        .rev()
        .map(|(id, signal)| (signal.declared.name.clone(), id))
        .collect();
    let sources =
        sinks.iter().filter_map(|sink| Some((&sink.input.name, sink.from.as_ref()?))).collect();
    for sink in &sinks {
        match source_of(project, sink, &sources, &ids) {
            Ok(signal) => {
                if !matches!(project.stations[sink.station].program, Program::Ladder(_)) {
                    project.extend_reach(signal, Reach::Chip);
                }
                project.signals[signal].declared.is_preset &= sink.from.is_none();
                project.stations[sink.station].inputs.push(signal)
            }
            Err(problem) if sink.wire.is_some() => errors.push(project.source.error([problem])),
            Err(problem) => {
                errors.push(project.stations[sink.station].program.source().error([problem]))
            }
        }
    }
    Error::all(errors)
}

fn sinks<'a>(project: &Project, driven: &[ProjectSignal]) -> Vec<Sink<'a>> {
    let (mut sinks, mut drivers) = (Vec::new(), HashMap::<_, Vec<_>>::new());
    for signal in driven {
        drivers.entry(&signal.declared.name).or_default().push(signal.driver);
    }
    for (id, station) in project.stations.iter().enumerate() {
        for input in station.program.input_signals() {
            let name = station.qualified(&input.name);
            // A ladder may name another's signal, and another ladder may write its output.
            let is_written_elsewhere = |driver: &Driver| match *driver {
                Driver::Coil { station, .. } => station != id,
                driver => matches!(driver, Driver::Flag(..) | Driver::Axis { .. }),
            };
            let is_foreign = ladder_signals::foreign(project, &input.name).is_some();
            let from = (is_foreign
                || drivers
                    .get(&name)
                    .is_some_and(|drivers| drivers.iter().any(is_written_elsewhere)))
            .then(|| ladder_signals::signal_name(project, id, &input.name));
            sinks.push(Sink {
                station: id,
                input: Signal { name, ..input.clone() },
                from,
                wire: None,
            });
        }
    }
    sinks
}

/// `sources` has what each wired input reads, and `ids` each signal.
fn source_of(
    project: &Project,
    sink: &Sink,
    sources: &HashMap<&String, &String>,
    ids: &HashMap<String, SignalId>,
) -> Result<SignalId, Problem> {
    let place = sink.wire.map_or(sink.input.span, |wire| span(&wire.from));
    let name = sink.from.as_ref().unwrap_or(&sink.input.name);
    // Another's input is whatever is wired to that.
    let name = sources.get(name).copied().filter(|_| sink.wire.is_none()).unwrap_or(name);
    let signal = *ids.get(name).ok_or_else(|| unknown(project, name, place))?;
    if let Driver::Axis { .. } = project.signals[signal].driver
        && !matches!(project.stations[sink.station].program, Program::Ladder(_))
    {
        return Err(Problem::new(place, format!("only a ladder can read `{name}`")));
    }
    match project.signals[signal].declared.width == sink.input.width {
        true => ladder_signals::same_unit(&project.signals[signal].declared, &sink.input, place)
            .map(|()| signal),
        false => Err(Problem::new(
            place,
            format!("`{name}` and `{}` differ in width or sign", sink.input.name),
        )),
    }
}

fn attach<'a>(
    wire: &'a Wire,
    sinks: &mut [Sink<'a>],
    driven: &[ProjectSignal],
) -> Result<(), Problem> {
    let (to, place) = (wire.to.get_ref(), span(&wire.to));
    let sink = sinks.iter().position(|sink| sink.input.name == *to);
    let other_driver = match sink.and_then(|sink| sinks[sink].wire) {
        Some(earlier) => Some(format!("`{}`", earlier.from)),
        None => driven
            .iter()
            .any(|signal| signal.declared.name == *to)
            .then(|| "its own controller".into()),
    };
    if let Some(other) = other_driver {
        return Err(Problem::new(
            place,
            format!("`{to}` has two drivers: {other} and `{}`", wire.from),
        ));
    }
    let unknown = || {
        Problem::new(place, format!("there is no input `{to}`"))
            .suggest(to, sinks.iter().map(|sink| &*sink.input.name))
    };
    let sink = &mut sinks[sink.ok_or_else(unknown)?];
    (sink.from, sink.wire) = (Some(wire.from.get_ref().clone()), Some(wire));
    Ok(())
}

fn driven_signals(project: &Project) -> Vec<ProjectSignal> {
    let mut signals = Vec::new();
    for (id, station) in project.stations.iter().enumerate() {
        let mut add = |name: &str, span, width, driver| {
            signals.push(ProjectSignal {
                declared: Signal::new(station.qualified(name), span, width),
                driver,
            });
        };
        let outputs: Vec<_> = match &station.program {
            Program::Steps(sequence) => sequence.outputs.iter().map(Some).collect(),
            Program::Ladder(_) => Vec::new(),
            Program::Rules(controller) => controller
                .outputs
                .iter()
                .map(|output| output.flag.is_none().then_some(&output.signal))
                .collect(),
        };
        for (output, signal) in
            outputs.into_iter().enumerate().filter_map(|(output, signal)| Some((output, signal?)))
        {
            add(&signal.name, signal.span, signal.width, Driver::Output(id, output));
            if signal.width.is_some() {
                add(&signal.strobe_name(), signal.span, None, Driver::Strobe(id, output));
            }
        }
        if project.has_flag_bus {
            for (name, flag) in Flags::all().iter_names() {
                add(name, Span::default(), None, Driver::Flag(id, flag));
            }
        }
    }
    signals
}

/// Warns of each signal that a trace would take for its time, such as `time_ms` or `time.s`.
fn named_like_the_time<'a>(signals: impl IntoIterator<Item = &'a Signal>) -> Vec<Problem> {
    let alike = signals.into_iter().filter(|signal| {
        let letters =
            signal.name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
        letters.strip_prefix("time").is_some_and(|unit| unit.parse::<TimeUnit>().is_ok())
            && !signal.name.eq_ignore_ascii_case("times")
    });
    let warning = |signal: &Signal| {
        let message = format!("`{}` is named like the time column of a trace", signal.name);
        Problem::new(signal.span, message).help("rename it, or a trace cannot tell the two apart")
    };
    alike.map(warning).collect()
}

/// Their places are in the project's own source.
pub fn warnings(project: &Project) -> Vec<Problem> {
    let is_lone = project.stations.iter().all(|station| station.name.is_empty());
    let warnings = project.signals.iter().flat_map(|ProjectSignal { declared: signal, .. }| {
        named_like_the_time([signal]).into_iter().map(move |warning| {
            if is_lone {
                return warning;
            }
            // The project file has named the controller, or the outside end of a wire.
            let name = signal.name.split('.').next().unwrap_or_default();
            let start = ['"', '\'']
                .iter()
                .find_map(|quote| project.source.text.find(&format!("{quote}{name}{quote}")));
            let span = start.map_or(Span::default(), |at| Span::new(at + 1, at + 1 + name.len()));
            Problem { span, ..warning }
        })
    });
    warnings.collect()
}

pub fn find(project: &Project, name: &Spanned<String>) -> Result<SignalId, Problem> {
    let found = project.signals.iter().position(|signal| signal.declared.name == *name.get_ref());
    found.ok_or_else(|| unknown(project, name.get_ref(), span(name)))
}

fn unknown(project: &Project, name: &str, place: Span) -> Problem {
    Problem::new(place, format!("there is no output, flag or outside input `{name}`"))
        .suggest(name, project.signals.iter().map(|signal| signal.declared.name.as_str()))
}
