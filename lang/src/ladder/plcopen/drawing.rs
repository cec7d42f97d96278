//! The body of a PLCopen ladder: its elements with their places, wires and order of execution.

use std::collections::BTreeSet;

use super::tag::{Tag, documentation, paragraph, tag};
use crate::ladder::layout::{Layout, NUMBERS_IN_A_ROW, is_junction};
use crate::ladder::{Call, Coil, Element, Kind, Ladder, Rung, Sense};

const MARGIN: usize = 40;
const RAIL: usize = 10;
const ROW: usize = 60;
const NUMBER: usize = ROW / NUMBERS_IN_A_ROW;
/// A column has room for a block with a variable on each side.
const COLUMN: usize = 400;
const NARROW_COLUMN: usize = 140;
const CONTACT: (usize, usize) = (30, 20);
const BLOCK: usize = 100;
const VARIABLE: usize = 110;
const GAP: usize = 20;
/// From the top of a block to its first pin.
const HEADING: usize = 30;

type Point = (usize, usize);

fn point(name: &'static str, (x, y): Point) -> Tag {
    tag(name).with("x", x).with("y", y)
}

fn pin(name: &'static str, at: Point) -> Tag {
    tag(name).child(point("relPosition", at))
}

fn placed(name: &'static str, id: usize, at: Point, (width, height): Point) -> Tag {
    tag(name)
        .with("localId", id)
        .with("width", width)
        .with("height", height)
        .child(point("position", at))
}

fn marked(tag: Tag, sense: Sense) -> Tag {
    match sense {
        Sense::Plain => tag,
        Sense::Negated => tag.with("negated", true),
        Sense::Rising => tag.with("edge", "rising"),
        Sense::Falling => tag.with("edge", "falling"),
    }
}

fn connection(id: usize, output: Option<&str>, path: &[Point]) -> Tag {
    let mut path = path.to_vec();
    path.dedup();
    tag("connection")
        .with("refLocalId", id)
        .with_some("formalParameter", output)
        .children(path.into_iter().map(|it| point("position", it)))
}

#[derive(Default)]
struct Sheet {
    tags: Vec<Tag>,
    ids: usize,
    /// Rungs that only numbers join would otherwise run in the order of their places.
    executed: usize,
    top: usize,
}

pub fn elements(ladder: &Ladder) -> Vec<Tag> {
    let mut sheet = Sheet { top: MARGIN, ..Sheet::default() };
    for rung in &ladder.rungs {
        if !rung.comment.is_empty() {
            let size = (2 * COLUMN, GAP * (1 + rung.comment.lines().count()));
            let comment = placed("comment", sheet.new_ids(1), (MARGIN, sheet.top), size);
            sheet.tags.push(comment.child(paragraph("content", &rung.comment)));
            sheet.top += size.1;
        }
        Drawing::new(&mut sheet, ladder, rung).draw();
    }
    sheet.tags
}

impl Sheet {
    /// The first of so many.
    fn new_ids(&mut self, count: usize) -> usize {
        self.ids += count;
        self.ids - count + 1
    }

    fn next_in_order(&mut self) -> usize {
        self.executed += 1;
        self.executed
    }
}

struct Drawing<'a> {
    sheet: &'a mut Sheet,
    ladder: &'a Ladder,
    elements: &'a [Element],
    layout: Layout,
    /// The x of each gutter.
    gutters: Vec<usize>,
    /// Those of the elements follow it.
    rail_id: usize,
}

impl<'a> Drawing<'a> {
    fn new(sheet: &'a mut Sheet, ladder: &'a Ladder, rung: &'a Rung) -> Self {
        let (layout, elements) = (Layout::of(rung, ladder), &rung.elements[..]);
        let mut gutters = vec![NARROW_COLUMN; layout.columns + 1];
        for (element, place) in elements.iter().zip(&layout.places) {
            if matches!(element.kind, Kind::Function { .. } | Kind::Block { .. }) {
                gutters[place.gutter] = COLUMN;
            }
        }
        gutters[0] = MARGIN + RAIL;
        (1..gutters.len()).for_each(|at| gutters[at] += gutters[at - 1]);
        Self {
            rail_id: sheet.new_ids(1 + elements.len()),
            sheet,
            ladder,
            elements,
            layout,
            gutters,
        }
    }

