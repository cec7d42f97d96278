//! Places the elements of a rung on a grid, for pictures and for PLCopen XML.
//!
//! Gutter `n` is the left edge of column `n`. Wires run along rows, and change rows in gutters.

use rulefab_lang::ladder::{Element, Gate, Instruction, Kind, Ladder, Rung, Wire};

/// So many numbers fit beside a block in one row.
pub const NUMBERS_IN_A_ROW: usize = 2;

pub struct Layout {
    pub places: Vec<Place>,
    pub columns: usize,
    pub rows: usize,
}

#[derive(Clone, Default)]
pub struct Place {
    /// For wires that meet, their gutter.
    pub column: usize,
    /// Of its output, and of its first input.
    pub row: usize,
    /// For each input that is shown, its number and its row.
    pub pins: Vec<(usize, usize)>,
    /// The first row below it.
    pub bottom: usize,
    /// Where its output can change rows: a gutter, and a lane there that no other wire shares.
    pub gutter: usize,
    pub lane: usize,
    /// Nothing takes its output. It stands at the right rail.
    pub is_last: bool,
}

pub fn is_junction(element: &Element) -> bool {
    matches!(element.kind, Kind::Gate(Gate::Or))
}

/// An EN on the rail is left out.
fn shown_inputs(element: &Element) -> std::ops::Range<usize> {
    let hides = matches!(element.kind, Kind::Block { .. }) && element.inputs[0] == Wire::Rail;
    usize::from(hides)..element.inputs.len()
}

/// The rows below its last input.
fn number_rows(element: &Element, ladder: &Ladder) -> usize {
    let numbers = match &element.kind {
        Kind::Function { operands, results, .. } => operands.len().max(results.len()),
        Kind::Block { instance, results, .. } => {
            results.len().max(ladder.instances[*instance].number.iter().len())
        }
        Kind::Omron(Instruction::Count(_) | Instruction::Move { .. } | Instruction::Shift(_)) => 1,
        _ => 0,
    };
    numbers.div_ceil(NUMBERS_IN_A_ROW)
}

enum Task {
    /// Lays the row that ends at this input of this element.
    Input(usize, usize),
    Close(usize),
}

/// How far down a gutter or a column is taken.
#[derive(Clone, Copy, Default)]
struct Skyline {
    first_free_row: usize,
    /// The junction or element whose wire last ended there.
    last_end: Option<usize>,
}

struct Grid<'a> {
    elements: &'a [Element],
    places: Vec<Place>,
    is_placed: Vec<bool>,
    /// For each gutter and each column in turn.
    skyline: Vec<Skyline>,
    tasks: Vec<Task>,
}

impl Layout {
    pub fn of(rung: &Rung, ladder: &Ladder) -> Self {
        let elements = &rung.elements[..];
        let places = columns(rung);
        let columns = places.iter().map(|place| place.gutter).max().unwrap_or(1);
        let mut grid = Grid {
            elements,
            places,
            is_placed: vec![false; elements.len()],
            skyline: vec![Skyline::default(); 2 * columns + 1],
            tasks: Vec::new(),
        };
        for last in 0..elements.len() {
            if grid.places[last].is_last {
                grid.lay_row(Wire::From(last), None);
            }
            while let Some(task) = grid.tasks.pop() {
                match task {
                    Task::Input(element, pin) => {
                        let row = grid.lay_row(elements[element].inputs[pin], Some(element));
                        grid.places[element].pins.push((pin, row));
                    }
                    Task::Close(element) => {
                        grid.close(element, number_rows(&elements[element], ladder))
                    }
                }
            }
        }
        let mut places = grid.places;
        choose_lanes(elements, &mut places);
        Self { rows: places.iter().map(|place| place.bottom).max().unwrap_or(1), columns, places }
    }
}

