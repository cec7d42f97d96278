//! Spreads one step of a circuit, a scan, over as few clock cycles as the chip's delays allow.

mod build;
mod expand;
mod phases;
mod ports;
mod serial;
mod stages;

use std::collections::HashMap;

pub(crate) use expand::expand;
use stages::Stages;

use crate::balance::{balance_gates, balance_selects, push_comparisons, split_selects};
use crate::builder::Builder;
use crate::delay::{Delays, is_slow};
use crate::graph::{Circuit, Node, Value};
use crate::operation::Operation;

const MOST_ROUNDS: usize = 10;
/// Balancing ends after so many rounds in a row that saved no cycle.
const PATIENCE: usize = 3;
/// Speed is not bought with more than this many times the nodes.
const MOST_GROWTH: usize = 5;

#[derive(Clone, Debug)]
pub struct Schedule {
    scan: Circuit,
    stages: Stages,
    units: Units,
}

#[derive(Clone, Copy, Debug)]
pub struct Controls {
    /// On in a scan's first cycle. The next scan may start in the cycle after `done`.
    pub start: Value,
    /// Ends a scan, and restores the initial state.
    pub reset: Value,
}

#[derive(Clone, Debug)]
pub struct Running {
    /// A scan may start. It is off only while memories are restored after a reset.
    pub ready: Value,
    /// On in a scan's last cycle, at whose end the state changes.
    pub done: Value,
    /// The scan has a fault. Like the outputs, it is valid with `done` alone.
    pub fails: Value,
    pub outputs: Vec<Value>,
}

/// The schedule of each kind of multiplier and divider, by operation and width.
#[derive(Clone, Debug)]
struct Units(HashMap<(Operation, u32), Schedule>);

impl Schedule {
    /// Optimises the scan, and balances it as far as that saves cycles.
    pub fn of(scan: &Circuit, delays: Delays) -> Self {
        let written = with_one_fault(scan).simplified();
        let optimised = written.optimised();
        let delays = delays.for_size_of(&optimised);
        let expanded = |circuit: &Circuit| expand(circuit, delays).simplified();
        let plain = Self::as_it_is(expanded(&optimised), delays);
        let (most_nodes, mut tried) =
            (MOST_GROWTH * plain.scan.nodes.len(), plain.scan.nodes.len());
        let mut best = plain.balanced(delays, most_nodes);
        if best.cycles() == 1 {
            return best;
        }
        let pushed =
            expanded(&balance_selects(&push_comparisons(&written).simplified()).optimised());
        let split = split_selects(&pushed).simplified();
        for other in [pushed, split] {
            // The same count of nodes shows that the pass has found nothing to do.
            let is_new = std::mem::replace(&mut tried, other.nodes.len()) != other.nodes.len();
            if is_new && best.cycles() > 1 && other.nodes.len() <= most_nodes {
                let other = Self::as_it_is(other, delays).balanced(delays, most_nodes);
                best = if other.cycles() < best.cycles() { other } else { best };
            }
        }
        best.levelled(delays)
    }

    /// From `start` to `done`, both counted.
    pub fn cycles(&self) -> u32 {
        self.stages.count
    }

    fn as_it_is(scan: Circuit, delays: Delays) -> Self {
        let units = Units::for_scan(&scan, delays);
        Self { stages: Stages::of(&scan, delays, |node| units.cycles(node)), scan, units }
    }

    /// The earliest round with the fewest cycles, which is nearest to what the user wrote.
    fn balanced(self, delays: Delays, most_nodes: usize) -> Self {
        let (mut scan, mut best, mut best_round) = (self.scan.clone(), self, 0);
        for round in 1..=MOST_ROUNDS {
            if best.cycles() == 1 || round > best_round + PATIENCE {
                break;
            }
            let balanced = balance_gates(&scan, delays).simplified();
            if balanced.nodes.len() > most_nodes || balanced == scan {
                break;
            }
            scan = balanced;
            let candidate = Self::as_it_is(scan.clone(), delays);
            if candidate.cycles() < best.cycles() {
                (best, best_round) = (candidate, round);
            }
        }
        best
    }

    /// Spreads the slack over all stages, which leaves the most room for placement.
    fn levelled(mut self, mut delays: Delays) -> Self {
        while self.cycles() > 1 && delays.cycle > 2 * delays.table {
            delays.cycle -= (delays.cycle / 16).max(1);
            let stages = Stages::of(&self.scan, delays, |node| self.units.cycles(node));
            if stages.count > self.cycles() {
                break;
            }
            self.stages = stages;
        }
        self
    }
}

/// The tree that joins the faults takes time too.
fn with_one_fault(scan: &Circuit) -> Circuit {
    let mut builder = Builder::default();
    builder.circuit = scan.clone();
    builder.place = scan.places.len().checked_sub(1);
    let faults = std::mem::take(&mut builder.circuit.faults);
    let any = builder.any(&faults.iter().map(|fault| fault.condition).collect::<Vec<_>>());
    builder.fault(any, "any");
    builder.finish()
}

impl Units {
    fn for_scan(scan: &Circuit, delays: Delays) -> Self {
        let mut units = HashMap::new();
        for node in scan.nodes.iter().filter(|node| is_slow(node)) {
            if !matches!(node.operation, Operation::Read(_)) {
                units.entry((node.operation, node.width)).or_insert_with(|| {
                    Schedule::of(&serial::unit(node.operation, node.width), delays)
                });
            }
        }
        Self(units)
    }

    fn of(&self, node: &Node) -> &Schedule {
        &self.0[&(node.operation, node.width)]
    }

    fn cycles(&self, node: &Node) -> u32 {
        serial::steps(node.width) * self.of(node).cycles()
    }
}
