//! Boxes and arrows, in columns from left to right.

use std::collections::{BTreeMap, BTreeSet};

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use maud::html;
use textwrap::core::display_width;

const LETTERS_IN_A_LINE: usize = 46;
/// A generous width for a letter of 12-pixel text. An East Asian one counts twice.
const LETTER: f64 = 6.6;
const LINE: f64 = 16.0;
const PADDING: f64 = 9.0;
const MARGIN: f64 = 30.0;
/// Added to the room that the layout leaves between columns.
const GAP: f64 = 30.0;
/// Untangling more arrows than this takes minutes, and nobody could follow them anyway.
const MOST_EDGES_UNTANGLED: usize = 300;

#[derive(Default)]
pub struct Diagram {
    pub nodes: Vec<Node>,
    pub edges: BTreeSet<Edge>,
}

pub struct Node {
    pub heading: String,
    pub text: String,
    pub fill: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub dashed: bool,
}

impl Node {
    fn lines(&self) -> Vec<String> {
        let options =
            textwrap::Options::new(LETTERS_IN_A_LINE).subsequent_indent("\u{a0}\u{a0}\u{a0}\u{a0}");
        self.text
            .lines()
            .flat_map(|line| textwrap::wrap(line, &options))
            .map(String::from)
            .collect()
    }

    fn width(&self) -> f64 {
        let widest =
            self.lines().iter().chain([&self.heading]).map(|line| display_width(line)).max();
        (LETTER * widest.unwrap_or(0) as f64 + 2.0 * PADDING).round()
    }

    fn height(&self) -> f64 {
        LINE * (self.lines().len() + 1) as f64 + 2.0 * PADDING
    }
}

/// All boxes are equally wide, so an arrow that bends only between columns passes behind none.
struct Placement {
    width: f64,
    centres: Vec<Point>,
    /// For each edge, where it crosses the columns between its ends, from left to right.
    crossings: BTreeMap<usize, Vec<Point>>,
}

/// An edge, and the height from which it comes to its box.
#[derive(Clone)]
struct Arrival {
    number: usize,
    from_y: f64,
}