/// Each element stands as far left as it can, but the last ones stand together at the right.
fn columns(rung: &Rung) -> Vec<Place> {
    let elements = &rung.elements;
    let uses = rung.uses();
    let sources =
        |element: &'_ Element| element.inputs.iter().map(|wire| wire.source()).collect::<Vec<_>>();
    let mut places = Vec::<Place>::new();
    for (element, &output_uses) in elements.iter().zip(&uses) {
        let start = |source: Option<usize>| {
            // A wire that also goes elsewhere must leave its gutter before it joins others.
            let branches = is_junction(element) && source.is_none_or(|source| uses[source] > 1);
            source.map_or(0, |source| places[source].gutter) + usize::from(branches)
        };
        let column = sources(element).into_iter().map(start).max().unwrap_or(0);
        let gutter = column + usize::from(!is_junction(element));
        places.push(Place { column, gutter, is_last: output_uses == 0, ..Place::default() });
    }
    let width = places.iter().map(|place| place.gutter).max().unwrap_or(1);
    for place in places.iter_mut().filter(|place| place.is_last) {
        (place.column, place.gutter) = (width - 1, width);
    }
    places
}

impl Grid<'_> {
    /// Follows first inputs back to the rail or to something placed, and puts all that in the
    /// highest row that is free.
    fn lay_row(&mut self, mut wire: Wire, end: Option<usize>) -> usize {
        let mut chain = Vec::new();
        while let Some(element) = wire.source().filter(|&source| !self.is_placed[source]) {
            chain.push(element);
            let first = shown_inputs(&self.elements[element]).next();
            wire = first.map_or(Wire::Rail, |pin| self.elements[element].inputs[pin]);
        }
        let source = wire.source();
        let from = 2 * source.map_or(0, |source| self.places[source].gutter);
        let to = end.map_or(self.skyline.len() - 1, |end| 2 * self.places[end].column);
        let is_end_of_source =
            |at: usize| at == from && source.is_some() && self.skyline[at].last_end == source;
        let free = (from..=to)
            .filter(|&at| !is_end_of_source(at))
            .map(|at| self.skyline[at].first_free_row);
        let row = free.chain(source.map(|source| self.places[source].row + 1)).max().unwrap_or(0);
        for skyline in &mut self.skyline[from..=to] {
            *skyline =
                Skyline { first_free_row: skyline.first_free_row.max(row + 1), last_end: None };
        }
        self.skyline[to].last_end = end;
        for element in chain {
            let mut pins = shown_inputs(&self.elements[element]);
            self.is_placed[element] = true;
            self.places[element].row = row;
            if let Some(pin) = pins.next() {
                self.places[element].pins.push((pin, row));
            }
            self.tasks.push(Task::Close(element));
            self.tasks.extend(pins.rev().map(|pin| Task::Input(element, pin)));
        }
        row
    }

    fn close(&mut self, element: usize, number_rows: usize) {
        let place = &mut self.places[element];
        place.bottom = place.pins.last().map_or(place.row, |&(_, row)| row) + 1 + number_rows;
        if !is_junction(&self.elements[element]) {
            let free = &mut self.skyline[2 * place.column + 1].first_free_row;
            *free = place.bottom.max(*free);
        }
    }
}

fn choose_lanes(elements: &[Element], places: &mut [Place]) {
    let reach = |(element, place): (&Element, &Place)| {
        if is_junction(element) { place.bottom - 1 } else { place.row }
    };
    let mut lowest: Vec<_> = elements.iter().zip(&*places).map(reach).collect();
    for (element, place) in elements.iter().zip(&*places) {
        for &(pin, row) in &place.pins {
            if let Some(source) = element.inputs[pin].source() {
                lowest[source] = lowest[source].max(row);
            }
        }
    }
    let mut upright: Vec<_> =
        (0..places.len()).filter(|&element| lowest[element] > places[element].row).collect();
    upright.sort_by_key(|&element| (places[element].gutter, places[element].row));
    for (at, &element) in upright.iter().enumerate() {
        let overlaps = |&&other: &&usize| {
            places[other].gutter == places[element].gutter && lowest[other] >= places[element].row
        };
        let taken = upright[..at].iter().filter(overlaps).map(|&other| places[other].lane + 1);
        places[element].lane = taken.max().unwrap_or(0);
    }
}
