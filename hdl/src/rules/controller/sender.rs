//! Puts commands on the output signals.

use super::ControllerSizes;
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState)]
pub enum Sending {
    Idle,
    Put,
    Settle,
    Strobe,
}

impl Carried for Sending {}

/// On/off signals are collected aside and all change at `commit`. A numeric signal shows each value of
/// a command in turn, and raises its strobe once the value stands.
#[derive(LogicBlock)]
pub struct Sender {
    pub clock: ClockIn,
    /// Turns every signal off.
    pub reset: Bus<In, Bit>,

    pub set: Bus<In, Bit>,
    /// The number of the on/off signal.
    pub set_line: Bus<In>,
    pub set_on: Bus<In, Bit>,
    pub commit: Bus<In, Bit>,
    pub discard: Bus<In, Bit>,

    pub valid: Bus<In, Bit>,
    /// Also says that the last command is out.
    pub ready: Bus<Out, Bit>,
    /// The signal's number, then the values.
    pub row: Vec<Bus<In>>,

    pub on_off: Vec<Bus<Out, Bit>>,
    pub numeric: Vec<Bus<Out>>,
    pub strobes: Vec<Bus<Out, Bit>>,

    on_off_numbers: Vec<Constant<Word>>,
    numeric_numbers: Vec<Constant<Word>>,
    value_counts: Vec<Constant<Word>>,
    hold: Constant<Word>,
    collected: Vec<Register<Bit>>,
    live: Vec<Register<Bit>>,
    state: Register<Sending>,
    selected: Vec<Register<Bit>>,
    values: Vec<Register>,
    left: Register,
    timer: Register,
    shown: Vec<Register>,
    strobing: Vec<Register<Bit>>,
}

impl Sender {
    pub fn new(sizes: &ControllerSizes) -> Self {
        let (on_off, numeric) = (sizes.on_off_outputs, &sizes.numeric_outputs);
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            set: Bus::default(),
            set_line: Bus::new(sizes.number_bits()),
            set_on: Bus::default(),
            commit: Bus::default(),
            discard: Bus::default(),
            valid: Bus::default(),
            ready: Bus::default(),
            row: sizes.command_row().into_iter().map(Bus::new).collect(),
            on_off: several(on_off, Bus::default),
            numeric: sizes.numeric_output_buses(),
            strobes: several(numeric.len(), Bus::default),
            on_off_numbers: (0..on_off).map(constant).collect(),
            numeric_numbers: (0..numeric.len()).map(constant).collect(),
            value_counts: numeric.iter().map(|signal| constant(signal.values)).collect(),
            hold: constant(sizes.hold - 1),
            collected: several(on_off, Register::default),
            live: several(on_off, Register::default),
            state: Register::default(),
            selected: several(numeric.len(), Register::default),
            values: several(sizes.command_arity, || Register::new(sizes.engine.value_bits)),
            left: Register::new(bits_for(sizes.command_arity)),
            timer: Register::new(bits_for(sizes.hold - 1)),
            shown: numeric.iter().map(|signal| Register::new(signal.bits)).collect(),
            strobing: several(numeric.len(), Register::default),
        }
    }
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, left);
        clock!(self, clock, timer);
        for i in 0..self.live.len() {
            self.collected[i].clock.next = self.clock.val();
            self.live[i].clock.next = self.clock.val();
            self.collected[i].d.next = self.collected[i].q.val();
            self.live[i].d.next = self.live[i].q.val();
            if self.set.val() && (self.set_line.val() == self.on_off_numbers[i].val()) {
                self.collected[i].d.next = self.set_on.val();
            }
            if self.discard.val() {
                self.collected[i].d.next = self.live[i].q.val();
            }
            if self.commit.val() {
                self.live[i].d.next = self.collected[i].q.val();
            }
            if self.reset.val() {
                self.collected[i].d.next = false;
                self.live[i].d.next = false;
            }
            self.on_off[i].next = self.live[i].q.val();
        }

        self.ready.next = self.state.q.val() == Sending::Idle;
        self.timer.d.next = self.hold.val();
        match self.state.q.val() {
            Sending::Idle => {
                if self.valid.val() {
                    self.state.d.next = Sending::Put;
                }
            }
            Sending::Put => {
                self.left.d.next = self.left.q.val() - 1;
                self.state.d.next = Sending::Settle;
            }
            _ => {
                if self.timer.q.val().any() {
                    self.timer.d.next = self.timer.q.val() - 1;
                } else if self.state.q.val() == Sending::Settle {
                    self.state.d.next = Sending::Strobe;
                } else if self.left.q.val().any() {
                    self.state.d.next = Sending::Put;
                } else {
                    self.state.d.next = Sending::Idle;
                }
            }
        }
        if self.reset.val() {
            self.state.d.next = Sending::Idle;
        }

        for c in 0..self.values.len() {
            self.values[c].clock.next = self.clock.val();
            if self.ready.val() {
                self.values[c].d.next = self.row[c + 1].val();
            } else {
                self.values[c].d.next = self.values[c].q.val();
            }
        }
        for c in 1..self.values.len() {
            if self.state.q.val() == Sending::Put {
                self.values[c - 1].d.next = self.values[c].q.val();
            }
        }
        for l in 0..self.shown.len() {
            self.selected[l].clock.next = self.clock.val();
            self.shown[l].clock.next = self.clock.val();
            self.strobing[l].clock.next = self.clock.val();
            self.selected[l].d.next = self.selected[l].q.val();
            self.shown[l].d.next = self.shown[l].q.val();
            self.strobing[l].d.next = self.strobing[l].q.val();
            if self.ready.val() {
                self.selected[l].d.next = self.row[0].val() == self.numeric_numbers[l].val();
                if self.row[0].val() == self.numeric_numbers[l].val() {
                    self.left.d.next = self.value_counts[l].val();
                }
            }
            if self.selected[l].q.val() && (self.state.q.val() == Sending::Put) {
                self.shown[l].d.next = self.values[0].q.val();
            }
            if !self.timer.q.val().any() {
                self.strobing[l].d.next =
                    self.selected[l].q.val() && (self.state.q.val() == Sending::Settle);
            }
            if self.reset.val() {
                self.shown[l].d.next = 0.into();
                self.strobing[l].d.next = false;
            }
            self.numeric[l].next = self.shown[l].q.val();
            self.strobes[l].next = self.strobing[l].q.val();
        }
    }
}
