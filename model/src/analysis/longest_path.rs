//! The longest simple path through a graph of causes, counted in scans.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rulefab_lang::project::SignalId;

/// The search is exponential, so a strongly connected component that passes these is only bounded.
const LARGEST_SEARCHED: usize = 400;
const VISITS_FOR_A_NODE: usize = 1000;

/// When a change passes an edge.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passes {
    SameScan,
    NextScan,
}

pub type Causes = DiGraph<(), Passes>;

/// The latest that a change of an input reaches a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arrival {
    /// With the one that reads the input.
    pub scans: usize,
    pub input: SignalId,
}

impl Arrival {
    fn after(self, passes: Passes) -> Self {
        Self { scans: self.scans + usize::from(passes == Passes::NextScan), ..self }
    }
}

/// Takes the arrival at each node that is an input, and gives that at every node.
pub fn arrivals(causes: &Causes, at_inputs: Vec<Option<Arrival>>) -> Vec<Option<Arrival>> {
    let open = vec![false; causes.node_count()];
    let mut search = Search { causes, arrivals: at_inputs, open, visits_left: 0 };
    for component in kosaraju_scc(causes).iter().rev() {
        search.cross(component);
    }
    search.arrivals
}

struct Search<'a> {
    causes: &'a Causes,
    arrivals: Vec<Option<Arrival>>,
    /// The nodes of the present component that the present path has not passed.
    open: Vec<bool>,
    visits_left: usize,
}

impl Search<'_> {
    /// Once all that leads to the component is known.
    fn cross(&mut self, component: &[NodeIndex]) {
        let entry = |&node: &NodeIndex| Some((node, self.arrivals[node.index()]?));
        let entries: Vec<_> = component.iter().filter_map(entry).collect();
        let Some(latest) = entries.iter().map(|&(_, arrival)| arrival).max() else { return };
        for node in component {
            self.open[node.index()] = true;
        }
        let bound = Arrival { scans: latest.scans + self.waits_within(component), ..latest };
        self.visits_left = VISITS_FOR_A_NODE * component.len();
        let is_searched = component.len() <= LARGEST_SEARCHED
            && entries.into_iter().all(|(node, arrival)| self.visit(node, arrival));
        for &node in component.iter().filter(|_| !is_searched) {
            self.reach(node, bound);
        }
        let causes = self.causes;
        for edge in component.iter().flat_map(|&node| causes.edges(node)) {
            if !self.open[edge.target().index()]
                && let Some(arrival) = self.arrivals[edge.source().index()]
            {
                self.reach(edge.target(), arrival.after(*edge.weight()));
            }
        }
        for node in component {
            self.open[node.index()] = false;
        }
    }

    /// A simple path leaves each node once, so it waits for no more scans than this.
    fn waits_within(&self, component: &[NodeIndex]) -> usize {
        let waits = |node: &&NodeIndex| {
            let mut edges = self.causes.edges(**node);
            edges.any(|edge| *edge.weight() == Passes::NextScan && self.open[edge.target().index()])
        };
        component.iter().filter(waits).count()
    }

    /// Says whether the visits were enough for every path from there.
    fn visit(&mut self, node: NodeIndex, arrival: Arrival) -> bool {
        if !self.open[node.index()] {
            return true;
        }
        let Some(visits_left) = self.visits_left.checked_sub(1) else { return false };
        self.visits_left = visits_left;
        self.reach(node, arrival);
        self.open[node.index()] = false;
        let mut edges = self.causes.edges(node);
        let is_whole = edges.all(|edge| self.visit(edge.target(), arrival.after(*edge.weight())));
        self.open[node.index()] = true;
        is_whole
    }

    fn reach(&mut self, node: NodeIndex, arrival: Arrival) {
        let known = &mut self.arrivals[node.index()];
        *known = Some(arrival).max(*known);
    }
}

/// For each variable of a program, its node as a scan begins and as it ends.
pub struct Ends {
    pub before: Vec<NodeIndex>,
    pub after: Vec<NodeIndex>,
}
