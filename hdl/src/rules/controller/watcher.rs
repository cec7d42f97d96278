//! Synchronises the inputs, watches the triggers, and queues each with the inputs of its moment.

use super::ControllerSizes;
use crate::prelude::*;

const OVERRUN_BITS: usize = 16;

#[derive(LogicBlock)]
pub struct Watcher {
    pub clock: ClockIn,
    /// Empties the queue and the counts. A trigger that is already on when it ends starts its group.
    pub reset: Bus<In, Bit>,
    /// May change at any time. The last are the triggers.
    pub inputs: Vec<Bus<In>>,

    /// A trigger waits. Of several at one moment, the first group's is served first.
    pub pending: Bus<Out, Bit>,
    pub group: Bus<Out>,
    pub snapshot: Vec<Bus<Out>>,
    /// Takes the trigger off the queue. `pending` is right again four cycles later.
    pub served: Bus<In, Bit>,

    /// For each rule group, the triggers that found the queue full. Stays at its greatest value.
    pub overruns: Vec<Bus<Out>>,
    /// A bit for each place of the queue that is taken.
    pub queued: Bus<Out>,
    /// Nothing is in the synchronisers or the queue.
    pub idle: Bus<Out, Bit>,

    group_numbers: Vec<Constant<Word>>,
    most_overruns: Constant<Word>,
    last_place: Constant<Word>,
    place_bits: Vec<Constant<Word>>,
    top_group: Constant<Word>,
    first: Vec<Register>,
    second: Vec<Register>,
    /// The inputs, then a bit for each trigger that has just risen.
    moment: Vec<Register>,
    rising: Vec<Bus<Local>>,
    places: Vec<Vec<Register>>,
    taken: Register,
    pushes: Bus<Local, Bit>,
    pops: Register<Bit>,
    /// The triggers of the first place that are done, and the next to do.
    done: Register,
    to_do: Register,
    lowest: Bus<Local>,
    has_next: Register<Bit>,
    next_group: Register,
    lost: Register,
    counts: Vec<Register>,
    at_most: Vec<Register<Bit>>,
}

impl Watcher {
    pub fn new(sizes: &ControllerSizes) -> Self {
        let groups = sizes.groups;
        let inputs = || sizes.input_widths().into_iter().map(Register::new);
        let moment = || inputs().chain([Register::new(groups)]).collect();
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            inputs: sizes.input_buses(),
            pending: Bus::default(),
            group: Bus::new(bits_for(groups)),
            snapshot: sizes.input_buses(),
            served: Bus::default(),
            overruns: several(groups, || Bus::new(OVERRUN_BITS)),
            queued: Bus::new(sizes.queue),
            idle: Bus::default(),
            group_numbers: (0..groups).map(constant).collect(),
            most_overruns: constant((1 << OVERRUN_BITS) - 1),
            last_place: constant(1 << (sizes.queue - 1)),
            place_bits: (0..sizes.queue).map(|place| constant(1 << place)).collect(),
            top_group: constant(groups - 1),
            first: inputs().collect(),
            second: inputs().collect(),
            moment: moment(),
            rising: several(sizes.inputs() + 1, || Bus::new(groups)),
            places: several(sizes.queue, moment),
            taken: Register::new(sizes.queue),
            pushes: Bus::default(),
            pops: Register::default(),
            done: Register::new(groups),
            to_do: Register::new(groups),
            lowest: Bus::new(groups),
            has_next: Register::default(),
            next_group: Register::new(bits_for(groups)),
            lost: Register::new(groups),
            counts: several(groups, || Register::new(OVERRUN_BITS)),
            at_most: several(groups, Register::default),
        }
    }
}

