//! Finds two coils that lock each other out from two programs. Each then reads the other's value of
//! the last scan, so both can turn on in one.

use std::collections::HashMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::{Driver, Project, Reach, SignalId};
use crate::ladder::{BlockType, Coil, Function, Gate, Kind, Ladder, Operand, Sense, VariableId};
use crate::{Error, Problem};

/// A lock-out may pass through relays that each take a scan to follow.
const SCANS: usize = 4;

/// `None` where it may be either.
type Level = Option<bool>;

struct Core {
    ladder: Ladder,
    reads: Vec<(VariableId, SignalId)>,
    writes: Vec<(VariableId, SignalId)>,
}

pub fn check(project: &Project) -> Result<(), Error> {
    if project.ladders().count() < 2 {
        return Ok(());
    }
    let cores = project.ladders().map(|(station, linked)| Core {
        ladder: linked.ladder.standard(),
        reads: project.reads_of(station),
        writes: project.writes_of(station),
    });
    let cores: Vec<_> = cores.collect();
    let locks_out =
        |on, other| stays_off(&cores, Some(on), other) && !stays_off(&cores, None, other);
    let writer = |signal: SignalId| match project.signals[signal].driver {
        Driver::Coil { station, reach, .. } if project.signals[signal].line.width.is_none() => {
            let is_read = || project.stations.iter().any(|it| it.inputs.contains(&signal));
            (reach != Reach::Image || is_read()).then_some(station)
        }
        _ => None,
    };
    let mut errors = Vec::new();
    for knot in knots(&cores) {
        let coils: Vec<_> = knot.into_iter().filter_map(|it| Some((it, writer(it)?))).collect();
        for (first, second) in coils.iter().flat_map(|a| coils.iter().map(move |b| (a, b))) {
            if first.1 < second.1 && locks_out(first.0, second.0) && locks_out(second.0, first.0) {
                errors.extend([
                    report(project, first.0, second.0),
                    report(project, second.0, first.0),
                ]);
            }
        }
    }
    errors.into_iter().reduce(Error::and).map_or(Ok(()), Err)
}

fn report(project: &Project, own: SignalId, other: SignalId) -> Error {
    let place = |signal: SignalId| {
        let Driver::Coil { station, variable, .. } = project.signals[signal].driver else {
            unreachable!("it is a coil")
        };
        let ladder =
            &project.ladders().find(|it| it.0 == station).expect("a ladder writes it").1.ladder;
        let elements = (1..)
            .zip(&ladder.rungs)
            .flat_map(|(number, rung)| rung.elements.iter().map(move |it| (number, it)));
        let writers = elements.filter(|it| it.1.writes(ladder).contains(&variable));
        let (rung, element) = writers
            .min_by_key(|it| matches!(it.1.kind, Kind::Coil(_, Coil::Reset)))
            .expect("it is written");
        (
            format!(
                "`{}` in rung {rung} of {}",
                project.signals[signal].line.name, ladder.source.name
            ),
            &ladder.source,
            element.span,
        )
    };
    let ((own, source, span), (other, ..)) = (place(own), place(other));
    let problem = Problem::new(span, format!("race: {own} and {other} lock each other out"));
    source.error([problem.help("each sees the other's value of the last scan, so both can turn on together: write both coils in one program")])
}

/// The sets of signals of which each depends on all the others.
fn knots(cores: &[Core]) -> Vec<Vec<SignalId>> {
    let (mut graph, mut signals) = (DiGraph::<Option<SignalId>, ()>::new(), HashMap::new());
    for Core { ladder, reads, writes } in cores {
        let mut variables: Vec<_> = ladder.variables.iter().map(|_| graph.add_node(None)).collect();
        for &(variable, signal) in reads.iter().chain(writes) {
            variables[variable] =
                *signals.entry(signal).or_insert_with(|| graph.add_node(Some(signal)));
        }
        let mut jumps = Vec::new();
        for rung in &ladder.rungs {
            let node = graph.add_node(None);
            graph.extend_with_edges(jumps.iter().map(|&(_, jump)| (jump, node)));
            for element in &rung.elements {
                graph.extend_with_edges(
                    element.reads(ladder).into_iter().map(|it| (variables[it], node)),
                );
                graph.extend_with_edges(
                    element.writes(ladder).into_iter().map(|it| (node, variables[it])),
                );
                match element.kind {
                    Kind::Jump { label, .. } => jumps.push((label, node)),
                    Kind::Label(label) => jumps.retain(|it| it.0 != label),
                    _ => {}
                }
            }
        }
    }
    kosaraju_scc(&graph)
        .into_iter()
        .map(|knot| knot.into_iter().filter_map(|it| graph[it]).collect())
        .collect()
}

