//! Turns the input signals into facts, one signal a cycle.

use super::ControllerSizes;
use crate::prelude::*;

/// An on/off signal that is on, and every numeric signal, starts a thread at its entry.
#[derive(LogicBlock)]
pub struct Feeder {
    pub clock: ClockIn,
    /// While low, the feeder copies `snapshot`. While high, it works through the signals.
    pub run: Bus<In, Bit>,
    pub snapshot: Vec<Bus<In>>,
    /// Stays high from the last signal until `run` falls.
    pub done: Bus<Out, Bit>,

    pub valid: Bus<Out, Bit>,
    pub ready: Bus<In, Bit>,
    pub entry: Bus<Out>,
    pub value: Bus<Out>,

    first_entry: Constant<Word>,
    last_entry: Constant<Word>,
    /// For each numeric signal, its sign bit and those above it; 0 if it has no sign.
    sign_bits: Vec<Constant<Word>>,
    /// Both shift towards 0. Each has one place more, which stays empty.
    active: Vec<Register<Bit>>,
    values: Vec<Register>,
    counter: Register,
    finished: Register<Bit>,
}

impl Feeder {
    pub fn new(sizes: &ControllerSizes) -> Self {
        let (instruction, width) = (sizes.engine.instruction_bits(), sizes.engine.value_bits);
        let sign_bits = |signal: &super::NumericSignal| {
            if signal.signed { u32::MAX << (signal.bits - 1) } else { 0 }
        };
        Self {
            clock: Bus::default(),
            run: Bus::default(),
            snapshot: sizes.input_buses(),
            done: Bus::default(),
            valid: Bus::default(),
            ready: Bus::default(),
            entry: Bus::new(instruction),
            value: Bus::new(width),
            first_entry: constant(sizes.first_input_entry),
            last_entry: constant(sizes.first_input_entry + sizes.inputs() - 1),
            sign_bits: sizes
                .numeric_inputs
                .iter()
                .map(|signal| constant(sign_bits(signal) as usize))
                .collect(),
            active: several(sizes.inputs() + 1, Register::default),
            values: several(sizes.numeric_inputs.len() + 1, || Register::new(width)),
            counter: Register::new(instruction),
            finished: Register::default(),
        }
    }
}

impl Logic for Feeder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, counter, finished);
        for i in 0..self.active.len() {
            self.active[i].clock.next = self.clock.val();
            self.active[i].d.next = self.active[i].q.val();
        }
        for i in 0..self.values.len() {
            self.values[i].clock.next = self.clock.val();
            self.values[i].d.next = self.values[i].q.val();
        }

        if !self.run.val() {
            self.counter.d.next = self.first_entry.val();
            self.finished.d.next = false;
            for i in 0..self.snapshot.len() {
                self.active[i].d.next = self.snapshot[i].val().any();
            }
            for i in 0..self.sign_bits.len() {
                self.active[i].d.next = true;
                if (self.snapshot[i].val() & self.sign_bits[i].val()).any() {
                    self.values[i].d.next = self.snapshot[i].val() | self.sign_bits[i].val();
                } else {
                    self.values[i].d.next = self.snapshot[i].val();
                }
            }
        } else if self.ready.val() {
            self.counter.d.next = self.counter.q.val() + 1;
            if self.counter.q.val() == self.last_entry.val() {
                self.finished.d.next = true;
            }
            for i in 0..self.snapshot.len() {
                self.active[i].d.next = self.active[i + 1].q.val();
            }
            for i in 0..self.sign_bits.len() {
                self.values[i].d.next = self.values[i + 1].q.val();
            }
        }
        self.done.next = self.finished.q.val();
        self.valid.next = self.run.val() && self.active[0].q.val();
        self.entry.next = self.counter.q.val();
        self.value.next = self.values[0].q.val();
    }
}
