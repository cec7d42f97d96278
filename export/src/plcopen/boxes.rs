//! Draws a function or a block, with the values that it takes and the variable for its result.

use super::conversions::{Conversions, type_name};
use super::drawing::{BLOCK, Drawing, GAP, ROW};
use super::sheet::{Point, connection, marked, pin, placed};
use super::tag::{Tag, documentation, own_data, tag};
use crate::Call;
use crate::layout::NUMBERS_IN_A_ROW;

/// From one pin for a number to the next.
const NUMBER: usize = ROW / NUMBERS_IN_A_ROW;
const VARIABLE: Point = (110, 20);
/// From the top of a block to its first pin.
const HEADING: usize = 30;

#[derive(Clone, Copy)]
pub struct OutputPin {
    pub name: &'static str,
    pub y: usize,
}

/// Where a wire comes from.
#[derive(Clone, Copy)]
struct Origin {
    id: usize,
    pin: Option<&'static str>,
    at: Point,
}

impl Origin {
    fn new(id: usize, x: usize, pin: OutputPin) -> Self {
        Self { id, pin: Some(pin.name), at: (x, pin.y) }
    }

    /// The input that it feeds, on the left edge of the element whose corner is given.
    fn input(self, (left, top): Point) -> Tag {
        let wire = connection(self.id, self.pin, &[(left, self.at.1), self.at]);
        pin("connectionPointIn", (0, self.at.1 - top)).child(wire)
    }
}

fn parameter(name: &str, point: Tag) -> Tag {
    tag("variable").with("formalParameter", name).child(point)
}

fn with_pins(
    block: Tag,
    top: usize,
    inputs: Vec<Tag>,
    outputs: impl Iterator<Item = OutputPin>,
) -> Tag {
    let output =
        |own: OutputPin| parameter(own.name, pin("connectionPointOut", (BLOCK, own.y - top)));
    block
        .child(tag("inputVariables").children(inputs))
        .child(tag("inOutVariables"))
        .child(tag("outputVariables").children(outputs.map(output)))
}

impl Drawing<'_> {
    /// A box with EN needs ENO too, or the generator passes EN as its first operand.
    fn enable_output(&self, at: usize, call: &Call) -> Option<OutputPin> {
        let place = &self.layout.places[at];
        (call.wired[place.pins[0].0] == "EN")
            .then(|| OutputPin { name: "ENO", y: self.y(place.row) })
    }

    fn level_outputs(&self, at: usize, call: &Call) -> Vec<OutputPin> {
        let first = self.y(self.layout.places[at].row);
        let heights = (first..).step_by(NUMBER).skip(self.enable_output(at, call).iter().len());
        call.levels.iter().zip(heights).map(|(name, y)| OutputPin { name, y }).collect()
    }

    /// The pin that drives the element's wire, if it is a box.
    pub fn output(&self, at: usize) -> Option<OutputPin> {
        self.level_outputs(at, &Call::of(&self.elements[at], self.ladder)?).first().copied()
    }

    pub fn block(&mut self, at: usize) {
        let element = &self.elements[at];
        let call = Call::of(element, self.ladder).expect("a portable ladder has no other element");
        let conversions = Conversions::of(element, self.ladder);
        let place = self.layout.places[at].clone();
        let corner @ (left, top) = (self.left(at), self.y(place.row) - HEADING);
        let first_number = self.y(place.pins[place.pins.len() - 1].1) + NUMBER;

        let wired = place.pins.iter().enumerate().map(|(shown, &(input, _))| {
            marked(parameter(&call.wired[input], self.input(at, shown, corner)), call.sense)
        });
        let mut inputs: Vec<_> = wired.collect();
        for (row, (name, operand)) in call.operands.iter().enumerate() {
            let end = (left - GAP, first_number + NUMBER * row);
            let origin =
                self.value(&operand.text(self.ladder), conversions.operands[row].as_deref(), end);
            inputs.push(parameter(name, origin.input(corner)));
        }

        let enable = self.enable_output(at, &call);
        let number = call.number.map(|name| OutputPin { name, y: first_number });
        let outputs = enable.into_iter().chain(self.level_outputs(at, &call)).chain(number);
        let block =
            placed("block", self.id(at), corner, (BLOCK, self.y(place.bottom - 1) + GAP - top))
                .with("typeName", type_name(&call, self.ladder))
                .with_some("instanceName", call.instance);
        self.sheet
            .add(&with_pins(block, top, inputs, outputs).children(documentation(&element.note)));

        if let (Some(number), Some(&result)) = (number, call.results.first()) {
            let origin = |pin| Origin::new(self.id(at), left + BLOCK, pin);
            let (mut value, enable) = (origin(number), enable.map(origin));
            if let Some(name) = &conversions.result {
                value = self.conversion(name, value, enable);
            }
            self.result(&self.ladder.variables[result].name, value);
        }
    }

    /// Its wire leaves at `end`.
    fn value(&mut self, text: &str, conversion: Option<&str>, end: Point) -> Origin {
        let (right, y) = (end.0 - conversion.map_or(0, |_| BLOCK + GAP), end.1);
        let id = self.sheet.new_ids(1);
        let variable = placed("inVariable", id, (right - VARIABLE.0, y - VARIABLE.1 / 2), VARIABLE)
            .child(pin("connectionPointOut", (VARIABLE.0, VARIABLE.1 / 2)))
            .child(tag("expression").text(text));
        self.sheet.add(&variable);
        let origin = Origin { id, pin: None, at: (right, y) };
        conversion.map_or(origin, |name| self.conversion(name, origin, None))
    }

    /// Stands to the right of `value`. A variable keeps its value only if the box just before it has EN.
    fn conversion(&mut self, name: &str, value: Origin, enable: Option<Origin>) -> Origin {
        let (id, y) = (self.sheet.new_ids(1), value.at.1);
        let corner @ (left, top) = (value.at.0 + GAP, enable.unwrap_or(value).at.1 - GAP);
        let inputs = enable.map(|own| parameter("EN", own.input(corner)));
        let inputs = inputs.into_iter().chain([parameter("IN", value.input(corner))]).collect();
        let output = OutputPin { name: "OUT", y };
        let outputs = enable.map(|own| OutputPin { name: "ENO", y: own.at.1 });
        let block = placed("block", id, corner, (BLOCK, y + GAP / 2 - top)).with("typeName", name);
        let block = with_pins(block, top, inputs, outputs.into_iter().chain([output]));
        self.sheet.add(&block.children(own_data([tag("conversion")])));
        Origin::new(id, left + BLOCK, output)
    }

    fn result(&mut self, name: &str, value: Origin) {
        let corner = (value.at.0 + GAP, value.at.1 - VARIABLE.1 / 2);
        let variable = placed("outVariable", self.sheet.new_ids(1), corner, VARIABLE);
        self.sheet.add(&variable.child(value.input(corner)).child(tag("expression").text(name)));
    }
}
