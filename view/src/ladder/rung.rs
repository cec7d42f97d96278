//! One rung: its symbols at their places, and the wires between them. The left rail is at x = 0.

use maud::{Markup, html};
use rulefab_export::layout::Layout;
use rulefab_lang::ladder::{Ladder, Rung};

use super::symbol::{Frame, NumberPin, Shape, Symbol, text_width};
use super::{INK, REMARK};

/// Leaves room for a name and a title above it.
pub const FIRST_WIRE: usize = 44;
const ROW: usize = 46;
const NUMBER: usize = 20;
const NOTE_LINE: usize = 12;
const LANE: usize = 7;
const PADDING: usize = 16;
const STROKE: &str = "1.4";

pub struct Placed<'a> {
    rung: &'a Rung,
    layout: Layout,
    symbols: Vec<Symbol>,
    /// The x of each gutter, and the y of each row and of the end.
    gutters: Vec<usize>,
    rows: Vec<usize>,
}

impl Symbol {
    /// From its middle to where its wires end.
    fn reach(&self) -> usize {
        match &self.shape {
            Shape::Junction => 0,
            Shape::Contact(_) => 8,
            Shape::Coil(_) => 13,
            Shape::Box(frame) if frame.pins.is_empty() && frame.left.is_empty() => 26,
            Shape::Box(_) => 40,
        }
    }

    fn width(&self) -> usize {
        let beside = match &self.shape {
            Shape::Junction => return 0,
            Shape::Box(frame) => {
                text_width(frame.left.iter().chain(&frame.right).map(|pin| &pin.value))
            }
            _ => 0,
        };
        let notes = text_width(&self.note) * 5 / 6;
        text_width([&self.name]).max(notes).max(2 * (self.reach() + beside)) + 2 * PADDING
    }

    /// From its last wire down to its lower edge.
    fn depth(&self) -> usize {
        let numbers = if let Shape::Box(frame) = &self.shape {
            frame.left.len().max(frame.right.len())
        } else {
            0
        };
        12 + NUMBER * numbers
    }
}

impl<'a> Placed<'a> {
    pub fn new(rung: &'a Rung, ladder: &Ladder) -> Self {
        let layout = Layout::of(rung, ladder);
        let symbols: Vec<_> =
            rung.elements.iter().map(|element| Symbol::of(element, ladder)).collect();
        let (mut widths, mut heights) = (vec![3 * PADDING; layout.columns], vec![0; layout.rows]);
        for (symbol, place) in
            symbols.iter().zip(&layout.places).filter(|(symbol, _)| symbol.reach() > 0)
        {
            let last_row = place.pins.last().map_or(place.row, |&(_, row)| row);
            widths[place.column] = widths[place.column].max(symbol.width() + 2 * LANE * place.lane);
            heights[last_row] =
                heights[last_row].max(symbol.depth() + NOTE_LINE * symbol.note.len());
        }
        for place in &layout.places {
            for &(_, row) in &place.pins {
                heights[row] = heights[row].max(12);
            }
        }
        let is_box_in = |row| {
            symbols
                .iter()
                .zip(&layout.places)
                .any(|(symbol, place)| place.row == row && matches!(symbol.shape, Shape::Box(_)))
        };
        let mut rows = vec![FIRST_WIRE];
        for (row, &height) in heights.iter().enumerate() {
            let above_next = if is_box_in(row + 1) {
                FIRST_WIRE
            } else if height == 0 {
                0
            } else {
                ROW - 12
            };
            rows.push(rows[row] + height + above_next);
        }
        let gutters = widths.iter().scan(0, |x, width| Some(std::mem::replace(x, *x + width)));
        let gutters = gutters.chain([widths.iter().sum()]).collect();
        Self { rung, layout, symbols, gutters, rows }
    }

    pub fn width(&self) -> usize {
        self.gutters[self.layout.columns]
    }

    pub fn height(&self) -> usize {
        self.rows[self.layout.rows] - PADDING
    }

    /// The last elements move over to the right rail.
    fn middle(&self, element: usize, right_rail: usize) -> usize {
        let place = &self.layout.places[element];
        match self.symbols[element].shape {
            Shape::Junction => self.branch(element),
            _ => {
                (self.gutters[place.column] + self.gutters[place.gutter]) / 2
                    + if place.is_last { right_rail - self.width() } else { 0 }
            }
        }
    }

    /// Where its output changes rows.
    fn branch(&self, element: usize) -> usize {
        let place = &self.layout.places[element];
        self.gutters[place.gutter] + LANE * place.lane
    }

