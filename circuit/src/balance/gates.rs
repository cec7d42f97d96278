//! SOP balancing (Mishchenko and others, 2011). A gate on a longest path is rebuilt as a sum of
//! products over one of its cuts, with the latest leaves nearest to the result. Each round
//! shortens a chain by a factor, so a few rounds leave it logarithmic. Other gates stay as written.

use std::collections::HashMap;
use std::rc::Rc;

use arrayvec::ArrayVec;

use super::cover::{Cover, Literal, cover};
use crate::builder::Builder;
use crate::cut::{Cut, Leaves, VARIABLES, cuts_of_gate};
use crate::delay::{Delays, is_slow};
use crate::graph::{Circuit, Node, Value};
use crate::operation::Operation;
use crate::rewrite::rewrite;

const CUTS_KEPT: usize = 8;
/// More than this is parity or the like, which a sum of products suits badly.
const MOST_LITERALS: usize = 14;

/// One way to build a gate.
#[derive(Clone)]
struct Shape {
    leaves: Leaves,
    cover: Rc<Cover>,
    is_inverted: bool,
    arrival: u32,
}

struct Timed<T> {
    arrival: u32,
    item: T,
}

type Terms<T> = ArrayVec<Timed<T>, MOST_LITERALS>;

struct Balancer<'a> {
    circuit: &'a Circuit,
    delays: Delays,
    /// The earliest that each node can be had.
    arrivals: Vec<u32>,
    cuts: Vec<Vec<Cut>>,
    shapes: Vec<Vec<Shape>>,
    covers: HashMap<u64, Rc<Cover>>,
}

pub(crate) fn balance_gates(circuit: &Circuit, delays: Delays) -> Circuit {
    let (arrivals, cuts, shapes, covers) = Default::default();
    let mut balancer = Balancer { circuit, delays, arrivals, cuts, shapes, covers };
    for node in &circuit.nodes {
        balancer.add(node);
    }
    let chosen = balancer.choose();
    rewrite(circuit, |rewriter, value| {
        let shape = chosen[value.0]?;
        let leaves: Vec<Value> = shape.leaves.iter().map(|&leaf| rewriter.copy_of(leaf)).collect();
        Some(balancer.build(shape, &leaves, rewriter.builder))
    })
}

