//! The elements of a ladder body, their wires, and the order in which they run.

use std::collections::{BTreeMap, HashMap, HashSet};

use petgraph::unionfind::UnionFind;
use roxmltree::Node;

use super::document::Xml;
use crate::Problem;

/// An output of an element.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Output<'a> {
    /// By its number in the file.
    pub element: usize,
    /// Empty unless the element is a block.
    pub pin: &'a str,
}

pub struct Body<'a> {
    pub nodes: Vec<Node<'a, 'a>>,
    by_id: HashMap<&'a str, usize>,
}

impl<'a> Body<'a> {
    pub fn new(body: Node<'a, 'a>) -> Self {
        let nodes: Vec<_> = body.children().filter(|node| node.has_attribute("localId")).collect();
        let ids = nodes
            .iter()
            .enumerate()
            .filter_map(|(at, node)| Some((node.attribute("localId")?.trim(), at)));
        Self { by_id: ids.collect(), nodes }
    }

    /// The other end of a continuation.
    pub fn connector(&self, node: Node) -> Option<Node<'a, 'a>> {
        let name = node.attribute("name").filter(|_| node.name() == "continuation")?;
        self.nodes
            .iter()
            .copied()
            .find(|other| other.name() == "connector" && other.attribute("name") == Some(name))
    }

    /// The elements that a wire names by a number which a later one has too.
    pub fn ambiguities(&self) -> Vec<Problem> {
        let wires = self
            .nodes
            .iter()
            .flat_map(Node::descendants)
            .filter_map(|node| node.attribute("refLocalId"));
        let named: HashSet<_> = wires.map(str::trim).collect();
        let problems = self.nodes.iter().enumerate().filter_map(|(at, node)| {
            let id = node.attribute("localId")?.trim();
            (self.by_id[id] != at && named.contains(id)).then(|| {
                Problem::new(node.span(), format!("another element has the localId {id} too"))
            })
        });
        problems.collect()
    }

