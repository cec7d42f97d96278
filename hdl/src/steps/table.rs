//! The words of a sequencer's step table.

use super::{FLAGS, MACHINE_BITS, MESSAGE_BITS};
use crate::prelude::*;

/// Everything that synthesis fixes about a core.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct SequencerSizes {
    pub inputs: usize,
    pub outputs: usize,
    pub steps: usize,
    /// The width of a count of pulses, or of microseconds.
    pub count_bits: usize,
    /// Repeats that can be under way at once, and the width of their counts.
    pub repeats: usize,
    pub repeat_bits: usize,
    pub cycles_in_a_microsecond: usize,
}

impl SequencerSizes {
    pub(super) fn step_bits(&self) -> usize {
        bits_for(self.steps - 1)
    }

    pub(super) fn operand_bits(&self) -> usize {
        bits_for(FLAGS + self.inputs - 1)
    }

    pub(super) fn argument_bits(&self) -> usize {
        self.count_bits.max(self.repeat_bits).max(MESSAGE_BITS)
    }

    pub fn table(&self, steps: &[Step]) -> TableImage {
        TableImage { number: 0, words: StepWord::new(self).image(steps) }
    }

    pub fn block_rams(&self) -> usize {
        block_rams(StepWord::new(self).width(), 1 << self.step_bits())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState, strum::FromRepr)]
pub enum Op {
    Nop,
    End,
    Jmp,
    And,
    Or,
    Cnt,
    Cjp,
    Rpt,
    Tim,
    Fsr,
}

impl Carried for Op {}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Step {
    pub op: Op,
    pub operands: [StepContact; 2],
    /// Where END, JMP, CJP and RPT go.
    pub target: usize,
    /// Pulses, microseconds, the times that RPT goes back, or the bits of a [`Message`].
    pub argument: u32,
    /// The repeat counter of an RPT.
    pub counter: Option<usize>,
    /// The counters of the repeats that going to `target` leaves.
    pub leaves: Vec<usize>,
    pub outputs: Vec<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StepContact {
    /// The flags come first, then the inputs.
    pub signal: usize,
    pub inverted: bool,
}

/// What a station holds on the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Message {
    pub machine: u8,
    pub flag: usize,
    pub on: bool,
}

impl Message {
    pub fn bits(self) -> u32 {
        u32::from(self.machine) | (self.flag as u32 | u32::from(self.on) << 2) << MACHINE_BITS
    }
}

#[derive(Clone, LogicBlock)]
pub struct StepWord {
    pub op: Bus<Out, Op>,
    pub target: Bus<Out>,
    pub argument: Bus<Out>,
    pub signal: Vec<Bus<Out>>,
    pub inverted: Vec<Bus<Out, Bit>>,
    pub counts: Vec<Bus<Out, Bit>>,
    pub leaves: Vec<Bus<Out, Bit>>,
    pub outputs: Vec<Bus<Out, Bit>>,
}

impl StepWord {
    pub fn new(sizes: &SequencerSizes) -> Self {
        Self {
            op: Bus::default(),
            target: Bus::new(sizes.step_bits()),
            argument: Bus::new(sizes.argument_bits()),
            signal: several(2, || Bus::new(sizes.operand_bits())),
            inverted: several(2, Bus::default),
            counts: several(sizes.repeats, Bus::default),
            leaves: several(sizes.repeats, Bus::default),
            outputs: several(sizes.outputs, Bus::default),
        }
    }
}

impl TableWord for StepWord {
    type Entry = Step;

    fn present(&mut self, step: &Step) {
        self.op.next = step.op;
        self.target.next = Word(step.target as u32);
        self.argument.next = Word(step.argument);
        for (at, operand) in step.operands.iter().enumerate() {
            self.signal[at].next = Word(operand.signal as u32);
            self.inverted[at].next = operand.inverted;
        }
        let lists = [
            (&mut self.counts, step.counter.as_slice()),
            (&mut self.leaves, &step.leaves),
            (&mut self.outputs, &step.outputs),
        ];
        for (bits, set) in lists {
            for (at, bit) in bits.iter_mut().enumerate() {
                bit.next = set.contains(&at);
            }
        }
    }
}

driven_by_table!(StepWord: op as Op, target, argument; signal, inverted, counts, leaves, outputs);
