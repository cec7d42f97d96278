//! Carries the flag commands of rules or a ladder to their station, one after the other.

use super::{MESSAGE_BITS, Message};
use crate::design::design;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct FlagSender {
    pub clock: ClockIn,
    /// Drops the commands that are not yet written.
    pub reset: Bus<In, Bit>,

    // To and from the controller.
    /// Takes `lines` in the next cycle. While `busy`, it would drop the commands that are unsent.
    pub commits: Bus<In, Bit>,
    /// The command signals, one for each message. Those that are on are sent in order.
    pub lines: Vec<Bus<In, Bit>>,
    /// From the cycle after `commits` until the last write has ended.
    pub busy: Bus<Out, Bit>,

    // To and from the station.
    /// High for one cycle for each command, the first three cycles after `commits`.
    pub write: Bus<Out, Bit>,
    /// Steady from `write` until that write has ended.
    pub message: Bus<Out>,
    /// Ends the write, so that the next may begin.
    pub written: Bus<In, Bit>,
    /// Does the same: a write that has timed out is not tried again.
    pub timed_out: Bus<In, Bit>,

    messages: Vec<Constant<Word>>,
    committed: Register<Bit>,
    unsent: Vec<Register<Bit>>,
    unsent_before: Vec<Bus<Local, Bit>>,
    sending: Register<Bit>,
    starts: Register<Bit>,
    chosen: Register,
}

impl FlagSender {
    pub fn new(messages: &[Message]) -> Self {
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            commits: Bus::default(),
            lines: several(messages.len(), Bus::default),
            busy: Bus::default(),
            write: Bus::default(),
            message: Bus::new(MESSAGE_BITS),
            written: Bus::default(),
            timed_out: Bus::default(),
            messages: messages.iter().map(|message| constant(message.bits() as usize)).collect(),
            committed: Register::default(),
            unsent: several(messages.len(), Register::default),
            unsent_before: several(messages.len() + 1, Bus::default),
            sending: Register::default(),
            starts: Register::default(),
            chosen: Register::new(MESSAGE_BITS),
        }
    }
}

impl Logic for FlagSender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, chosen);
        clock!(self, clock, committed, sending, starts);
        self.committed.d.next = self.commits.val() && !self.reset.val();
        self.unsent_before[0].next = false;
        for i in 0..self.unsent.len() {
            self.unsent[i].clock.next = self.clock.val();
            self.unsent[i].d.next = self.unsent[i].q.val();
            self.unsent_before[i + 1].next = self.unsent_before[i].val() || self.unsent[i].q.val();
            if self.reset.val() {
                self.unsent[i].d.next = false;
            } else if self.committed.q.val() {
                self.unsent[i].d.next = self.lines[i].val();
            } else if self.unsent[i].q.val()
                && !self.unsent_before[i].val()
                && !self.sending.q.val()
            {
                self.unsent[i].d.next = false;
                self.chosen.d.next = self.messages[i].val();
            }
        }
        for all in self.unsent.len()..self.unsent_before.len() {
            self.starts.d.next =
                self.unsent_before[all].val() && !self.sending.q.val() && !self.reset.val();
            self.busy.next =
                self.committed.q.val() || self.unsent_before[all].val() || self.sending.q.val();
        }
        self.sending.d.next = self.starts.d.val()
            || (self.sending.q.val()
                && !self.written.val()
                && !self.timed_out.val()
                && !self.reset.val());
        self.write.next = self.starts.q.val();
        self.message.next = self.chosen.q.val();
    }
}

design!(FlagSender: reset, commits, lines, busy, write, message, written, timed_out);
