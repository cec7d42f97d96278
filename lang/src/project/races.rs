//! Finds two coils that lock each other out from two programs. Each then reads the other's value of
//! the last scan, so both can turn on in one.

use std::collections::HashMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::lockout::{Core, stays_off};
use super::{Driver, Project, Reach, SignalId};
use crate::ladder::{Coil, Kind};
use crate::{Error, Problem};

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
        Driver::Coil { station, reach, .. } if project.signals[signal].declared.width.is_none() => {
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
    Error::all(errors)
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
                project.signals[signal].declared.name, ladder.source.name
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
