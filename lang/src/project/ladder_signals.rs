//! Which variables of a ladder are signals of its project, and whose.

use super::{
    AxisSignal, Driver, LinkedLadder, Program, Project, ProjectSignal, Reach, SignalBinding,
    SignalId, Station,
};
use crate::ladder::{Axis, Role, VariableId};
use crate::{Error, Problem, Signal, Span};

/// The station and its own name for it, if `name` is like `press.ready`.
pub fn foreign<'a>(project: &Project, name: &'a str) -> Option<(usize, &'a str)> {
    let (station, local_name) = name.split_once('.').filter(|(prefix, _)| !prefix.is_empty())?;
    Some((
        project.stations.iter().position(|other| other.name.eq_ignore_ascii_case(station))?,
        local_name,
    ))
}

fn variable_named(station: &Station, name: &str) -> Option<VariableId> {
    let Program::Ladder(linked) = &station.program else { return None };
    linked
        .ladder
        .variables
        .iter()
        .position(|variable| variable.name.to_lowercase() == name.to_lowercase())
}

/// As the project spells the signal that a variable of that station stands for.
pub fn signal_name(project: &Project, station: usize, name: &str) -> String {
    let Some((owner, local_name)) = foreign(project, name) else {
        return project.stations[station].qualified(name);
    };
    let owner = &project.stations[owner];
    match (&owner.program, variable_named(owner, local_name)) {
        (Program::Ladder(linked), Some(id)) => owner.qualified(&linked.ladder.variables[id].name),
        _ => owner.qualified(local_name),
    }
}

/// A signal for each variable that a ladder writes.
pub fn coils(project: &Project) -> Result<Vec<ProjectSignal>, Error> {
    let (mut signals, mut stations) = (Vec::new(), std::collections::HashMap::new());
    for (station, linked) in project.ladders() {
        let writers = linked.ladder.writers().into_iter().zip(&linked.ladder.variables).enumerate();
        for (variable, (writer, written)) in writers.filter(|(_, (_, written))| written.is_public())
        {
            let Some(span) = writer else { continue };
            let refusal = |message: String, help: &str| {
                linked.ladder.source.error([Problem::new(span, message).help(help)])
            };
            let name = signal_name(project, station, &written.name);
            let declared = linked.ladder.signal(variable);
            let (terminals, is_output) = match foreign(project, &written.name) {
                Some((owner, theirs))
                    if let Some(output) = output_named(&project.stations[owner], theirs)
                        && output.width == declared.width =>
                {
                    let output = Signal { name: written.name.clone(), ..output };
                    let name = format!("{}.{}", project.stations[station].name, written.name);
                    same_unit(&output, &Signal { name, ..declared.clone() }, span)
                        .map_err(|problem| linked.ladder.source.error([problem]))?;
                    (owner, true)
                }
                Some(_) => {
                    let message = format!(
                        "`{}` is not an output of another ladder, of this type",
                        written.name
                    );
                    return Err(refusal(message, "declare it there with OUTPUT"));
                }
                None => (station, written.role == Role::Output),
            };
            if let Some(other) = stations.insert(name.clone(), station) {
                let (first, second) =
                    (project.stations[other].title(), project.stations[station].title());
                let message =
                    format!("`{name}` is written by the programs of both {first} and {second}");
                return Err(refusal(message, "one program writes each output"));
            }
            if project.has_flag_bus && crate::Flags::from_name(&written.name).is_some() {
                return Err(refusal(
                    format!("`{name}` is a flag"),
                    "write it from `flags` in the project file",
                ));
            }
            let commands_axis =
                linked.ladder.axes.iter().any(|axis| [axis.target, axis.run].contains(&variable));
            let reach = if is_output {
                Reach::Pin
            } else if commands_axis {
                Reach::Chip
            } else {
                Reach::Image
            };
            signals.push(ProjectSignal {
                declared: Signal { name, ..declared },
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
                    |variable| SignalBinding::signal_of(variable, &writes).expect("it is written");
                let find = |signal| {
                    self.signal(Driver::Axis { station, axis: id, signal })
                        .expect("it has all three")
                };
                let signals =
                    [AxisSignal::Position, AxisSignal::Step, AxisSignal::Direction].map(find);
                WiredAxis { axis, target: coil(axis.target), run: coil(axis.run), signals }
            })
        })
    }
}

/// The signals of the pulse generators.
pub fn axes(project: &Project) -> Vec<ProjectSignal> {
    let mut signals = Vec::new();
    for (station, LinkedLadder { ladder, .. }) in project.ladders() {
        for (axis, declared) in ladder.axes.iter().enumerate() {
            let position = Signal {
                initial: ladder.signal(declared.target).initial,
                ..ladder.signal(declared.position)
            };
            let [step, direction] = [3, 4].map(|at| {
                Signal::new(format!("{}{}", declared.name, Axis::SUFFIXES[at]), declared.span, None)
            });
            for (signal, kind) in [
                (position, AxisSignal::Position),
                (step, AxisSignal::Step),
                (direction, AxisSignal::Direction),
            ] {
                let signal =
                    Signal { name: project.stations[station].qualified(&signal.name), ..signal };
                signals.push(ProjectSignal {
                    declared: signal,
                    driver: Driver::Axis { station, axis, signal: kind },
                });
            }
        }
    }
    signals
}

fn output_named(owner: &Station, name: &str) -> Option<Signal> {
    let Program::Ladder(linked) = &owner.program else { return None };
    let id = variable_named(owner, name)?;
    (linked.ladder.variables[id].role == Role::Output).then(|| linked.ladder.signal(id))
}

/// Nothing converts a number on its way. A controller that is no ladder takes a time for milliseconds.
pub fn same_unit(one: &Signal, other: &Signal, place: Span) -> Result<(), Problem> {
    if one.decimals == other.decimals {
        return Ok(());
    }
    let [unit, other_unit] = [one, other].map(|signal| match signal.decimals {
        0 => "milliseconds",
        3 => "microseconds",
        _ => "nanoseconds",
    });
    let message = format!("`{}` counts {unit}, and `{}` counts {other_unit}", one.name, other.name);
    let finer = if one.decimals.max(other.decimals) == 3 { "T#1us" } else { "T#1ns" };
    Err(Problem::new(place, message).help(format!(
        "give two ladders one unit, with `CONST tick : TIME := {finer}` in the coarser; \
        with a rule controller, exchange a bit or an INT instead"
    )))
}

/// Of contacts that nothing drives, and inputs that the program overwrites.
pub fn warnings(project: &Project, station: usize, linked: &LinkedLadder) -> Vec<Problem> {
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
    warnings.sort_by_key(|warning| warning.span);
    warnings
}
