//! The body of a PLCopen ladder: its elements with their places and wires.
//!
//! No element has an `executionOrderId`. OpenPLC and Beremiz run numbered boxes before all coils.

use std::collections::BTreeSet;

use super::conversions::Conversions;
use super::sheet::{Point, Sheet, Size, connection, marked, pin, placed};
use super::tag::{Tag, documentation, paragraph, tag};
use crate::layout::{Layout, is_junction};
use rulefab_lang::Problem;
use rulefab_lang::ladder::{Coil, Element, Kind, Ladder, Rung};

const MARGIN: usize = 40;
const RAIL: usize = 10;
pub const ROW: usize = 60;
/// A column has room for a block with a variable on each side, and a wide one for conversions too.
const COLUMN: usize = 400;
const WIDE_COLUMN: usize = 640;
const NARROW_COLUMN: usize = 140;
const CONTACT: Size = Size { width: 30, height: 20 };
pub const BLOCK: usize = 100;
pub const GAP: usize = 20;

/// An element on each line.
pub fn body(ladder: &Ladder) -> Result<String, Problem> {
    let mut sheet = Sheet::default();
    let mut top = MARGIN;
    for rung in &ladder.rungs {
        if !rung.comment.is_empty() {
            let size = Size { width: 2 * COLUMN, height: GAP * (1 + rung.comment.lines().count()) };
            let comment = placed("comment", sheet.new_ids(1), Point { x: MARGIN, y: top }, size);
            sheet.add(&comment.child(paragraph("content", &rung.comment)));
            top += size.height;
        }
        top = Drawing::new(&mut sheet, top, ladder, rung).draw()?;
    }
    Ok(sheet.finish())
}

pub struct Drawing<'a> {
    pub sheet: &'a mut Sheet,
    top: usize,
    pub ladder: &'a Ladder,
    pub elements: &'a [Element],
    pub layout: Layout,
    /// The x of each gutter.
    gutters: Vec<usize>,
    /// Those of the elements follow it.
    rail_id: usize,
}

impl<'a> Drawing<'a> {
    fn new(sheet: &'a mut Sheet, top: usize, ladder: &'a Ladder, rung: &'a Rung) -> Self {
        let layout = Layout::of(rung, ladder);
        let elements = &rung.elements[..];
        let mut gutters = vec![NARROW_COLUMN; layout.columns + 1];
        for (element, place) in elements.iter().zip(&layout.places) {
            if matches!(element.kind, Kind::Function { .. } | Kind::Block { .. }) {
                let converts = Conversions::of(element, ladder).are_needed();
                let width = if converts { WIDE_COLUMN } else { COLUMN };
                gutters[place.gutter] = gutters[place.gutter].max(width);
            }
        }
        gutters[0] = MARGIN + RAIL;
        for at in 1..gutters.len() {
            gutters[at] += gutters[at - 1];
        }
        let rail_id = sheet.new_ids(1 + elements.len());
        Self { sheet, top, ladder, elements, layout, gutters, rail_id }
    }

    pub fn y(&self, row: usize) -> usize {
        self.top + ROW * (row + 1)
    }

    pub fn id(&self, element: usize) -> usize {
        self.rail_id + 1 + element
    }

    fn width(&self, element: usize) -> usize {
        match self.elements[element].kind {
            Kind::Contact(..) | Kind::Coil(..) => CONTACT.width,
            _ => BLOCK,
        }
    }

    pub fn left(&self, element: usize) -> usize {
        let column = self.layout.places[element].column;
        (self.gutters[column] + self.gutters[column + 1] - self.width(element)) / 20 * 10
    }

