//! Where the boxes of a diagram stand, and which way its arrows go.

use std::collections::BTreeMap;

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use petgraph::graph::DiGraph;
use petgraph::visit::DfsPostOrder;

use super::{Diagram, Edge, MARGIN, Node};

/// Added to the room that the layout leaves between columns.
const GAP: f64 = 30.0;
/// Between the lanes that long arrows take above stacked boxes.
const LANE: f64 = 5.0;
/// Untangling more arrows than this takes minutes, and nobody could follow them anyway.
/// An arrow counts once for each column that it reaches.
const MOST_ARROWS_UNTANGLED: usize = 400;

/// All boxes are equally wide, so an arrow that bends only between columns passes behind none.
pub struct Placement {
    pub width: f64,
    pub centres: Vec<Point>,
    /// For each edge, the box that it leaves and then the places that it passes.
    pub stops: Vec<Vec<Point>>,
}

/// An edge between two boxes, taken from left to right whichever way it points.
struct OrientedEdge {
    number: usize,
    left: usize,
    right: usize,
}

impl Placement {
    pub fn of(diagram: &Diagram) -> Self {
        let width = diagram.nodes.iter().map(Node::width).fold(0.0, f64::max);
        let oriented_edges = orient_from_left_to_right(diagram);
        let mut columns = vec![0; diagram.nodes.len()];
        for edge in &oriented_edges {
            columns[edge.right] = columns[edge.right].max(columns[edge.left] + 1);
        }
        let arrows: usize =
            oriented_edges.iter().map(|edge| columns[edge.right] - columns[edge.left]).sum();
        if (1..=MOST_ARROWS_UNTANGLED).contains(&arrows.max(diagram.nodes.len())) {
            Self::untangled(diagram, width, &oriented_edges)
        } else {
            Self::stacked(diagram, width, &columns)
        }
    }

    fn untangled(diagram: &Diagram, width: f64, oriented_edges: &[OrientedEdge]) -> Self {
        let mut graph = VisualGraph::new(Orientation::LeftToRight);
        // Its search for cycles tries every path. In the order of `oriented_edges` it has none to try.
        graph.dag.set_validate(false);
        let element = |node: &Node| {
            Element::create(
                ShapeKind::new_box(""),
                StyleAttr::simple(),
                Orientation::TopToBottom,
                Point::new(width + GAP, node.height()),
            )
        };
        let handles: Vec<_> =
            diagram.nodes.iter().map(|node| graph.add_node(element(node))).collect();
        for edge in oriented_edges {
            let arrow = Arrow { properties: Some(edge.number.to_string()), ..Arrow::default() };
            graph.add_edge(arrow, handles[edge.left], handles[edge.right]);
        }
        let mut crossings = Crossings::default();
        graph.do_it(false, false, false, &mut crossings);
        let centres: Vec<_> = handles.iter().map(|&handle| graph.pos(handle).center()).collect();
        let stops =
            diagram.edges.iter().enumerate().map(|(number, edge)| {
                crossings.stops(number, centres[edge.from], centres[edge.to])
            });
        Self { width, stops: stops.collect(), centres }
    }

    /// Each column from the top. The long arrows of a box share a lane above all boxes.
    fn stacked(diagram: &Diagram, width: f64, columns: &[usize]) -> Self {
        let is_long = |edge: &Edge| columns[edge.from].abs_diff(columns[edge.to]) > 1;
        let mut lanes = BTreeMap::new();
        let mut top = MARGIN;
        for edge in diagram.edges.iter().filter(|edge| is_long(edge)) {
            lanes.entry(edge.from).or_insert_with(|| {
                top += LANE;
                top
            });
        }
        let pitch = width + 3.0 * GAP;
        let mut bottoms = vec![top; columns.len()];
        let centre = |(node, &column): (&Node, &usize)| {
            bottoms[column] += GAP + node.height();
            let x = MARGIN + width / 2.0 + pitch * column as f64;
            Point::new(x, bottoms[column] - node.height() / 2.0)
        };
        let centres: Vec<_> = diagram.nodes.iter().zip(columns).map(centre).collect();
        let stops = diagram.edges.iter().map(|edge| {
            let (from, to) = (centres[edge.from], centres[edge.to]);
            if !is_long(edge) {
                return vec![from];
            }
            let stride = pitch.copysign(to.x - from.x);
            let lane = lanes[&edge.from];
            let mut stops = vec![from, Point::new(from.x + stride, lane)];
            let passes_several = columns[edge.from].abs_diff(columns[edge.to]) > 2;
            if passes_several {
                stops.push(Point::new(to.x - stride, lane));
            }
            stops
        });
        Self { width, stops: stops.collect(), centres }
    }
}

/// The boxes are in reverse postorder, so only an edge that closes a cycle points to the left.
/// All edges into a box come before those out of it.
fn orient_from_left_to_right(diagram: &Diagram) -> Vec<OrientedEdge> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = diagram.nodes.iter().map(|_| graph.add_node(())).collect();
    graph.extend_with_edges(diagram.edges.iter().map(|edge| (nodes[edge.from], nodes[edge.to])));
    let mut search = DfsPostOrder::empty(&graph);
    let mut postorder = Vec::new();
    for &root in &nodes {
        search.move_to(root);
        postorder.extend(std::iter::from_fn(|| search.next(&graph)));
    }
    let mut places = vec![0; nodes.len()];
    for (place, node) in postorder.iter().rev().enumerate() {
        places[node.index()] = place;
    }
    let orient = |(number, &Edge { from, to, .. })| {
        let (left, right) = if places[from] < places[to] { (from, to) } else { (to, from) };
        (from != to).then_some(OrientedEdge { number, left, right })
    };
    let mut oriented_edges: Vec<_> = diagram.edges.iter().enumerate().filter_map(orient).collect();
    oriented_edges.sort_by_key(|edge| places[edge.left]);
    oriented_edges
}

/// For each edge, where the layout has it cross the columns between its ends, from left to right.
#[derive(Default)]
struct Crossings {
    by_edge: BTreeMap<usize, Vec<Point>>,
}

impl Crossings {
    fn stops(&self, number: usize, from: Point, to: Point) -> Vec<Point> {
        let mut heights: Vec<_> =
            self.by_edge.get(&number).into_iter().flatten().map(|point| point.y).collect();
        if from.x > to.x {
            heights.reverse();
        }
        let pitch = (to.x - from.x) / (heights.len() + 1) as f64;
        let stops = [from.y].into_iter().chain(heights).enumerate();
        stops.map(|(column, y)| Point::new(from.x + pitch * column as f64, y)).collect()
    }
}

/// Takes the courses of the arrows, and leaves the rest.
impl RenderBackend for Crossings {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        _: (bool, bool),
        _: &StyleAttr,
        number: Option<String>,
        _: &str,
    ) {
        let between = path[1..path.len() - 1].iter().map(|(_control, point)| *point).collect();
        if let Some(number) = number.and_then(|number| number.parse().ok()) {
            self.by_edge.insert(number, between);
        }
    }

    fn draw_rect(
        &mut self,
        _: Point,
        _: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
    }

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
