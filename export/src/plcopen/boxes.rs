//! Draws a function or a block, with the values that it takes and the variable for its result.

use rulefab_lang::ladder::Operand;

use super::conversions::{Conversions, type_name};
use super::drawing::{BLOCK, Drawing, GAP, ROW};
use super::literal::literal;
use super::sheet::{Point, Size, connection, marked, pin, placed};
use super::tag::{Tag, documentation, own_data, tag};
use crate::Call;
use crate::layout::NUMBERS_IN_A_ROW;

/// From one pin for a number to the next.
const NUMBER: usize = ROW / NUMBERS_IN_A_ROW;
const VARIABLE: Size = Size { width: 110, height: 20 };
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
        Self { id, pin: Some(pin.name), at: Point { x, y: pin.y } }
    }

    /// The input that it feeds, on the left edge of the element whose corner is given.
    fn input(self, corner: Point) -> Tag {
        let wire = connection(self.id, self.pin, &[Point { x: corner.x, y: self.at.y }, self.at]);
        pin("connectionPointIn", Point { x: 0, y: self.at.y - corner.y }).child(wire)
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
    let output = |output: OutputPin| {
        parameter(output.name, pin("connectionPointOut", Point { x: BLOCK, y: output.y - top }))
    };
    block
        .child(tag("inputVariables").children(inputs))
        .child(tag("inOutVariables"))
        .child(tag("outputVariables").children(outputs.map(output)))
}

impl Drawing<'_> {
    /// A box with EN needs ENO too, or the generator passes EN as its first operand.
    fn enable_output(&self, at: usize, call: &Call) -> Option<OutputPin> {
        let place = &self.layout.places[at];
        let (first_input, _) = place.pins[0];
        (call.wired[first_input] == "EN").then(|| OutputPin { name: "ENO", y: self.y(place.row) })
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
        let (left, top) = (self.left(at), self.y(place.row) - HEADING);
        let corner = Point { x: left, y: top };
        let (_, last_row) = place.pins[place.pins.len() - 1];
        let first_number = self.y(last_row) + NUMBER;

        let wired = place.pins.iter().enumerate().map(|(shown, &(input, _))| {
            marked(parameter(&call.wired[input], self.input(at, shown, corner)), call.sense)
        });
        let mut inputs: Vec<_> = wired.collect();
        for (row, (name, operand)) in call.operands.iter().enumerate() {
            let end = Point { x: left - GAP, y: first_number + NUMBER * row };
            let text = match *operand {
                Operand::Constant(value, kind) => literal(kind, value),
                Operand::Variable(_) => operand.text(self.ladder),
            };
            let origin = self.value(&text, conversions.operands[row].as_deref(), end);
            inputs.push(parameter(name, origin.input(corner)));
        }

        let enable = self.enable_output(at, &call);
        let number = call.number.map(|name| OutputPin { name, y: first_number });
        let outputs = enable.into_iter().chain(self.level_outputs(at, &call)).chain(number);
        let size = Size { width: BLOCK, height: self.y(place.bottom - 1) + GAP - top };
        let block = placed("block", self.id(at), corner, size)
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
        let right = end.x - conversion.map_or(0, |_| BLOCK + GAP);
        let corner = Point { x: right - VARIABLE.width, y: end.y - VARIABLE.height / 2 };
        let id = self.sheet.new_ids(1);
        let variable = placed("inVariable", id, corner, VARIABLE)
            .child(pin("connectionPointOut", Point { x: VARIABLE.width, y: VARIABLE.height / 2 }))
            .child(tag("expression").text(text));
        self.sheet.add(&variable);
        let origin = Origin { id, pin: None, at: Point { x: right, y: end.y } };
        conversion.map_or(origin, |name| self.conversion(name, origin, None))
    }

    /// Stands to the right of `value`. A variable keeps its value only if the box just before it has EN.
    fn conversion(&mut self, name: &str, value: Origin, enable: Option<Origin>) -> Origin {
        let id = self.sheet.new_ids(1);
        let y = value.at.y;
        let (left, top) = (value.at.x + GAP, enable.unwrap_or(value).at.y - GAP);
        let corner = Point { x: left, y: top };
        let inputs = enable.map(|enable| parameter("EN", enable.input(corner)));
        let inputs = inputs.into_iter().chain([parameter("IN", value.input(corner))]).collect();
        let output = OutputPin { name: "OUT", y };
        let outputs = enable.map(|enable| OutputPin { name: "ENO", y: enable.at.y });
        let size = Size { width: BLOCK, height: y + GAP / 2 - top };
        let block = placed("block", id, corner, size).with("typeName", name);
        let block = with_pins(block, top, inputs, outputs.into_iter().chain([output]));
        self.sheet.add(&block.children(own_data([tag("conversion")])));
        Origin::new(id, left + BLOCK, output)
    }

    fn result(&mut self, name: &str, value: Origin) {
        let corner = Point { x: value.at.x + GAP, y: value.at.y - VARIABLE.height / 2 };
        let variable = placed("outVariable", self.sheet.new_ids(1), corner, VARIABLE);
        self.sheet.add(&variable.child(value.input(corner)).child(tag("expression").text(name)));
    }
}