    /// Gives the top of the next rung.
    fn draw(mut self) -> Result<usize, Problem> {
        let top = self.y(0) - GAP;
        let rail_size = Size { width: RAIL, height: ROW * (self.layout.rows - 1) + 2 * GAP };
        let outputs = (0..self.layout.rows).map(|row| {
            pin("connectionPointOut", Point { x: RAIL, y: GAP + ROW * row })
                .with("formalParameter", "")
        });
        self.sheet.add(
            &placed("leftPowerRail", self.rail_id, Point { x: MARGIN, y: top }, rail_size)
                .children(outputs),
        );
        for (at, element) in
            self.elements.iter().enumerate().filter(|(_, element)| !is_junction(element))
        {
            self.element(at);
            self.sheet.check(element.span)?;
        }

        let right = self.gutters[self.layout.columns];
        let coils =
            (0..self.elements.len()).filter(|&at| matches!(self.elements[at].kind, Kind::Coil(..)));
        let inputs = coils.map(|coil| {
            let y = self.y(self.layout.places[coil].row);
            let path = [right, self.left(coil) + CONTACT.width].map(|x| Point { x, y });
            let wire = connection(self.id(coil), None, &path);
            pin("connectionPointIn", Point { x: 0, y: y - top }).child(wire)
        });
        let inputs: Vec<_> = inputs.collect();
        let rail =
            placed("rightPowerRail", self.sheet.new_ids(1), Point { x: right, y: top }, rail_size);
        self.sheet.add(&rail.children(inputs));
        Ok(self.y(self.layout.rows))
    }

    /// PLCopen has no junctions: a pin lists every element whose wire reaches it.
    pub fn input(&self, element: usize, shown: usize, corner: Point) -> Tag {
        let (input, row) = self.layout.places[element].pins[shown];
        let start = Point { x: corner.x, y: self.y(row) };
        let mut waiting = vec![(self.elements[element].inputs[input], vec![start])];
        let (mut wires, mut seen) = (Vec::new(), BTreeSet::new());
        while let Some((wire, mut path)) = waiting.pop() {
            let y = path[path.len() - 1].y;
            match wire.source() {
                _ if !seen.insert(wire) => {}
                None => wires.push(connection(
                    self.rail_id,
                    None,
                    &[path, vec![Point { x: MARGIN + RAIL, y }]].concat(),
                )),
                Some(source) => {
                    let feeder = &self.elements[source];
                    let place = &self.layout.places[source];
                    let x = self.gutters[place.gutter] + RAIL * place.lane;
                    let down_to = |row| vec![Point { x, y }, Point { x, y: self.y(row) }];
                    if is_junction(feeder) {
                        waiting.extend(place.pins.iter().rev().map(|&(input, row)| {
                            (feeder.inputs[input], [path.clone(), down_to(row)].concat())
                        }));
                        continue;
                    }
                    if y != self.y(place.row) {
                        path.extend(down_to(place.row));
                    }
                    let right = self.left(source) + self.width(source);
                    let output = self.output(source);
                    let y = self.y(place.row);
                    let end = output.map_or(y, |pin| pin.y);
                    if end != y {
                        let x = right + GAP / 2;
                        path.extend([Point { x, y }, Point { x, y: end }]);
                    }
                    path.push(Point { x: right, y: end });
                    wires.push(connection(self.id(source), output.map(|pin| pin.name), &path));
                }
            }
        }
        pin("connectionPointIn", Point { x: 0, y: start.y - corner.y }).children(wires)
    }

    fn element(&mut self, at: usize) {
        let element = &self.elements[at];
        let y = self.y(self.layout.places[at].row) - CONTACT.height / 2;
        let corner = Point { x: self.left(at), y };
        let named = |name, variable: &str| {
            placed(name, self.id(at), corner, CONTACT)
                .child(self.input(at, 0, corner))
                .child(pin("connectionPointOut", Point { x: CONTACT.width, y: CONTACT.height / 2 }))
                .child(tag("variable").text(variable))
        };
        let drawn = match &element.kind {
            Kind::Contact(operand, sense) => {
                marked(named("contact", &operand.text(self.ladder)), *sense)
            }
            Kind::Coil(variable, coil) => {
                let drawn = named("coil", &self.ladder.variables[*variable].name);
                match coil {
                    Coil::Follow(sense) => marked(drawn, *sense),
                    Coil::Set => drawn.with("storage", "set"),
                    Coil::Reset => drawn.with("storage", "reset"),
                }
            }
            _ => return self.block(at),
        };
        self.sheet.add(&drawn.children(documentation(&element.note)));
    }
}
