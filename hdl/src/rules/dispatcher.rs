//! Hands the matches to the join units.

use super::Sizes;
use crate::prelude::*;

/// Keeps one match ready at each unit, so that several can start a thread in the same cycle.
#[derive(LogicBlock)]
pub struct Dispatcher {
    pub clock: ClockIn,
    /// Drops the waiting matches.
    pub flush: Bus<In, Bit>,
    /// A match was waiting in the last cycle.
    pub busy: Bus<Out, Bit>,

    pub match_valid: Bus<In, Bit>,
    pub match_ready: Bus<Out, Bit>,
    pub match_step: Bus<In>,
    pub match_values: Vec<Bus<In>>,

    // One of each for each unit, which takes the match in a cycle in which it is vacant.
    pub vacant: Vec<Bus<In, Bit>>,
    pub start: Vec<Bus<Out, Bit>>,
    pub start_step: Vec<Bus<Out>>,
    pub start_values: Vec<Vec<Bus<Out>>>,

    waiting: Vec<Register<Bit>>,
    steps: Vec<Register>,
    values: Vec<Vec<Register>>,
    has_room: Vec<Bus<Local, Bit>>,
    /// An earlier unit has no match waiting; an earlier unit has room.
    empty_before: Vec<Bus<Local, Bit>>,
    room_before: Vec<Bus<Local, Bit>>,
    any_empty: Bus<Local, Bit>,
    occupied: Register<Bit>,
}

impl Dispatcher {
    pub fn new(sizes: &Sizes) -> Self {
        let (units, instruction) = (sizes.join_units, sizes.instruction_bits());
        Self {
            clock: Bus::default(),
            flush: Bus::default(),
            busy: Bus::default(),
            match_valid: Bus::default(),
            match_ready: Bus::default(),
            match_step: Bus::new(instruction),
            match_values: sizes.values(sizes.arity),
            vacant: several(units, Bus::default),
            start: several(units, Bus::default),
            start_step: several(units, || Bus::new(instruction)),
            start_values: several(units, || sizes.values(sizes.arity)),
            waiting: several(units, Register::default),
            steps: several(units, || Register::new(instruction)),
            values: several(units, || several(sizes.arity, || Register::new(sizes.value_bits))),
            has_room: several(units, Bus::default),
            empty_before: several(units + 1, Bus::default),
            room_before: several(units + 1, Bus::default),
            any_empty: Bus::default(),
            occupied: Register::default(),
        }
    }
}

impl Logic for Dispatcher {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, occupied);
        self.busy.next = self.occupied.q.val();
        self.occupied.d.next = false;
        self.empty_before[0].next = false;
        self.room_before[0].next = false;
        for u in 0..self.waiting.len() {
            self.has_room[u].next = !self.waiting[u].q.val() || self.vacant[u].val();
            self.empty_before[u + 1].next = self.empty_before[u].val() || !self.waiting[u].q.val();
            self.room_before[u + 1].next = self.room_before[u].val() || self.has_room[u].val();
            if self.waiting[u].q.val() {
                self.occupied.d.next = true;
            }
        }
        for all in self.waiting.len()..self.room_before.len() {
            self.any_empty.next = self.empty_before[all].val();
            self.match_ready.next = self.room_before[all].val();
        }

        // The first unit with none waiting takes the match, which makes units take turns. If each
        // has one waiting, it is the first that starts its own now.
        for u in 0..self.waiting.len() {
            self.waiting[u].clock.next = self.clock.val();
            if self.flush.val() {
                self.waiting[u].d.next = false;
            } else if !self.waiting[u].q.val() {
                self.waiting[u].d.next = self.match_valid.val() && !self.empty_before[u].val();
            } else if self.vacant[u].val() {
                self.waiting[u].d.next =
                    self.match_valid.val() && !self.any_empty.val() && !self.room_before[u].val();
            } else {
                self.waiting[u].d.next = true;
            }
            self.start[u].next = self.waiting[u].q.val();

            self.steps[u].clock.next = self.clock.val();
            self.start_step[u].next = self.steps[u].q.val();
            if self.has_room[u].val() {
                self.steps[u].d.next = self.match_step.val();
            } else {
                self.steps[u].d.next = self.steps[u].q.val();
            }
            for c in 0..self.match_values.len() {
                self.values[u][c].clock.next = self.clock.val();
                self.start_values[u][c].next = self.values[u][c].q.val();
                if self.has_room[u].val() {
                    self.values[u][c].d.next = self.match_values[c].val();
                } else {
                    self.values[u][c].d.next = self.values[u][c].q.val();
                }
            }
        }
    }
}
