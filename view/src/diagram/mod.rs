//! Boxes and arrows as a layered graph drawing, in columns from left to right.

mod placement;

use std::collections::BTreeSet;

use layout::core::geometry::Point;
use maud::html;
use textwrap::core::display_width;

use placement::Placement;

const LETTERS_IN_A_LINE: usize = 46;
/// A generous width for a letter of 12-pixel text. An East Asian one counts twice.
const LETTER: f64 = 6.6;
const LINE: f64 = 16.0;
const PADDING: f64 = 9.0;
const MARGIN: f64 = 30.0;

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

/// An edge, and the height from which it comes to its box.
#[derive(Clone)]
struct Arrival {
    number: usize,
    from_y: f64,
}

impl Diagram {
    pub fn to_svg(&self, title: &str, note: &str) -> String {
        let placed = Placement::of(self);
        let tips = self.tips(&placed);
        let corners =
            placed.centres.iter().zip(&self.nodes).map(|(at, node)| {
                Point::new(at.x + placed.width / 2.0, at.y + node.height() / 2.0)
            });
        let points = corners.chain(placed.stops.iter().flatten().copied());
        let extent = points.fold(Point::new(LETTER * note.len() as f64, 0.0), |most, point| {
            Point::new(most.x.max(point.x), most.y.max(point.y))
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

    /// Where each edge ends. Arrows into one box arrive side by side, in the order in which they come.
    fn tips(&self, placed: &Placement) -> Vec<Point> {
        let mut tips: Vec<_> = self.edges.iter().map(|edge| placed.centres[edge.to]).collect();
        let mut arrivals = vec![Vec::new(); self.nodes.len()];
        for (number, edge) in self.edges.iter().enumerate().filter(|(_, edge)| edge.from != edge.to)
        {
            let from_y = placed.stops[number].last().map_or(0.0, |stop| stop.y);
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
        let stops = [&placed.stops[number][..], &[to]].concat();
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
