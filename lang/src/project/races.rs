//! Finds two coils that lock each other out from two programs. Each then reads the other's value of
//! the last scan, so both can turn on in one.
//!
//! Only coils in one strongly connected component of the dependency graph can do so.

use std::collections::HashMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::lockout::{WiredLadder, stays_off};
use super::{Driver, Project, Reach, SignalBinding, SignalId};
use crate::ladder::{Coil, Kind};
use crate::{Error, Problem};

pub fn check(project: &Project) -> Result<(), Error> {
    if project.ladders().count() < 2 {
        return Ok(());
    }
    let ladders = project.ladders().map(|(station, linked)| WiredLadder {
        ladder: linked.ladder.standard(),
        reads: project.reads_of(station),
        writes: project.writes_of(station),
    });
    let ladders: Vec<_> = ladders.collect();
    let locks_out =
        |on, other| stays_off(&ladders, Some(on), other) && !stays_off(&ladders, None, other);
    let writer = |signal: SignalId| match project.signals[signal].driver {
        Driver::Coil { station, reach, .. } if project.signals[signal].declared.width.is_none() => {
            let is_read = || project.stations.iter().any(|reader| reader.inputs.contains(&signal));
            (reach != Reach::Image || is_read()).then_some(station)
        }
        _ => None,
    };
    let mut errors = Vec::new();
    for component in strongly_connected_components(&ladders) {
        let coils: Vec<_> =
            component.into_iter().filter_map(|signal| Some((signal, writer(signal)?))).collect();
        for &(first, first_writer) in &coils {
            for &(second, second_writer) in &coils {
                if first_writer < second_writer
                    && locks_out(first, second)
                    && locks_out(second, first)
                {
                    errors.extend([report(project, first, second), report(project, second, first)]);
                }
            }
        }
    }
    Error::all(errors)
}

fn report(project: &Project, coil: SignalId, other: SignalId) -> Error {
    let place = |signal: SignalId| {
        let Driver::Coil { station, variable, .. } = project.signals[signal].driver else {
            unreachable!("it is a coil")
        };
        let (_, linked) =
            project.ladders().find(|&(id, _)| id == station).expect("a ladder writes it");
        let ladder = &linked.ladder;
        let elements = (1..)
            .zip(&ladder.rungs)
            .flat_map(|(number, rung)| rung.elements.iter().map(move |element| (number, element)));
        let writers = elements.filter(|(_, element)| element.writes(ladder).contains(&variable));
        let (rung, element) = writers
            .min_by_key(|(_, element)| matches!(element.kind, Kind::Coil(_, Coil::Reset)))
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
    let ((coil, source, span), (other, ..)) = (place(coil), place(other));
    let problem = Problem::new(span, format!("race: {coil} and {other} lock each other out"));
    source.error([problem.help("each sees the other's value of the last scan, so both can turn on together: write both coils in one program")])
}

/// The sets of signals of which each depends on all the others.
fn strongly_connected_components(ladders: &[WiredLadder]) -> Vec<Vec<SignalId>> {
    let (mut graph, mut signals) = (DiGraph::<Option<SignalId>, ()>::new(), HashMap::new());
    for WiredLadder { ladder, reads, writes } in ladders {
        let mut variables: Vec<_> = ladder.variables.iter().map(|_| graph.add_node(None)).collect();
        for &SignalBinding { variable, signal } in reads.iter().chain(writes) {
            variables[variable] =
                *signals.entry(signal).or_insert_with(|| graph.add_node(Some(signal)));
        }
        let mut jumps = Vec::new();
        for rung in &ladder.rungs {
            let node = graph.add_node(None);
            graph.extend_with_edges(jumps.iter().map(|&(_, jump)| (jump, node)));
            for element in &rung.elements {
                graph.extend_with_edges(
                    element.reads(ladder).into_iter().map(|variable| (variables[variable], node)),
                );
                graph.extend_with_edges(
                    element.writes(ladder).into_iter().map(|variable| (node, variables[variable])),
                );
                match element.kind {
                    Kind::Jump { label, .. } => jumps.push((label, node)),
                    Kind::Label(label) => jumps.retain(|&(open, _)| open != label),
                    _ => {}
                }
            }
        }
    }
    kosaraju_scc(&graph)
        .into_iter()
        .map(|component| component.into_iter().filter_map(|node| graph[node]).collect())
        .collect()
}