impl Balancer<'_> {
    /// Two levels of two-input gates fill a table.
    fn gate_delay(&self) -> u32 {
        self.delays.table / 2
    }

    fn delay_as_written(&self, node: &Node) -> u32 {
        match node.operation {
            _ if is_slow(node) => self.delays.cycle * node.width,
            _ if !node.is_gate() => self.delays.of(self.circuit, node),
            Operation::Not => 0,
            Operation::Select => 2 * self.gate_delay(),
            _ => self.gate_delay(),
        }
    }

    fn arrival_as_written(&self, node: &Node) -> u32 {
        let latest = node.operands.iter().map(|operand| self.arrivals[operand.0]).max();
        latest.unwrap_or(0).saturating_add(self.delay_as_written(node))
    }

    fn add(&mut self, node: &Node) {
        let cuts = match node.is_gate() {
            true => cuts_of_gate(node, VARIABLES.len(), |operand| &self.cuts[operand.0]),
            false => Vec::new(),
        };
        let shaped = cuts.into_iter().filter_map(|cut| Some((self.fastest_shape(&cut)?, cut)));
        let mut shaped: Vec<(Shape, Cut)> = shaped.collect();
        shaped.sort_by_key(|(shape, _)| (shape.arrival, shape.leaves.len(), shape.literals()));
        let (shapes, cuts): (Vec<_>, _) = shaped.into_iter().take(CUTS_KEPT).unzip();
        let rebuilt = shapes.first().map_or(u32::MAX, |shape| shape.arrival);
        self.arrivals.push(self.arrival_as_written(node).min(rebuilt));
        self.cuts.push(cuts);
        self.shapes.push(shapes);
    }

    fn fastest_shape(&mut self, cut: &Cut) -> Option<Shape> {
        let shapes = [false, true].map(|is_inverted| {
            let table = if is_inverted { !cut.table } else { cut.table };
            let cover = self.covers.entry(table).or_insert_with(|| cover(table).into()).clone();
            let shape = Shape { leaves: cut.leaves.clone(), cover, is_inverted, arrival: 0 };
            (shape.literals() <= MOST_LITERALS).then(|| {
                let tree = self.tree(&shape, &mut (), |_, _| (), |_, _, _, _| ());
                Shape { arrival: tree.map_or(0, |tree| tree.arrival), ..shape }
            })
        });
        shapes.into_iter().flatten().min_by_key(|shape| (shape.arrival, shape.literals()))
    }

    /// From the sinks backwards, the smallest shape that is in time. `None` is as written.
    fn choose(&self) -> Vec<Option<&Shape>> {
        let circuit = self.circuit;
        let deadline = circuit.sinks().map(|sink| self.arrivals[sink.0]).max().unwrap_or(0);
        let mut required = vec![deadline; circuit.nodes.len()];
        let mut chosen = vec![None; circuit.nodes.len()];
        for value in circuit.values().rev() {
            let (node, due) = (circuit.node(value), required[value.0]);
            let mut require = |leaf: Value, delay: u32| {
                required[leaf.0] = required[leaf.0].min(due.saturating_sub(delay));
            };
            let in_time = self.shapes[value.0].iter().filter(|shape| shape.arrival <= due);
            let shape = in_time.min_by_key(|shape| shape.literals());
            chosen[value.0] = shape.filter(|_| self.arrival_as_written(node) > due);
            if let Some(shape) = chosen[value.0] {
                for (leaf, depth) in self.depths(shape) {
                    require(leaf, depth * self.gate_delay());
                }
            } else {
                for &operand in &node.operands {
                    require(operand, self.delay_as_written(node));
                }
            }
        }
        chosen
    }

    /// The gates between each use of a leaf and the result.
    fn depths(&self, shape: &Shape) -> Vec<(Value, u32)> {
        let leaf = |_: &mut (), literal: Literal| vec![(shape.leaves[literal.variable], 0)];
        let tree = self.tree(shape, &mut (), leaf, |_, _, a, b| {
            a.into_iter().chain(b).map(|(leaf, depth)| (leaf, depth + 1)).collect()
        });
        tree.map_or(Vec::new(), |tree| tree.item)
    }

    fn build(&self, shape: &Shape, leaves: &[Value], builder: &mut Builder) -> Value {
        let leaf = |builder: &mut Builder, Literal { variable, is_inverted }| match is_inverted {
            true => builder.not(leaves[variable]),
            false => leaves[variable],
        };
        let sum = match self.tree(shape, builder, leaf, Builder::binary) {
            Some(tree) => tree.item,
            None => builder.bit(!shape.cover.is_empty()),
        };
        if shape.is_inverted { builder.not(sum) } else { sum }
    }

    /// Folds the shape's tree of two-input gates. `None` if the function is constant.
    fn tree<Context, T>(
        &self,
        shape: &Shape,
        context: &mut Context,
        leaf: impl Fn(&mut Context, Literal) -> T,
        join: impl Fn(&mut Context, Operation, T, T) -> T,
    ) -> Option<Timed<T>> {
        let mut products = Terms::new();
        for product in shape.cover.iter() {
            let literals = product.iter().map(|&literal| Timed {
                arrival: self.arrivals[shape.leaves[literal.variable].0],
                item: leaf(context, literal),
            });
            let literals = literals.collect();
            products.push(self.huffman(literals, |a, b| join(context, Operation::And, a, b))?);
        }
        self.huffman(products, |a, b| join(context, Operation::Or, a, b))
    }

    /// Joins the two earliest until one is left.
    fn huffman<T>(&self, mut terms: Terms<T>, mut join: impl FnMut(T, T) -> T) -> Option<Timed<T>> {
        while terms.len() > 1 {
            terms.sort_by_key(|term| term.arrival);
            let (first, second) = (terms.remove(0), terms.remove(0));
            let arrival = second.arrival.saturating_add(self.gate_delay());
            terms.push(Timed { arrival, item: join(first.item, second.item) });
        }
        terms.pop()
    }
}

impl Shape {
    fn literals(&self) -> usize {
        self.cover.iter().map(Vec::len).sum()
    }
}
