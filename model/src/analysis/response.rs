//! Follows a change from the input pins through ladders and charts, to find the output pin that
//! it takes the most scans to reach.

use std::collections::HashMap;

use petgraph::graph::NodeIndex;
use rulefab_lang::ladder::{Ladder, VariableId};
use rulefab_lang::project::{Driver, Project, SignalBinding, SignalId};

use super::longest_path::{Arrival, Causes, Ends, Passes, arrivals};
use super::{chart_causes, dependencies};

pub struct SlowestPath {
    pub input: SignalId,
    pub output: SignalId,
    pub scans: usize,
}

/// There is none if no input pin leads to an output pin. `known_limit` may give the most scans that
/// an output can take, where its paths alone would suggest more.
pub fn slowest_path(
    project: &Project,
    known_limit: impl Fn(SignalId) -> Option<usize>,
) -> Option<SlowestPath> {
    let mut causes = Causes::new();
    let signals: Vec<_> = project.signals.iter().map(|_| causes.add_node(())).collect();
    for (station, linked) in project.ladders() {
        let mut nodes = || linked.ladder.variables.iter().map(|_| causes.add_node(())).collect();
        let ends = Ends { before: nodes(), after: nodes() };
        match &linked.chart {
            Some(chart) => chart_causes::add(&mut causes, chart, &linked.ladder, &ends),
            None => add_ladder(&mut causes, &linked.ladder, &ends),
        }
        for SignalBinding { variable, signal } in project.reads_of(station) {
            let passes = match project.signals[signal].driver {
                Driver::Coil { .. } => Passes::NextScan,
                _ => Passes::SameScan,
            };
            causes.add_edge(signals[signal], ends.before[variable], passes);
        }
        for SignalBinding { variable, signal } in project.writes_of(station) {
            causes.add_edge(ends.after[variable], signals[signal], Passes::SameScan);
        }
    }
    let is_input = |&signal: &SignalId| project.signals[signal].driver == Driver::Outside;
    let (inputs, outputs): (Vec<_>, Vec<_>) =
        project.pinned_signals().into_iter().partition(is_input);
    let mut at_inputs = vec![None; causes.node_count()];
    for input in inputs {
        at_inputs[signals[input].index()] = Some(Arrival { scans: 1, input });
    }
    let arrivals = arrivals(&causes, at_inputs);
    let paths = outputs.into_iter().filter_map(|output| {
        let Arrival { scans, input } = arrivals[signals[output].index()]?;
        Some(SlowestPath { input, output, scans })
    });
    let mut paths: Vec<_> = paths.collect();
    paths.sort_by_key(|path| path.scans);
    // A limit is costly to find, so it is asked for only where it can matter.
    let mut slowest: Option<SlowestPath> = None;
    for mut path in paths.into_iter().rev() {
        let so_far = slowest.as_ref().map_or(0, |slowest| slowest.scans);
        if path.scans > so_far.max(1) {
            path.scans = known_limit(path.output).map_or(path.scans, |limit| limit.min(path.scans));
        }
        if path.scans > so_far {
            slowest = Some(path);
        }
    }
    slowest
}

/// An element has the writes above it in the same scan, and its own and those below in the next.
fn add_ladder(causes: &mut Causes, ladder: &Ladder, ends: &Ends) {
    let elements = dependencies::of(ladder);
    let nodes: Vec<_> = elements.iter().map(|_| causes.add_node(())).collect();
    let mut above = HashMap::from_iter(ends.before.iter().copied().enumerate());
    for (dependent, &node) in elements.iter().zip(&nodes) {
        let values = dependent.reads.iter().map(|variable| above[variable]);
        for cause in dependent.conditions().map(|condition| nodes[condition]).chain(values) {
            causes.add_edge(cause, node, Passes::SameScan);
        }
        add_writes(causes, &mut above, node, &dependent.writes);
    }
    for (variable, &after) in ends.after.iter().enumerate() {
        causes.add_edge(above[&variable], after, Passes::SameScan);
    }
    let mut below = HashMap::new();
    for (dependent, &node) in elements.iter().zip(&nodes).rev() {
        add_writes(causes, &mut below, node, &dependent.writes);
        for &cause in dependent.reads.iter().filter_map(|variable| below.get(variable)) {
            causes.add_edge(cause, node, Passes::NextScan);
        }
    }
}

/// `so_far` has a node for each variable that stands for all writes met so far.
fn add_writes(
    causes: &mut Causes,
    so_far: &mut HashMap<VariableId, NodeIndex>,
    writer: NodeIndex,
    variables: &[VariableId],
) {
    for &variable in variables {
        let written = causes.add_node(());
        causes.add_edge(writer, written, Passes::SameScan);
        if let Some(others) = so_far.insert(variable, written) {
            causes.add_edge(others, written, Passes::SameScan);
        }
    }
}