    pub fn draw(&self, right_rail: usize) -> Markup {
        let (mut path, mut dots) = (String::new(), Vec::new());
        for (at, (element, place)) in self.rung.elements.iter().zip(&self.layout.places).enumerate()
        {
            let middle = self.middle(at, right_rail);
            let reach = self.symbols[at].reach();
            let y = self.rows[place.row];
            for &(pin, row) in &place.pins {
                path +=
                    &format!("M{} {}", middle - reach, if reach == 0 { y } else { self.rows[row] });
                if reach == 0 && row != place.row {
                    dots.push((middle, y));
                }
                path += &match element.inputs[pin].source() {
                    None => format!("V{}H0", self.rows[row]),
                    Some(source) => {
                        let (x, from) = (self.branch(source), self.layout.places[source].row);
                        if from != row {
                            dots.push((x, self.rows[from]));
                        }
                        let end = self.middle(source, right_rail) + self.symbols[source].reach();
                        format!("V{}H{x}V{}H{end}", self.rows[row], self.rows[from])
                    }
                };
            }
            if place.pins.is_empty() {
                path += &format!("M0 {y}H{}", middle - reach);
            }
            if place.is_last {
                path += &format!("M{} {y}H{right_rail}", middle + reach);
            }
        }
        html! {
            path d=(path) fill="none" stroke=(INK) stroke-width=(STROKE) {}
            @for (x, y) in dots { circle cx=(x) cy=(y) r="2.4" {} }
            @for at in (0..self.symbols.len()).filter(|&at| self.symbols[at].reach() > 0) {
                g transform={ "translate(" (self.middle(at, right_rail)) " " (self.rows[self.layout.places[at].row]) ")" } { (self.symbol(at)) }
            }
        }
    }

    /// Around the point where its first wire would cross its middle.
    fn symbol(&self, at: usize) -> Markup {
        let (symbol, place) = (&self.symbols[at], &self.layout.places[at]);
        let pins: Vec<_> = place
            .pins
            .iter()
            .map(|&(pin, row)| (pin, self.rows[row] - self.rows[place.row]))
            .collect();
        let bottom = pins.last().map_or(0, |&(_, y)| y) + symbol.depth();
        let marked = |outline: &str, mark: &str| {
            html! {
                path d={ (outline) @if mark == "/" { "M-5 8L5 -8" } } fill="none" stroke=(INK) stroke-width="1.8" {}
                @if !matches!(mark, "" | "/") { text y="4" font-size="11" { (mark) } }
                text y="-15" { (symbol.name) }
            }
        };
        html! {
            @match &symbol.shape {
                Shape::Contact(mark) => (marked("M-8 -10V10M8 -10V10", mark)),
                Shape::Coil(mark) => (marked("M-7 -10Q-19 0 -7 10M7 -10Q19 0 7 10", mark)),
                Shape::Box(frame) => (draw_frame(symbol, frame, &pins, bottom)),
                Shape::Junction => {}
            }
            @for (row, line) in symbol.note.iter().enumerate() {
                text y=(bottom + NOTE_LINE * (row + 1) - 1) font-size="10" fill=(REMARK) { (line) }
            }
        }
    }
}

/// `pins` has the number and the y of each input that is shown.
fn draw_frame(symbol: &Symbol, frame: &Frame, pins: &[(usize, usize)], bottom: usize) -> Markup {
    let reach = symbol.reach() as i32;
    let top = if frame.pins.is_empty() { -12 } else { -25 };
    let first_number = pins.last().map_or(0, |&(_, y)| y) + NUMBER;
    html! {
        rect x=(-reach) y=(top) width=(2 * reach) height=(bottom as i32 - top) fill="#f3f6f9" stroke=(INK) stroke-width=(STROKE) {}
        text y=(top + 16) font-weight="bold" { (frame.title) }
        @if !symbol.name.is_empty() { text y=(top - 4) { (symbol.name) } }
        g font-size="10" {
            @for (name, y) in pins.iter().filter_map(|(pin, y)| Some((frame.pins.get(*pin)?, y))) {
                text x=(4 - reach) y=(y + 4) text-anchor="start" { (name) }
            }
            @if !frame.output.is_empty() { text x=(reach - 4) y="4" text-anchor="end" { (frame.output) } }
            @for (side, numbers, inner, outer) in [(-1, &frame.left, "start", "end"), (1, &frame.right, "end", "start")] {
                @for (y, NumberPin { name, value }) in (first_number..).step_by(NUMBER).zip(numbers) {
                    text x=(side * (reach - 4)) y=(y + 4) text-anchor=(inner) { (name) }
                    line x1=(side * reach) x2=(side * (reach + 6)) y1=(y) y2=(y) stroke=(INK) {}
                    text x=(side * (reach + 9)) y=(y + 4) text-anchor=(outer) font-size="12" { (value) }
                }
            }
        }
    }
}