    fn y(&self, row: usize) -> usize {
        self.sheet.top + ROW * (row + 1)
    }

    fn id(&self, element: usize) -> usize {
        self.rail_id + 1 + element
    }

    fn width(&self, element: usize) -> usize {
        match self.elements[element].kind {
            Kind::Contact(..) | Kind::Coil(..) => CONTACT.0,
            _ => BLOCK,
        }
    }

    fn left(&self, element: usize) -> usize {
        let column = self.layout.places[element].column;
        (self.gutters[column] + self.gutters[column + 1] - self.width(element)) / 20 * 10
    }

    fn draw(mut self) {
        let (top, height) = (self.y(0) - GAP, ROW * (self.layout.rows - 1) + 2 * GAP);
        let outputs = (0..self.layout.rows).map(|row| {
            pin("connectionPointOut", (RAIL, GAP + ROW * row)).with("formalParameter", "")
        });
        self.sheet.tags.push(
            placed("leftPowerRail", self.rail_id, (MARGIN, top), (RAIL, height)).children(outputs),
        );
        (0..self.elements.len()).for_each(|element| self.element(element));

        let right = self.gutters[self.layout.columns];
        let coils =
            (0..self.elements.len()).filter(|&it| matches!(self.elements[it].kind, Kind::Coil(..)));
        let inputs = coils.map(|coil| {
            let y = self.y(self.layout.places[coil].row);
            let wire =
                connection(self.id(coil), None, &[(right, y), (self.left(coil) + CONTACT.0, y)]);
            pin("connectionPointIn", (0, y - top)).child(wire)
        });
        let inputs: Vec<_> = inputs.collect();
        let rail = placed("rightPowerRail", self.sheet.new_ids(1), (right, top), (RAIL, height));
        self.sheet.tags.push(rail.children(inputs));
        self.sheet.top = self.y(self.layout.rows);
    }

    /// PLCopen has no junctions: a pin lists every element whose wire reaches it.
    fn input(&self, element: usize, shown: usize, corner: Point) -> Tag {
        let (input, row) = self.layout.places[element].pins[shown];
        let mut waiting =
            vec![(self.elements[element].inputs[input], vec![(corner.0, self.y(row))])];
        let (mut wires, mut seen) = (Vec::new(), BTreeSet::new());
        while let Some((wire, mut path)) = waiting.pop() {
            let y = path[path.len() - 1].1;
            match wire.source() {
                _ if !seen.insert(wire) => {}
                None => wires.push(connection(
                    self.rail_id,
                    None,
                    &[path, vec![(MARGIN + RAIL, y)]].concat(),
                )),
                Some(source) => {
                    let (own, place) = (&self.elements[source], &self.layout.places[source]);
                    let x = self.gutters[place.gutter] + RAIL * place.lane;
                    let down_to = |row| vec![(x, y), (x, self.y(row))];
                    if is_junction(own) {
                        waiting.extend(place.pins.iter().rev().map(|&(input, row)| {
                            (own.inputs[input], [path.clone(), down_to(row)].concat())
                        }));
                        continue;
                    }
                    path.extend(if y == self.y(place.row) {
                        Vec::new()
                    } else {
                        down_to(place.row)
                    });
                    path.push((self.left(source) + self.width(source), self.y(place.row)));
                    wires.push(connection(
                        self.id(source),
                        Call::of(own, self.ladder).map(|it| it.levels[0]),
                        &path,
                    ));
                }
            }
        }
        pin("connectionPointIn", (0, self.y(row) - corner.1)).children(wires)
    }