impl Logic for Watcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, taken, done, next_group);
        clock!(self, clock, pops, to_do, has_next, lost);

        // Each input shifts its edge into the top of `rising`, so the triggers are what stays.
        self.idle.next = !self.taken.q.val().any();
        self.rising[0].next = 0.into();
        for i in 0..self.inputs.len() {
            self.first[i].clock.next = self.clock.val();
            self.second[i].clock.next = self.clock.val();
            self.first[i].d.next = self.inputs[i].val();
            self.second[i].d.next = self.first[i].q.val();
            self.moment[i].d.next = self.second[i].q.val();
            self.snapshot[i].next = self.places[0][i].q.val();
            self.rising[i + 1].next = (self.rising[i].val() >> 1)
                | ((self.second[i].q.val() & !self.moment[i].q.val() & 1) << self.top_group.val());
            if (self.first[i].q.val() != self.second[i].q.val())
                || (self.second[i].q.val() != self.moment[i].q.val())
            {
                self.idle.next = false;
            }
        }
        for edges in self.inputs.len()..self.moment.len() {
            self.moment[edges].d.next = self.rising[edges].val();
            if self.moment[edges].q.val().any() {
                self.idle.next = false;
            }
            if (self.taken.q.val() & self.last_place.val()).any() {
                self.pushes.next = false;
                self.lost.d.next = self.moment[edges].q.val();
            } else {
                self.pushes.next = self.moment[edges].q.val().any();
                self.lost.d.next = 0.into();
            }
            if (self.taken.q.val() & 1).any() && !self.pops.q.val() {
                self.to_do.d.next = self.places[0][edges].q.val() & !self.done.q.val();
            } else {
                self.to_do.d.next = 0.into();
            }
        }

        // A free place copies the moment in every cycle, and keeps it once it is taken.
        for i in 0..self.moment.len() {
            self.moment[i].clock.next = self.clock.val();
            if self.reset.val() {
                self.moment[i].d.next = 0.into();
            }
            for p in 0..self.places.len() {
                self.places[p][i].clock.next = self.clock.val();
                if (self.taken.q.val() & self.place_bits[p].val()).any() && !self.pops.q.val() {
                    self.places[p][i].d.next = self.places[p][i].q.val();
                } else {
                    self.places[p][i].d.next = self.moment[i].q.val();
                }
            }
            for p in 1..self.places.len() {
                if (self.taken.q.val() & self.place_bits[p].val()).any() && self.pops.q.val() {
                    self.places[p - 1][i].d.next = self.places[p][i].q.val();
                }
            }
        }
        if self.pushes.val() && !self.pops.q.val() {
            self.taken.d.next = (self.taken.q.val() << 1) | 1;
        } else if self.pops.q.val() && !self.pushes.val() {
            self.taken.d.next = self.taken.q.val() >> 1;
        }
        self.queued.next = self.taken.q.val();

        self.lowest.next = self.to_do.q.val() & (!self.to_do.q.val() + 1);
        self.has_next.d.next = self.to_do.q.val().any();
        self.pops.d.next = self.served.val() && (self.lowest.val() == self.to_do.q.val());
        if self.pops.q.val() {
            self.done.d.next = 0.into();
        } else if self.served.val() {
            self.done.d.next = self.done.q.val() | self.lowest.val();
        }
        self.pending.next = self.has_next.q.val();
        self.group.next = self.next_group.q.val();

        for g in 0..self.counts.len() {
            if ((self.lowest.val() >> self.group_numbers[g].val()) & 1).any() {
                self.next_group.d.next = self.group_numbers[g].val();
            }
            self.counts[g].clock.next = self.clock.val();
            self.at_most[g].clock.next = self.clock.val();
            // A trigger rises at most every other cycle, which leaves this bit the time it needs.
            self.at_most[g].d.next = self.counts[g].q.val() == self.most_overruns.val();
            if self.reset.val() {
                self.counts[g].d.next = 0.into();
            } else if ((self.lost.q.val() >> self.group_numbers[g].val()) & 1).any()
                && !self.at_most[g].q.val()
            {
                self.counts[g].d.next = self.counts[g].q.val() + 1;
            } else {
                self.counts[g].d.next = self.counts[g].q.val();
            }
            self.overruns[g].next = self.counts[g].q.val();
        }
        if self.reset.val() {
            self.taken.d.next = 0.into();
            self.done.d.next = 0.into();
            self.pops.d.next = false;
            self.lost.d.next = 0.into();
        }
    }
}
