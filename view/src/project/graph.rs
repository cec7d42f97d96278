//! How the controllers of a project are joined, how the steps of a lone program follow, or a lone
//! ladder.

use std::collections::BTreeSet;
use std::path::Path;

use rulefab_lang::project::{Driver, Program, Project};
use rulefab_lang::steps::Sequence;

use crate::diagram::{Diagram, Edge, Node};

const OUTSIDE: &str = "#eef1f4";
const STEPS: &str = "#e1effa";
const RULES: &str = "#fdf0d9";
const LADDER: &str = "#e3f4e6";

pub fn graph(project: &Project) -> String {
    match &project.stations[..] {
        [station]
            if station.name.is_empty()
                && let Program::Steps(sequence) = &station.program =>
        {
            flow(sequence)
        }
        [station]
            if station.name.is_empty()
                && let Program::Ladder(linked) = &station.program =>
        {
            linked
                .chart
                .as_ref()
                .map_or_else(|| crate::ladder::picture(&linked.ladder), crate::chart::picture)
        }
        _ => stations(project),
    }
}

fn stations(project: &Project) -> String {
    let mut diagram = Diagram::default();
    for (to, station) in project.stations.iter().enumerate() {
        let file = Path::new(&station.program.source().name).file_name().unwrap_or_default();
        let mut text = file.display().to_string();
        let mut outside = Vec::new();
        for (input, &signal) in station.program.input_signals().into_iter().zip(&station.inputs) {
            let signal = &project.signals[signal];
            match signal.driver {
                Driver::Outside if signal.declared.is_preset => {}
                Driver::Outside | Driver::Monitor => outside.push(signal.declared.name.as_str()),
                Driver::Flag(from, _) if from == to => {}
                Driver::Output(from, _)
                | Driver::Strobe(from, _)
                | Driver::Flag(from, _)
                | Driver::Coil { station: from, .. }
                | Driver::Axis { station: from, .. } => {
                    text += &format!("\n{} ← {}", input.name, signal.declared.name);
                    diagram.edges.insert(Edge { from, to, dashed: false });
                }
            }
        }
        if !outside.is_empty() {
            text += &format!("\nfrom outside: {}", outside.join(", "));
        }
        let receivers = station
            .program
            .flag_writes()
            .into_iter()
            .filter_map(|(write, _)| project.receiver(to, write));
        diagram.edges.extend(receivers.filter(|&receiver| receiver != to).map(|receiver| Edge {
            from: to,
            to: receiver,
            dashed: true,
        }));
        let fill = match station.program {
            Program::Steps(_) => STEPS,
            Program::Rules(_) => RULES,
            Program::Ladder(_) => LADDER,
        };
        diagram.nodes.push(Node {
            heading: format!("{}, machine {}", station.name, station.machine),
            text,
            fill,
        });
    }
    diagram.to_svg(
        &project.source.name,
        "A solid arrow is a wire, and a dashed one a write on the flag bus.",
    )
}

/// A control-flow graph, with a box for each basic block: a run of steps that is entered only at its
/// top and left only at its bottom.
fn flow(sequence: &Sequence) -> String {
    let steps = Vec::from_iter(0..sequence.steps.len());
    let jumps =
        |&from: &usize| sequence.successors(from).into_iter().filter(move |&to| to != from + 1);
    let targets: BTreeSet<_> = steps.iter().flat_map(jumps).collect();
    let runs: Vec<_> = steps
        .chunk_by(|&step, &next| sequence.successors(step) == [next] && !targets.contains(&next))
        .collect();
    let mut diagram = Diagram::default();
    for (from, run) in runs.iter().enumerate() {
        let line = |&step: &usize| {
            let outputs: Vec<_> = sequence.steps[step]
                .outputs
                .iter()
                .map(|&output| sequence.outputs[output].name.as_str())
                .collect();
            sequence.step_text(step)
                + &if outputs.is_empty() {
                    String::new()
                } else {
                    format!(" → {}", outputs.join(", "))
                }
        };
        let text = run.iter().map(line).collect::<Vec<_>>().join("\n");
        let last = run[run.len() - 1];
        diagram.nodes.push(Node {
            heading: format!("from step {}", run[0]),
            text,
            fill: if from == 0 { STEPS } else { OUTSIDE },
        });
        for next in sequence.successors(last) {
            diagram.edges.insert(Edge {
                from,
                to: runs.partition_point(|run| run[0] < next),
                dashed: next != last + 1,
            });
        }
    }
    diagram.to_svg(&sequence.source.name, "A dashed arrow is a jump.")
}