    fn element(&mut self, at: usize) {
        let element = &self.elements[at];
        if is_junction(element) {
            return;
        }
        let order = element.is_action().then(|| self.sheet.next_in_order());
        let corner = (self.left(at), self.y(self.layout.places[at].row) - CONTACT.1 / 2);
        let small = |name| placed(name, self.id(at), corner, (self.width(at), CONTACT.1));
        let named = |name, variable: &str| {
            let output = pin("connectionPointOut", (CONTACT.0, CONTACT.1 / 2));
            small(name)
                .child(self.input(at, 0, corner))
                .child(output)
                .child(tag("variable").text(variable))
        };
        let mut results = Vec::new();
        let own = match &element.kind {
            Kind::Contact(operand, sense) => {
                marked(named("contact", &operand.text(self.ladder)), *sense)
            }
            Kind::Coil(variable, coil) => {
                let own = named("coil", &self.ladder.variables[*variable].name);
                match coil {
                    Coil::Follow(sense) => marked(own, *sense),
                    Coil::Set => own.with("storage", "set"),
                    Coil::Reset => own.with("storage", "reset"),
                }
            }
            Kind::Label(label) => small("label").with("label", format!("label{label}")),
            Kind::Jump { label, .. } => small("jump")
                .with("label", format!("label{label}"))
                .child(self.input(at, 0, corner)),
            _ => self.block(at, &mut results),
        };
        self.sheet
            .tags
            .push(own.with_some("executionOrderId", order).children(documentation(&element.note)));
        self.sheet.tags.extend(results);
    }

    /// The variables that take its result go to `after`.
    fn block(&mut self, at: usize, after: &mut Vec<Tag>) -> Tag {
        let call = Call::of(&self.elements[at], self.ladder)
            .expect("a standard ladder has no other element");
        let place = self.layout.places[at].clone();
        let (left, top) = (self.left(at), self.y(place.row) - HEADING);
        let first_number = self.y(place.pins[place.pins.len() - 1].1) + NUMBER;
        let named = |name: &str, point| tag("variable").with("formalParameter", name).child(point);
        let wired = place.pins.iter().enumerate().map(|(shown, it)| {
            marked(named(&call.wired[it.0], self.input(at, shown, (left, top))), call.sense)
        });
        let mut inputs: Vec<_> = wired.collect();
        for (row, (name, operand)) in call.operands.iter().enumerate() {
            let (id, y) = (self.sheet.new_ids(1), first_number + NUMBER * row);
            let own =
                placed("inVariable", id, (left - GAP - VARIABLE, y - GAP / 2), (VARIABLE, GAP));
            let own = own.child(pin("connectionPointOut", (VARIABLE, GAP / 2)));
            self.sheet.tags.push(own.child(tag("expression").text(&operand.text(self.ladder))));
            let wire = connection(id, None, &[(left, y), (left - GAP, y)]);
            inputs.push(named(name, pin("connectionPointIn", (0, y - top)).child(wire)));
        }
        for (row, &result) in call.results.iter().enumerate() {
            let (x, y) = (left + BLOCK + GAP, first_number + NUMBER * row);
            let path =
                [(x, y), (x - GAP / 2, y), (x - GAP / 2, first_number), (x - GAP, first_number)];
            let input = pin("connectionPointIn", (0, GAP / 2)).child(connection(
                self.id(at),
                call.number,
                &path,
            ));
            let own =
                placed("outVariable", self.sheet.new_ids(1), (x, y - GAP / 2), (VARIABLE, GAP));
            let own = own.with("executionOrderId", self.sheet.next_in_order()).child(input);
            after.push(own.child(tag("expression").text(&self.ladder.variables[result].name)));
        }
        let levels =
            call.levels.iter().enumerate().map(|(row, name)| (*name, HEADING + NUMBER * row));
        let outputs = levels.chain(call.number.map(|name| (name, first_number - top)));
        let outputs = outputs.map(|(name, y)| named(name, pin("connectionPointOut", (BLOCK, y))));
        placed("block", self.id(at), (left, top), (BLOCK, self.y(place.bottom - 1) + GAP - top))
            .with("typeName", call.name)
            .with_some("instanceName", call.instance)
            .child(tag("inputVariables").children(inputs))
            .child(tag("inOutVariables"))
            .child(tag("outputVariables").children(outputs))
    }
}
