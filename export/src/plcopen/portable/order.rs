//! Makes the order of the page the only order that a ladder needs.
//!
//! The generator writes a statement for each *sink*, which is a coil or a variable that takes a
//! result, from the top of the page. It reads the contacts again for each sink, and calls a box when
//! the first sink needs it. A wire for which that would make a difference goes through a hidden relay.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::RangeInclusive;

use super::{contact_on_the_rail, relay};
use rulefab_lang::ladder::{Builder, Kind, Ladder, Rung, VariableId, Wire};

const NEVER: usize = usize::MAX;

/// Each rung is then one wired piece, in which every box leads to the sink that follows it.
pub fn with_relays(ladder: &Ladder) -> Ladder {
    let mut builder = Builder::like(ladder);
    for rung in &ladder.rungs {
        builder.comment(&rung.comment);
        let mut copy = RungCopy::new(&mut builder, rung, ladder);
        let mut first = 0;
        for sink in sinks(rung, ladder) {
            copy.add_sink(first..=sink);
            first = sink + 1;
        }
    }
    builder.finish()
}

/// The actions that end a statement. A box among them that has no result is given a coil, as
/// Beremiz would otherwise call it late, or after all rungs.
fn sinks(rung: &Rung, ladder: &Ladder) -> Vec<usize> {
    let (mut seen, mut shared) = (HashSet::new(), HashSet::new());
    for element in &rung.elements {
        let used = [element.reads(ladder), element.writes(ladder)].concat();
        shared.extend(used.into_iter().filter(|&variable| !seen.insert(variable)));
    }
    let (mut first_sinks, mut sinks) = (vec![NEVER; rung.elements.len()], Vec::new());
    for (at, element) in rung.elements.iter().enumerate().rev() {
        let can_wait = match &element.kind {
            Kind::Coil(..) => false,
            _ => {
                sinks.last() == Some(&first_sinks[at])
                    && !element.writes(ladder).iter().any(|variable| shared.contains(variable))
            }
        };
        if element.is_action() && !can_wait {
            first_sinks[at] = at;
            sinks.push(at);
        }
        for source in element.inputs.iter().filter_map(|wire| wire.source()) {
            first_sinks[source] = first_sinks[source].min(first_sinks[at]);
        }
    }
    sinks.reverse();
    sinks
}

/// For each element, the next one that writes a variable which it reads.
fn next_changes(rung: &Rung, ladder: &Ladder) -> Vec<usize> {
    let (mut changes, mut next_writes) = (vec![NEVER; rung.elements.len()], HashMap::new());
    for (at, element) in rung.elements.iter().enumerate().rev() {
        let next_write = |variable| next_writes.get(&variable).copied();
        changes[at] =
            element.reads(ladder).into_iter().filter_map(next_write).min().unwrap_or(NEVER);
        next_writes.extend(element.writes(ladder).into_iter().map(|variable| (variable, at)));
    }
    changes
}

/// Where later elements find an element's output.
#[derive(Clone, Copy)]
enum Output {
    Wire(Wire),
    Relay(VariableId),
}

struct RungCopy<'a> {
    builder: &'a mut Builder,
    rung: &'a Rung,
    outputs: Vec<Output>,
    /// For each element: how many inputs have yet to take its output.
    uses_left: Vec<usize>,
    /// For each element: the first one after which reading its contacts again could give another answer.
    expiries: Vec<usize>,
    /// The elements whose wires are still needed.
    live: BTreeSet<usize>,
}

impl<'a> RungCopy<'a> {
    fn new(builder: &'a mut Builder, rung: &'a Rung, ladder: &Ladder) -> Self {
        let (uses_left, expiries) = (rung.uses(), next_changes(rung, ladder));
        Self { builder, rung, outputs: Vec::new(), uses_left, expiries, live: BTreeSet::new() }
    }

    /// `part` has the sink, and before it the elements that no earlier sink has needed.
    fn add_sink(&mut self, part: RangeInclusive<usize>) {
        let (first, sink) = part.clone().into_inner();
        let wires = self.rung.elements[part].iter().flat_map(|element| &element.inputs);
        if !wires.filter_map(|wire| wire.source()).any(|source| self.live.contains(&source)) {
            // rulefab runs a wired piece to its end, so no wire may pass a sink of another piece.
            for element in self.live.clone() {
                self.keep(element);
            }
        }
        for element in first..sink {
            let inputs = self.take_inputs(element);
            self.add(element, &inputs);
        }
        let inputs = self.take_inputs(sink);
        for element in self.live.clone() {
            if self.expiries[element] <= sink {
                self.keep(element);
            }
        }
        self.add(sink, &inputs);
        if let Kind::Function { results, .. } | Kind::Block { results, .. } =
            &self.rung.elements[sink].kind
            && results.is_empty()
        {
            self.keep(sink);
        }
    }

    fn take_inputs(&mut self, at: usize) -> Vec<Wire> {
        let element = &self.rung.elements[at];
        let mut inputs = Vec::new();
        self.builder.span = element.span;
        for wire in &element.inputs {
            let Some(source) = wire.source() else {
                inputs.push(Wire::Rail);
                continue;
            };
            self.uses_left[source] -= 1;
            if self.uses_left[source] == 0 {
                self.live.remove(&source);
            }
            inputs.push(match self.outputs[source] {
                Output::Relay(variable) => contact_on_the_rail(self.builder, variable),
                Output::Wire(wire) => {
                    self.expiries[at] = self.expiries[at].min(self.expiries[source]);
                    wire
                }
            });
        }
        inputs
    }

    fn add(&mut self, at: usize, inputs: &[Wire]) {
        let element = &self.rung.elements[at];
        self.builder.span = element.span;
        self.outputs.push(Output::Wire(self.builder.add(element.kind.clone(), inputs)));
        self.builder.note(&element.note);
        if self.uses_left[at] > 0 {
            self.live.insert(at);
        }
    }

    fn keep(&mut self, element: usize) {
        if let Output::Wire(wire) = self.outputs[element] {
            self.outputs[element] = Output::Relay(relay(self.builder, "branch", wire));
        }
        self.live.remove(&element);
    }
}
