//! The page on which a ladder is drawn, its limits, and the tags that say where things are on it.

use super::tag::{Tag, tag};
use crate::layout::is_junction;
use rulefab_lang::ladder::{Kind, Ladder, Sense};
use rulefab_lang::limits::{LARGEST_DRAWING, MOST_DRAWN_ELEMENTS};
use rulefab_lang::{Problem, Span};

/// That of the tag `LD`.
const INDENT: &str = "\n          ";

#[derive(Clone, Copy, PartialEq)]
pub struct Point {
    pub x: usize,
    pub y: usize,
}

#[derive(Clone, Copy)]
pub struct Size {
    pub width: usize,
    pub height: usize,
}

#[derive(Default)]
pub struct Sheet {
    text: String,
    elements: usize,
    ids: usize,
}

impl Sheet {
    /// The first of so many.
    pub fn new_ids(&mut self, count: usize) -> usize {
        self.ids += count;
        self.ids - count + 1
    }

    pub fn add(&mut self, element: &Tag) {
        self.elements += 1;
        self.text.extend([INDENT, "  ", &element.to_line()]);
    }

    /// `span` is the place of what was drawn last.
    pub fn check(&self, span: Span) -> Result<(), Problem> {
        if self.text.len() > LARGEST_DRAWING {
            return Err(too_large(span, &format!("{} MB", LARGEST_DRAWING >> 20)));
        }
        if self.elements > MOST_DRAWN_ELEMENTS { Err(too_many_elements(span)) } else { Ok(()) }
    }

    pub fn finish(self) -> String {
        self.text + INDENT
    }
}

/// Refuses a ladder that cannot fit, before any work is done on it.
pub fn check_room(ladder: &Ladder) -> Result<(), Problem> {
    let mut least = 0;
    for element in ladder.elements().filter(|element| !is_junction(element)) {
        least += match &element.kind {
            Kind::Omron(_) => element.writes(ladder).len(),
            _ => 1,
        };
        if least > MOST_DRAWN_ELEMENTS {
            return Err(too_many_elements(element.span));
        }
    }
    Ok(())
}

fn too_many_elements(span: Span) -> Problem {
    too_large(span, &format!("{MOST_DRAWN_ELEMENTS} elements"))
}

fn too_large(span: Span, limit: &str) -> Problem {
    Problem::new(span, format!("as XML, the ladder up to here takes more than {limit}"))
        .help("that is the limit of `convert`: split the ladder up")
}

fn point(name: &'static str, Point { x, y }: Point) -> Tag {
    tag(name).with("x", x).with("y", y)
}

pub fn pin(name: &'static str, at: Point) -> Tag {
    tag(name).child(point("relPosition", at))
}

pub fn placed(name: &'static str, id: usize, at: Point, Size { width, height }: Size) -> Tag {
    tag(name)
        .with("localId", id)
        .with("width", width)
        .with("height", height)
        .child(point("position", at))
}

pub fn marked(tag: Tag, sense: Sense) -> Tag {
    match sense {
        Sense::Plain => tag,
        Sense::Negated => tag.with("negated", true),
        Sense::Rising => tag.with("edge", "rising"),
        Sense::Falling => tag.with("edge", "falling"),
    }
}

pub fn connection(id: usize, output: Option<&str>, path: &[Point]) -> Tag {
    let mut path = path.to_vec();
    path.dedup();
    tag("connection")
        .with("refLocalId", id)
        .with_some("formalParameter", output)
        .children(path.into_iter().map(|corner| point("position", corner)))
}
