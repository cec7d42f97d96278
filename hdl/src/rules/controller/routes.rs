//! The words of the route table, which says what becomes of each relation that the engine reports.

use super::ControllerSizes;
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState, strum::FromRepr)]
pub enum RouteKind {
    /// A command that no signal carries: a fault.
    Stray,
    /// Turns on/off output `number` off, or on.
    Off,
    On,
    /// A command for numeric output `number`.
    Numeric,
    /// A fact for the next decision, of at most `number` on this route.
    Remembered,
    /// A candidate of a procedure. Those that are kept go back to the engine.
    Candidate,
    /// The same for the user's procedure `number`.
    CustomCandidate,
}

impl Carried for RouteKind {}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Route {
    pub kind: RouteKind,
    pub number: usize,
    /// A kept row excludes those that agree with it in all these columns, or in `any` of them.
    pub columns: Vec<usize>,
    pub any: bool,
    /// Column 0 ranks from the greatest down.
    pub descending: bool,
}

#[derive(Clone, LogicBlock)]
pub struct RouteWord {
    pub kind: Bus<Out, RouteKind>,
    pub number: Bus<Out>,
    pub any: Bus<Out, Bit>,
    pub descending: Bus<Out, Bit>,
    pub compared: Vec<Bus<Out, Bit>>,
}

impl RouteWord {
    pub fn new(sizes: &ControllerSizes) -> Self {
        Self {
            kind: Bus::default(),
            number: Bus::new(sizes.number_bits()),
            any: Bus::default(),
            descending: Bus::default(),
            compared: several(sizes.command_arity, Bus::default),
        }
    }
}

impl TableWord for RouteWord {
    type Entry = Route;

    fn present(&mut self, route: &Route) {
        self.kind.next = route.kind;
        self.number.next = Word(route.number as u32);
        self.any.next = route.any;
        self.descending.next = route.descending;
        for (column, compared) in self.compared.iter_mut().enumerate() {
            compared.next = route.columns.contains(&column);
        }
    }
}

driven_by_table!(RouteWord: kind as RouteKind, number, any, descending; compared);
