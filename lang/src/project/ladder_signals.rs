//! Which variables of a ladder are signals of its project, and whose.

use super::{
    AxisSignal, Driver, Linked, Program, Project, ProjectSignal, Reach, SignalId, Station,
};
use crate::ladder::{Axis, Role, VariableId};
use crate::{Error, Problem, Signal, Span};

/// The station and its own name for it, if `name` is like `press.ready`.
pub fn foreign<'a>(project: &Project, name: &'a str) -> Option<(usize, &'a str)> {
    let (station, own) = name.split_once('.').filter(|it| !it.0.is_empty())?;
    Some((project.stations.iter().position(|it| it.name.eq_ignore_ascii_case(station))?, own))
}

fn variable_named(station: &Station, name: &str) -> Option<VariableId> {
    let Program::Ladder(linked) = &station.program else { return None };
    linked.ladder.variables.iter().position(|it| it.name.to_lowercase() == name.to_lowercase())
}

/// As the project spells the signal that a variable of that station stands for.
pub fn signal_name(project: &Project, station: usize, name: &str) -> String {
    let Some((owner, own)) = foreign(project, name) else {
        return project.stations[station].qualified(name);
    };
    let owner = &project.stations[owner];
    match (&owner.program, variable_named(owner, own)) {
        (Program::Ladder(linked), Some(id)) => owner.qualified(&linked.ladder.variables[id].name),
        _ => owner.qualified(own),
    }
}

/// A signal for each variable that a ladder writes.
pub fn coils(project: &Project) -> Result<Vec<ProjectSignal>, Error> {
    let (mut signals, mut stations) = (Vec::new(), std::collections::HashMap::new());
    for (station, linked) in project.ladders() {
        let writers = linked.ladder.writers().into_iter().zip(&linked.ladder.variables).enumerate();
        for (variable, (writer, own)) in writers.filter(|it| it.1.1.is_public()) {
            let Some(span) = writer else { continue };
            let refusal = |message: String, help: &str| {
                linked.ladder.source.error([Problem::new(span, message).help(help)])
            };
            let name = signal_name(project, station, &own.name);
            let (terminals, is_output) = match foreign(project, &own.name) {
                Some((owner, theirs))
                    if is_output(&project.stations[owner], theirs, own.signal()) =>
                {
                    (owner, true)
                }
                Some(_) => {
                    let message =
                        format!("`{}` is not an output of another ladder, of this type", own.name);
                    return Err(refusal(message, "declare it there with OUTPUT"));
                }
                None => (station, own.role == Role::Output),
            };
            if let Some(other) = stations.insert(name.clone(), station) {
                let (first, second) =
                    (project.stations[other].title(), project.stations[station].title());
                let message =
                    format!("`{name}` is written by the programs of both {first} and {second}");
                return Err(refusal(message, "one program writes each output"));
            }
            if project.has_flag_bus && crate::Flags::from_name(&own.name).is_some() {
                return Err(refusal(
                    format!("`{name}` is a flag"),
                    "write it from `flags` in the project file",
                ));
            }
            let commands_axis =
                linked.ladder.axes.iter().any(|it| [it.target, it.run].contains(&variable));
            let reach = if is_output {
                Reach::Pin
            } else if commands_axis {
                Reach::Chip
            } else {
                Reach::Image
            };
            signals.push(ProjectSignal {
                declared: Signal { name, ..own.signal() },
                driver: Driver::Coil { station, variable, terminals, reach },
            });
        }
    }
    Ok(signals)
}

pub fn monitor() -> ProjectSignal {
    ProjectSignal {
        declared: Signal::new("monitor.fault", Span::default(), None),
        driver: Driver::Monitor,
    }
}

/// A pulse generator, and its signals.
pub struct WiredAxis<'a> {
    pub axis: &'a Axis,
    pub target: SignalId,
    pub run: SignalId,
    /// Position, step and direction.
    pub signals: [SignalId; 3],
}

impl Project {
    pub fn axes(&self) -> impl Iterator<Item = WiredAxis<'_>> {
        self.ladders().flat_map(move |(station, linked)| {
            let writes = self.writes_of(station);
            linked.ladder.axes.iter().enumerate().map(move |(id, axis)| {
                let coil =
                    |variable| writes.iter().find(|it| it.0 == variable).expect("it is written").1;
                let line = |line| {
                    self.signal(Driver::Axis { station, axis: id, signal: line })
                        .expect("it has all three")
                };
                let lines =
                    [AxisSignal::Position, AxisSignal::Step, AxisSignal::Direction].map(line);
                WiredAxis { axis, target: coil(axis.target), run: coil(axis.run), signals: lines }
            })
        })
    }
}

/// The signals of the pulse generators.
pub fn axes(project: &Project) -> Vec<ProjectSignal> {
    let mut signals = Vec::new();
    for (station, Linked { ladder, .. }) in project.ladders() {
        for (axis, own) in ladder.axes.iter().enumerate() {
            let position = Signal {
                initial: ladder.variables[own.target].initial,
                ..ladder.variables[own.position].signal()
            };
            let [step, direction] = [3, 4].map(|at| {
                Signal::new(format!("{}{}", own.name, Axis::SUFFIXES[at]), own.span, None)
            });
            for (line, kind) in [
                (position, AxisSignal::Position),
                (step, AxisSignal::Step),
                (direction, AxisSignal::Direction),
            ] {
                let line = Signal { name: project.stations[station].qualified(&line.name), ..line };
                signals.push(ProjectSignal {
                    declared: line,
                    driver: Driver::Axis { station, axis, signal: kind },
                });
            }
        }
    }
    signals
}

fn is_output(owner: &Station, name: &str, line: Signal) -> bool {
    match (&owner.program, variable_named(owner, name)) {
        (Program::Ladder(linked), Some(id)) => {
            let theirs = &linked.ladder.variables[id];
            theirs.role == Role::Output && theirs.signal().width == line.width
        }
        _ => false,
    }
}

/// Of contacts that nothing drives, and inputs that the program overwrites.
pub fn warnings(project: &Project, station: usize, linked: &Linked) -> Vec<Problem> {
    let (readers, writers) = (linked.ladder.readers(), linked.ladder.writers());
    let mut warnings = linked.ladder.warnings.clone();
    for (&id, &signal) in linked.inputs.iter().zip(&project.stations[station].inputs) {
        let (variable, signal) = (&linked.ladder.variables[id], &project.signals[signal]);
        let is_loose = signal.driver == Driver::Outside
            && signal.declared.name == project.stations[station].qualified(&variable.name);
        match (variable.role, readers[id], writers[id]) {
            (Role::Local | Role::Output, Some(span), _) if is_loose => {
                let warning =
                    Problem::new(span, format!("the contact `{}` is never driven", variable.name));
                warnings.push(warning.help("no rung writes it, so it is taken for an input"));
            }
            (Role::Input, _, Some(span)) => {
                let warning =
                    Problem::new(span, format!("this writes the input `{}`", variable.name));
                warnings.push(warning.help("each scan begins by reading it again"));
            }
            _ => {}
        }
    }
    warnings.sort_by_key(|it| it.span);
    warnings
}