    /// What is wired to the `connectionPointIn` of an element or a pin. A wire from nothing is none.
    pub fn sources(&self, holder: Node<'a, 'a>) -> Vec<Output<'a>> {
        let holder = self.connector(holder).unwrap_or(holder);
        let wires = holder.all("connectionPointIn").flat_map(|point| point.all("connection"));
        let source = |wire: Node<'a, 'a>| {
            let element = *self.by_id.get(wire.attribute("refLocalId")?.trim())?;
            let is_block = self.nodes[element].name() == "block";
            let pin = wire.attribute("formalParameter").filter(|_| is_block).unwrap_or_default();
            Some(Output { element, pin })
        };
        wires.filter_map(source).collect()
    }

    /// The elements that are wired to its inputs, but not the rail.
    fn upstream(&self, element: usize) -> Vec<usize> {
        let node = self.nodes[element];
        let holders = [node]
            .into_iter()
            .chain(pins(node, "inputVariables"))
            .chain(pins(node, "inOutVariables"));
        let sources = holders.flat_map(|holder| self.sources(holder)).map(|source| source.element);
        sources.filter(|&source| self.nodes[source].name() != "leftPowerRail").collect()
    }

    pub fn is_wired(&self, element: usize) -> bool {
        let node = self.nodes[element];
        let has_input = |holder: Node<'a, 'a>| {
            !self.sources(holder).is_empty() || expression(holder, "connectionPointIn").is_some()
        };
        has_input(node)
            || pins(node, "inputVariables").chain(pins(node, "inOutVariables")).any(has_input)
    }

    /// From the top, then from the left, then by the order of the file.
    fn position(&self, element: usize) -> (i64, i64, usize) {
        let along = |axis| {
            let text =
                self.nodes[element].child("position").and_then(|position| position.attribute(axis));
            (text.and_then(|text| text.trim().parse::<f64>().ok()).unwrap_or(0.0) * 1000.0) as i64
        };
        (along("y"), along("x"), element)
    }

    /// When it runs within its rung, if it does anything by itself.
    fn turn(&self, element: usize) -> Option<usize> {
        let node = self.nodes[element];
        let writes = || {
            pins(node, "outputVariables").any(|pin| expression(pin, "connectionPointOut").is_some())
        };
        match node.name() {
            "label" => Some(0),
            _ if !self.is_wired(element) => None,
            "coil" | "outVariable" | "inOutVariable" => Some(1),
            "block" if writes() => Some(1),
            "block" if node.attribute("instanceName").is_some_and(|name| !name.is_empty()) => {
                Some(2)
            }
            "jump" | "return" => Some(3),
            "vendorElement" | "actionBlock" => Some(1),
            _ => None,
        }
    }

    fn execution_order(&self, element: usize) -> Option<u64> {
        self.nodes[element]
            .attribute("executionOrderId")?
            .trim()
            .parse()
            .ok()
            .filter(|&number| number > 0)
    }

    /// The elements that run, each after those that it depends on, and the comments among them.
    pub fn order(&self) -> Vec<usize> {
        let mut is_seen = vec![false; self.nodes.len()];
        let mut order = Vec::new();
        for root in self.roots() {
            let mut waiting = vec![(root, false)];
            while let Some((element, is_ready)) = waiting.pop() {
                if is_ready {
                    order.push(element);
                } else if !std::mem::replace(&mut is_seen[element], true) {
                    waiting.push((element, true));
                    waiting.extend(
                        self.upstream(element).into_iter().rev().map(|source| (source, false)),
                    );
                }
            }
        }
        order
    }

    /// The elements that act, and the comments before them, in order. Union-find gathers the rungs.
    fn roots(&self) -> Vec<usize> {
        let elements = || 0..self.nodes.len();
        let mut rungs = UnionFind::new(self.nodes.len());
        for element in elements().filter(|&element| self.nodes[element].name() != "rightPowerRail")
        {
            for source in self.upstream(element) {
                rungs.union(element, source);
            }
        }
        let mut tops = HashMap::new();
        for element in elements() {
            let top = tops.entry(rungs.find(element)).or_insert(self.position(element));
            *top = self.position(element).min(*top);
        }
        let top = |element| tops[&rungs.find(element)];

        let is_numbered = elements().all(|element| {
            self.turn(element).is_none_or(|turn| turn == 2)
                || self.execution_order(element).is_some()
        });
        let number = |element| self.execution_order(element).filter(|_| is_numbered);
        let mut roots: Vec<_> = elements()
            .filter(|&element| {
                self.turn(element).is_some() || number(element).is_some() && self.is_wired(element)
            })
            .collect();
        roots.sort_by_cached_key(|&element| {
            (
                number(element).unwrap_or(u64::MAX),
                top(element),
                self.turn(element),
                self.position(element),
            )
        });

        let mut comments = BTreeMap::<_, Vec<_>>::new();
        let firsts: BTreeMap<_, _> = roots.iter().rev().map(|&root| (top(root), root)).collect();
        for comment in elements()
            .filter(|&element| is_comment(self.nodes[element]) && self.turn(element).is_none())
        {
            let (y, x, _) = self.position(comment);
            let (mut nearest, mut least) = (None, u64::MAX);
            for ((top, left, _), &root) in firsts.range(self.position(comment)..) {
                let distance = top.abs_diff(y).saturating_add(left.abs_diff(x));
                if distance < least {
                    (nearest, least) = (Some(root), distance);
                } else if top.abs_diff(y) >= least {
                    break;
                }
            }
            if let Some(root) = nearest {
                comments.entry(root).or_default().push(comment);
            }
        }
        roots
            .into_iter()
            .flat_map(|root| comments.remove(&root).into_iter().flatten().chain([root]))
            .collect()
    }
}

/// CODESYS keeps the title of a rung in an element of its own.
fn is_comment(node: Node) -> bool {
    matches!(node.name(), "comment" | "vendorElement")
}

pub fn pins<'a>(block: Node<'a, 'a>, list: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    block.all(list).flat_map(|list| list.all("variable"))
}

/// A variable or a literal that is written at a pin, in the place of a wire.
pub fn expression(pin: Node, point: &str) -> Option<String> {
    Some(pin.child(point)?.child("expression")?.content()).filter(|text| !text.is_empty())
}