/// Whether nothing can turn the coil `off` on, while the coil `on` is on.
fn stays_off(cores: &[Core], on: Option<SignalId>, off: SignalId) -> bool {
    let mut image = HashMap::<SignalId, Level>::new();
    let mut levels: Vec<_> = cores.iter().map(|it| vec![None; it.ladder.variables.len()]).collect();
    for _ in 0..SCANS {
        image.extend(on.map(|it| (it, Some(true))).into_iter().chain([(off, Some(false))]));
        for (core, levels) in cores.iter().zip(&mut levels) {
            for (variable, signal) in core.writes.iter().chain(&core.reads) {
                levels[*variable] = image.get(signal).copied().flatten();
            }
            scan(
                &core.ladder,
                levels,
                core.writes.iter().find(|it| Some(it.1) == on).map(|it| it.0),
            );
        }
        for (core, levels) in cores.iter().zip(&levels) {
            image.extend(core.writes.iter().map(|&(variable, signal)| (signal, levels[variable])));
        }
    }
    image[&off] == Some(false)
}

fn both(a: Level, b: Level) -> Level {
    if a == Some(false) || b == Some(false) { Some(false) } else { a.and(b) }
}

fn not(level: Level) -> Level {
    level.map(|it| !it)
}

fn either(a: Level, b: Level) -> Level {
    not(both(not(a), not(b)))
}

fn sensed(level: Level, sense: Sense) -> Level {
    match sense {
        Sense::Plain => level,
        Sense::Negated => not(level),
        Sense::Rising => both(level, None),
        Sense::Falling => both(not(level), None),
    }
}

/// Follows what is certain through one scan, in which the variable `held` does not change.
fn scan(ladder: &Ladder, levels: &mut [Level], held: Option<VariableId>) {
    let (mut runs, mut arrivals) = (Some(true), HashMap::new());
    for rung in &ladder.rungs {
        let mut wires = Vec::<Level>::new();
        for element in &rung.elements {
            let inputs: Vec<_> = element
                .inputs
                .iter()
                .map(|it| it.source().map_or(Some(true), |it| wires[it]))
                .collect();
            let mut write = |variable: VariableId, when: Level, level: Level| {
                levels[variable] = match both(runs, when) {
                    _ if held == Some(variable) => levels[variable],
                    Some(true) => level,
                    Some(false) => levels[variable],
                    None => level.filter(|_| level == levels[variable]),
                };
                levels[variable]
            };
            let joined =
                |join: fn(Level, Level) -> Level| inputs.iter().copied().reduce(join).flatten();
            wires.push(match element.kind {
                Kind::Contact(Operand::Variable(variable), sense) => {
                    both(inputs[0], sensed(levels[variable], sense))
                }
                Kind::Contact(Operand::Constant(value, _), sense) => {
                    both(inputs[0], sensed(Some(value != 0), sense))
                }
                Kind::Gate(Gate::And) => joined(both),
                Kind::Gate(Gate::Or) => joined(either),
                Kind::Gate(Gate::Xor) => joined(|a, b| Some(a? != b?)),
                Kind::Gate(Gate::Sense(sense)) => sensed(inputs[0], sense),
                Kind::Coil(variable, Coil::Follow(sense)) => {
                    write(variable, Some(true), sensed(inputs[0], sense))
                }
                Kind::Coil(variable, coil) => write(variable, inputs[0], Some(coil == Coil::Set)),
                Kind::Function { function: Function::Compare(_), .. } => both(inputs[0], None),
                Kind::Block { instance, .. } => {
                    let instance = &ladder.instances[instance];
                    let level = match instance.kind {
                        BlockType::Ton | BlockType::RTrig => both(inputs[1], None),
                        BlockType::Rs => both(not(inputs[2]), None),
                        BlockType::Sr => either(inputs[1], both(not(inputs[2]), None)),
                        _ => None,
                    };
                    write(instance.outputs[0], inputs[0], level)
                }
                Kind::Jump { label, .. } => {
                    let arrives = arrivals.entry(label).or_insert(Some(false));
                    *arrives = either(*arrives, both(runs, inputs[0]));
                    runs = both(runs, not(inputs[0]));
                    None
                }
                Kind::Label(label) => {
                    let arrives = arrivals.remove(&label).unwrap_or(Some(false));
                    runs = if arrivals.is_empty() { Some(true) } else { either(runs, arrives) };
                    None
                }
                Kind::Function { .. } | Kind::Omron(_) => None,
            });
        }
    }
}
