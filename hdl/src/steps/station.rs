//! A controller's place on the flag bus: its four flags, and the write that it has asked for.

use super::{FLAGS, MACHINE_BITS, MESSAGE_BITS};
use crate::design::design;
use crate::prelude::*;

/// Answers the bus at any time, whatever its controller is waiting for.
#[derive(LogicBlock)]
pub struct Station {
    pub clock: ClockIn,
    /// Resets the flags, and drops the write.
    pub reset: Bus<In, Bit>,

    // To and from its controller.
    /// F1 to F4. If its own write meets another's to the same flag in one cycle, the other wins.
    pub flags: Vec<Bus<Out, Bit>>,
    /// Asks for a write. Ignored from then until the cycle after `written` or `failed`.
    pub write: Bus<In, Bit>,
    /// The bits of a [`super::Message`]. Read only with `write`.
    pub message: Bus<In>,
    /// High in the first cycle in which the flag has its new level. For an own flag, that is two
    /// cycles after `write`.
    pub written: Bus<Out, Bit>,
    /// High for one cycle in the place of `written`, if nobody has answered.
    pub failed: Bus<Out, Bit>,

    // To the bus. A write to an own flag stays off it.
    /// High from the cycle after `write` until the transfer has ended.
    pub request: Bus<Out, Bit>,
    /// The message, steady while `request` is high and void otherwise.
    pub offered: Bus<Out>,
    /// High for one cycle, a cycle after the bus names its machine. The flag then has its new level.
    pub answers: Bus<Out, Bit>,

    // From the bus.
    /// The transfer is its own, so `answer` and `timed_out` are meant for it.
    pub owns: Bus<In, Bit>,
    /// The next three count only while this is high.
    pub busy: Bus<In, Bit>,
    /// It takes the message only if this is its own number.
    pub machine: Bus<In>,
    /// 0 for F1, up to 3 for F4.
    pub flag: Bus<In>,
    /// What the flag is from the next cycle on.
    pub level: Bus<In, Bit>,
    /// While it `owns` the bus, this is `written` in the same cycle.
    pub answer: Bus<In, Bit>,
    /// While it `owns` the bus, this is `failed` in the same cycle.
    pub timed_out: Bus<In, Bit>,

    own_number: Constant<Word>,
    levels: Vec<Register<Bit>>,
    held: Register,
    pending: Register<Bit>,
    remote: Register<Bit>,
    own: Register<Bit>,
    own_written: Register<Bit>,
    answering: Register<Bit>,
    addressed: Bus<Local, Bit>,
}

impl Station {
    pub fn new(machine: u8) -> Self {
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            flags: several(FLAGS, Bus::default),
            write: Bus::default(),
            message: Bus::new(MESSAGE_BITS),
            written: Bus::default(),
            failed: Bus::default(),
            request: Bus::default(),
            offered: Bus::new(MESSAGE_BITS),
            answers: Bus::default(),
            owns: Bus::default(),
            busy: Bus::default(),
            machine: Bus::new(MACHINE_BITS),
            flag: Bus::new(2),
            level: Bus::default(),
            answer: Bus::default(),
            timed_out: Bus::default(),
            own_number: constant(machine.into()),
            levels: several(FLAGS, Register::default),
            held: Register::new(MESSAGE_BITS),
            pending: Register::default(),
            remote: Register::default(),
            own: Register::default(),
            own_written: Register::default(),
            answering: Register::default(),
            addressed: Bus::default(),
        }
    }
}

impl Logic for Station {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, pending, remote);
        clock!(self, clock, own, own_written, answering);
        self.request.next = self.remote.q.val();
        self.offered.next = self.held.q.val();
        self.answers.next = self.answering.q.val();
        self.written.next = self.own_written.q.val() || (self.owns.val() && self.answer.val());
        self.failed.next = self.owns.val() && self.timed_out.val();

        self.own.d.next = false;
        self.own_written.d.next = self.own.q.val();
        if !self.pending.q.val() {
            self.held.d.next = self.message.val();
            self.pending.d.next = self.write.val();
            self.own.d.next =
                self.write.val() && ((self.message.val() & 15) == self.own_number.val());
            self.remote.d.next =
                self.write.val() && ((self.message.val() & 15) != self.own_number.val());
        } else if self.written.val() || self.failed.val() {
            self.pending.d.next = false;
            self.remote.d.next = false;
        }

        // The sender holds its message until it sees the answer, which must not apply it again.
        self.addressed.next = self.busy.val()
            && (self.machine.val() == self.own_number.val())
            && !self.answering.q.val();
        self.answering.d.next = self.addressed.val();
        for f in 0..self.levels.len() {
            self.levels[f].clock.next = self.clock.val();
            if self.reset.val() {
                self.levels[f].d.next = false;
            } else if self.addressed.val() && (self.flag.val().index() == f) {
                self.levels[f].d.next = self.level.val();
            } else if self.own.q.val() && (((self.held.q.val() >> 4) & 3).index() == f) {
                self.levels[f].d.next = self.held.q.val().get_bit(6);
            } else {
                self.levels[f].d.next = self.levels[f].q.val();
            }
            self.flags[f].next = self.levels[f].q.val();
        }
        if self.reset.val() {
            self.pending.d.next = false;
            self.remote.d.next = false;
            self.own.d.next = false;
            self.own_written.d.next = false;
            self.answering.d.next = false;
        }
    }
}

design!(Station: reset, flags, write, message, written, failed, request, offered, answers, owns, busy, machine, flag, level, answer, timed_out);
