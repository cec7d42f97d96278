//! The wires of the flag bus, and the round-robin arbiter that gives it to the stations.

use super::{MACHINE_BITS, MESSAGE_BITS};
use crate::design::{Design, visit_ports};
use crate::prelude::*;

/// A transfer holds the bus for so many cycles if it is answered, and otherwise until it times out.
const CYCLES_TO_ANSWER: usize = 2;
const CYCLES_TO_TIME_OUT: usize = 4;

#[derive(LogicBlock)]
pub struct FlagBus {
    pub clock: ClockIn,
    /// Drops the transfer, and gives the first station the next turn.
    pub reset: Bus<In, Bit>,

    // One of each for each station.
    /// Must hold until its transfer has ended, which [`FlagBus::longest_wait`] bounds.
    pub requests: Vec<Bus<In, Bit>>,
    /// The message. Must be steady with the request, as the bus does not keep it.
    pub offered: Vec<Bus<In>>,
    /// Only the station that is named may answer, for one cycle. Any answer ends the transfer.
    pub answers: Vec<Bus<In, Bit>>,
    /// At most one is high: from the cycle after it has won until its transfer has ended.
    pub owners: Vec<Bus<Out, Bit>>,

    // To all stations.
    /// While it is high, one station owns the bus and the next three hold its message. Otherwise
    /// they are 0. It is low for at least a cycle between two transfers.
    pub busy: Bus<Out, Bit>,
    /// The number of the station that is to answer.
    pub machine: Bus<Out>,
    /// 0 for F1, up to 3 for F4.
    pub flag: Bus<Out>,
    /// What that flag is to become.
    pub level: Bus<Out, Bit>,
    /// Any of `answers`, in the same cycle. The bus is free in the next.
    pub answer: Bus<Out, Bit>,
    /// High in the fourth cycle of a transfer that nobody has answered. The bus is free in the next.
    pub timed_out: Bus<Out, Bit>,

    taken: Register<Bit>,
    owner: Vec<Register<Bit>>,
    /// The stations after the last owner, which go first.
    favoured: Vec<Register<Bit>>,
    /// A bit for each cycle of the transfer so far.
    waited: Register,
    /// The bit of it that only a transfer without an answer reaches.
    out_of_time: Constant<Word>,
    /// Of the stations before this one: a favoured one asks; any asks; one owns the bus.
    favoured_before: Vec<Bus<Local, Bit>>,
    asks_before: Vec<Bus<Local, Bit>>,
    owner_before: Vec<Bus<Local, Bit>>,
    favoured_asks: Bus<Local, Bit>,
    wins: Vec<Bus<Local, Bit>>,
    message: Vec<Bus<Local>>,
}

impl FlagBus {
    /// The most cycles from a request to its answer, while no write times out.
    pub fn longest_wait(stations: usize) -> usize {
        Self::wait_for_all(stations, CYCLES_TO_ANSWER)
    }

    /// The most cycles from a request to the end of its transfer, whatever the others do.
    pub fn longest_wait_with_time_outs(stations: usize) -> usize {
        Self::wait_for_all(stations, CYCLES_TO_TIME_OUT)
    }

    /// Each station has a turn: a cycle to win the bus, and its transfer. The wait ends in the last
    /// cycle.
    fn wait_for_all(stations: usize, transfer: usize) -> usize {
        (stations * (1 + transfer)).saturating_sub(1)
    }

    pub fn new(stations: usize) -> Self {
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            requests: several(stations, Bus::default),
            offered: several(stations, || Bus::new(MESSAGE_BITS)),
            answers: several(stations, Bus::default),
            owners: several(stations, Bus::default),
            busy: Bus::default(),
            machine: Bus::new(MACHINE_BITS),
            flag: Bus::new(2),
            level: Bus::default(),
            answer: Bus::default(),
            timed_out: Bus::default(),
            taken: Register::default(),
            owner: several(stations, Register::default),
            favoured: several(stations, Register::default),
            waited: Register::new(CYCLES_TO_TIME_OUT - 1),
            out_of_time: constant(1 << (CYCLES_TO_TIME_OUT - 2)),
            favoured_before: several(stations + 1, Bus::default),
            asks_before: several(stations + 1, Bus::default),
            owner_before: several(stations + 1, Bus::default),
            favoured_asks: Bus::default(),
            wins: several(stations, Bus::default),
            message: several(stations + 1, || Bus::new(MESSAGE_BITS)),
        }
    }
}

impl Logic for FlagBus {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, taken, waited);
        self.busy.next = self.taken.q.val();
        self.timed_out.next = (self.waited.q.val() & self.out_of_time.val()).any();
        self.answer.next = false;
        self.message[0].next = 0.into();
        self.favoured_before[0].next = false;
        self.asks_before[0].next = false;
        for s in 0..self.owner.len() {
            self.owners[s].next = self.owner[s].q.val();
            if self.answers[s].val() {
                self.answer.next = true;
            }
            if self.owner[s].q.val() {
                self.message[s + 1].next = self.message[s].val() | self.offered[s].val();
            } else {
                self.message[s + 1].next = self.message[s].val();
            }
            self.favoured_before[s + 1].next = self.favoured_before[s].val()
                || (self.requests[s].val() && self.favoured[s].q.val());
            self.asks_before[s + 1].next = self.asks_before[s].val() || self.requests[s].val();
        }

        for all in self.owner.len()..self.message.len() {
            self.machine.next = self.message[all].val();
            self.flag.next = self.message[all].val() >> 4;
            self.level.next = self.message[all].val().get_bit(6);
            self.favoured_asks.next = self.favoured_before[all].val();
            if self.reset.val() || self.answer.val() || self.timed_out.val() {
                self.taken.d.next = false;
            } else {
                self.taken.d.next = self.taken.q.val() || self.asks_before[all].val();
            }
        }
        if self.taken.q.val() && self.taken.d.val() {
            self.waited.d.next = (self.waited.q.val() << 1) | 1;
        } else {
            self.waited.d.next = 0.into();
        }

        self.owner_before[0].next = false;
        for s in 0..self.owner.len() {
            if self.favoured_asks.val() {
                self.wins[s].next = self.requests[s].val()
                    && self.favoured[s].q.val()
                    && !self.favoured_before[s].val();
            } else {
                self.wins[s].next = self.requests[s].val() && !self.asks_before[s].val();
            }
            self.owner[s].clock.next = self.clock.val();
            if self.reset.val() || self.answer.val() || self.timed_out.val() {
                self.owner[s].d.next = false;
            } else if self.taken.q.val() {
                self.owner[s].d.next = self.owner[s].q.val();
            } else {
                self.owner[s].d.next = self.wins[s].val();
            }

            self.owner_before[s + 1].next = self.owner_before[s].val() || self.owner[s].q.val();
            self.favoured[s].clock.next = self.clock.val();
            if self.reset.val() {
                self.favoured[s].d.next = false;
            } else if self.taken.q.val() {
                self.favoured[s].d.next = self.owner_before[s].val();
            } else {
                self.favoured[s].d.next = self.favoured[s].q.val();
            }
        }
    }
}

impl Design for FlagBus {
    fn clock(&mut self) -> &mut ClockIn {
        &mut self.clock
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Pin)) {
        visit_ports!(self, visit: reset, requests, offered, answers, owners);
        visit_ports!(self, visit: busy, machine, flag, level, answer, timed_out);
    }

    fn highlights(&self) -> Vec<String> {
        ["busy", "machine", "flag", "level", "answer", "timed_out"].map(String::from).into()
    }
}