impl Diagram {
    pub fn to_svg(&self, title: &str, note: &str) -> String {
        let placed = self.place();
        let tips = self.tips(&placed);
        let corners =
            placed.centres.iter().zip(&self.nodes).map(|(at, node)| {
                Point::new(at.x + placed.width / 2.0, at.y + node.height() / 2.0)
            });
        let points = corners.chain(placed.crossings.values().flatten().copied());
        let extent = points.fold(Point::new(LETTER * note.len() as f64, 0.0), |most, it| {
            Point::new(most.x.max(it.x), most.y.max(it.y))
        });
        let (width, height) = ((extent.x + MARGIN).ceil(), (extent.y + MARGIN + 2.0 * LINE).ceil());
        let picture = html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) } font-family="sans-serif" font-size="12" {
                title { (title) }
                marker #head viewBox="0 0 10 10" refX="9" refY="5" markerWidth="7" markerHeight="7" orient="auto" {
                    path d="M0 0L10 5L0 10z" fill="#55606c" {}
                }
                rect width=(width) height=(height) fill="white" {}
                @for (number, edge) in self.edges.iter().enumerate() {
                    path d=(self.arrow(&placed, number, edge, tips[number])) fill="none" stroke="#55606c" stroke-width="1.3"
                        stroke-dasharray=[edge.dashed.then_some("5 4")] marker-end="url(#head)" {}
                }
                @for (node, at) in self.nodes.iter().zip(&placed.centres) {
                    g transform={ "translate(" ((at.x - placed.width / 2.0).round()) " " ((at.y - node.height() / 2.0).round()) ")" } {
                        rect width=(placed.width) height=(node.height()) rx="5" fill=(node.fill) stroke="#55606c" {}
                        text x=(PADDING) y=(PADDING + 12.0) fill="#55606c" font-style="italic" { (node.heading) }
                        @for (row, line) in node.lines().iter().enumerate() {
                            text x=(PADDING) y=(PADDING + 12.0 + LINE * (row + 1) as f64) { (line) }
                        }
                    }
                }
                text x=(MARGIN) y=(height - LINE) fill="#55606c" { (note) }
            }
        };
        picture.into_string() + "\n"
    }

    fn place(&self) -> Placement {
        let width = self.nodes.iter().map(Node::width).fold(0.0, f64::max);
        let mut graph = VisualGraph::new(Orientation::LeftToRight);
        let element = |node: &Node| {
            Element::create(
                ShapeKind::new_box(""),
                StyleAttr::simple(),
                Orientation::TopToBottom,
                Point::new(width + GAP, node.height()),
            )
        };
        let handles: Vec<_> = self.nodes.iter().map(|node| graph.add_node(element(node))).collect();
        for (number, edge) in self.edges.iter().enumerate().filter(|(_, edge)| edge.from != edge.to)
        {
            graph.add_edge(
                Arrow { properties: Some(number.to_string()), ..Arrow::default() },
                handles[edge.from],
                handles[edge.to],
            );
        }
        let mut crossings = Crossings::default();
        if !handles.is_empty() {
            graph.do_it(false, self.edges.len() > MOST_EDGES_UNTANGLED, false, &mut crossings);
        }
        Placement {
            width,
            centres: handles.iter().map(|&handle| graph.pos(handle).center()).collect(),
            crossings: crossings.0,
        }
    }

    /// Where each edge ends. Arrows into one box arrive side by side, in the order in which they come.
    fn tips(&self, placed: &Placement) -> Vec<Point> {
        let mut tips: Vec<_> = self.edges.iter().map(|edge| placed.centres[edge.to]).collect();
        let mut arrivals = vec![Vec::new(); self.nodes.len()];
        for (number, edge) in self.edges.iter().enumerate().filter(|(_, edge)| edge.from != edge.to)
        {
            let from_y = placed.stops(number, edge).last().map_or(0.0, |stop| stop.y);
            arrivals[edge.to].push(Arrival { number, from_y });
        }
        for (node, mut rivals) in self.nodes.iter().zip(arrivals) {
            rivals.sort_by(|one, other| one.from_y.total_cmp(&other.from_y));
            let (height, gaps) = (node.height(), (rivals.len() + 1) as f64);
            for (above, rival) in rivals.iter().enumerate() {
                tips[rival.number].y += height * ((above + 1) as f64 / gaps - 0.5);
            }
        }
        tips
    }

    fn arrow(&self, placed: &Placement, number: usize, edge: &Edge, to: Point) -> String {
        let from = placed.centres[edge.from];
        if edge.from == edge.to {
            return format!(
                "M{:.0} {:.0}c0 -28 -40 -28 -40 0",
                from.x + 20.0,
                from.y - self.nodes[edge.from].height() / 2.0
            );
        }
        let half = if from.x < to.x { placed.width / 2.0 } else { -placed.width / 2.0 };
        let mut path = format!("M{:.0} {:.0}", from.x + half, from.y);
        let stops = [placed.stops(number, edge), vec![to]].concat();
        for pair in stops.windows(2) {
            let (a, b, middle) = (pair[0], pair[1], (pair[0].x + pair[1].x) / 2.0);
            path += &format!(
                "H{:.0}C{middle:.0} {:.0} {middle:.0} {:.0} {:.0} {:.0}",
                a.x + half,
                a.y,
                b.y,
                b.x - half,
                b.y
            );
        }
        path
    }
}

impl Placement {
    /// The box that an edge leaves, and its crossings in the order of travel.
    fn stops(&self, number: usize, edge: &Edge) -> Vec<Point> {
        let (from, to) = (self.centres[edge.from], self.centres[edge.to]);
        let mut heights: Vec<_> =
            self.crossings.get(&number).into_iter().flatten().map(|it| it.y).collect();
        if from.x > to.x {
            heights.reverse();
        }
        let pitch = (to.x - from.x) / (heights.len() + 1) as f64;
        let stops = [from.y].into_iter().chain(heights).enumerate();
        stops.map(|(column, y)| Point::new(from.x + pitch * column as f64, y)).collect()
    }
}

/// Takes the courses of the arrows from the layout, and leaves the rest.
#[derive(Default)]
struct Crossings(BTreeMap<usize, Vec<Point>>);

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
        self.0
            .extend(number.and_then(|number| number.parse().ok()).map(|number| (number, between)));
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
