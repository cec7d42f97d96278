//! A sequencer: runs one step after another from its table.

use super::table::StepWord;
use super::{FLAGS, MESSAGE_BITS, Op, SequencerSizes, Step};
use crate::design::{Design, visit_ports};
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState)]
pub enum Phase {
    /// The last cycle of a step, in which the next comes out of the table.
    Load,
    /// The first cycle of a step, in which its operands are first read.
    Select,
    /// Until the step may be left.
    Execute,
    Halted,
}

impl Carried for Phase {}

#[derive(LogicBlock)]
pub struct SequencerCore {
    pub clock: ClockIn,
    /// Turns the outputs off. Step 0 begins with the first edge after it. Needed for two cycles.
    pub reset: Bus<In, Bit>,

    // The signals.
    /// May change at any time, and are seen two cycles later.
    pub inputs: Vec<Bus<In, Bit>>,
    /// Its station's. They are seen at once, so they must come from the same clock.
    pub flags: Vec<Bus<In, Bit>>,
    /// They change together, with `step`. Off from the cycle after `timed_out`.
    pub outputs: Vec<Bus<Out, Bit>>,
    /// Microseconds that pass in this cycle on top of the cycle itself. For simulation; a running
    /// timer must have two more left.
    pub skipped: Bus<In>,

    // To and from its station. Unlike the rest, the first two come straight from the table.
    /// High for the one cycle before an FSR step begins.
    pub write: Bus<Out, Bit>,
    /// The bits of a [`super::Message`]. Valid only with `write`.
    pub message: Bus<Out>,
    /// Ends the FSR step. At any other time it would end whatever step is waiting.
    pub written: Bus<In, Bit>,
    /// Halts the core until reset. Only in answer to a write.
    pub timed_out: Bus<In, Bit>,

    // How far the program has come.
    /// The number of the step, from its first cycle on.
    pub step: Bus<Out>,
    /// High in the first cycle after an END.
    pub completed: Bus<Out, Bit>,
    /// A write has timed out. The outputs are off until reset.
    pub halted: Bus<Out, Bit>,

    // The host's way to the tables. Without a host, both inputs are 0.
    /// Laid out as [`access`] says. A table that it selects gives void words, so hold `reset`
    /// meanwhile.
    pub access: Bus<In>,
    /// The column to write, in the cycle in which `access` writes.
    pub load_data: Bus<In>,
    /// The selected column, two cycles after its address. It is 0 while no table is selected.
    pub read_back: Bus<Out>,

    expiry: Constant<Word>,
    before_tick: Constant<Word>,
    repeat_mask: Constant<Word>,
    steps: ProgramTable<StepWord>,
    phase: Register<Phase>,
    loading: Register<Bit>,
    address: Register,
    current: Register,
    following: Register,
    target: Register,
    op: Register<Op>,
    pattern: Vec<Register<Bit>>,
    ended: Register<Bit>,

    synchronised: Vec<Delay<Bit>>,
    signals: Vec<Bus<Local, Bit>>,
    /// For each operand, a bit for each signal.
    selected: Vec<Vec<Register<Bit>>>,
    inverted: Vec<Register<Bit>>,
    is_on: Vec<Bus<Local, Bit>>,
    was_on: Vec<Register<Bit>>,
    /// Operand 0 was off before, and a CNT is counting.
    armed: Register<Bit>,
    pulse: Bus<Local, Bit>,

    count: Register,
    last_count: Register<Bit>,
    cycle: Register,
    tick: Register<Bit>,
    /// The step may be left whatever the operands are.
    due: Register<Bit>,
    repeats: Vec<Register>,
    counts: Vec<Register<Bit>>,
    leaves: Vec<Register<Bit>>,
    jumps: Register<Bit>,
    done: Bus<Local, Bit>,
}

impl SequencerCore {
    pub fn new(sizes: &SequencerSizes, steps: &[Step]) -> Self {
        let (step, signals) = (sizes.step_bits(), FLAGS + sizes.inputs);
        let flags = |count| several(count, Register::default);
        Self {
            clock: Bus::default(),
            access: Bus::new(access::BITS),
            load_data: Bus::new(COLUMN_BITS),
            read_back: Bus::new(COLUMN_BITS),
            reset: Bus::default(),
            inputs: several(sizes.inputs, Bus::default),
            flags: several(FLAGS, Bus::default),
            outputs: several(sizes.outputs, Bus::default),
            skipped: Bus::default(),
            write: Bus::default(),
            message: Bus::new(MESSAGE_BITS),
            written: Bus::default(),
            timed_out: Bus::default(),
            step: Bus::new(step),
            completed: Bus::default(),
            halted: Bus::default(),
            expiry: constant(sizes.cycles_in_a_microsecond - 3),
            before_tick: constant(sizes.cycles_in_a_microsecond - 2),
            repeat_mask: constant((1 << sizes.repeat_bits) - 1),
            steps: ProgramTable::new(0, step, StepWord::new(sizes), steps),
            phase: Register::default(),
            loading: Register::default(),
            address: Register::new(step),
            current: Register::new(step),
            following: Register::new(step),
            target: Register::new(step),
            op: Register::default(),
            pattern: flags(sizes.outputs),
            ended: Register::default(),
            synchronised: several(sizes.inputs, || Delay::by(2)),
            signals: several(signals, Bus::default),
            selected: several(2, || flags(signals)),
            inverted: flags(2),
            is_on: several(2, Bus::default),
            was_on: flags(2),
            armed: Register::default(),
            pulse: Bus::default(),
            count: Register::new(sizes.argument_bits()),
            last_count: Register::default(),
            cycle: Register::new(bits_for(sizes.cycles_in_a_microsecond - 1)),
            tick: Register::default(),
            due: Register::default(),
            repeats: several(sizes.repeats, || Register::new(sizes.repeat_bits)),
            counts: flags(sizes.repeats),
            leaves: flags(sizes.repeats),
            jumps: Register::default(),
            done: Bus::default(),
        }
    }
}

impl Logic for SequencerCore {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, current, following, target, op, count, jumps);
        clock!(self, clock, steps, loading, address, ended, armed, last_count, cycle, tick, due);

        self.steps.access.next = self.access.val();
        self.steps.load_data.next = self.load_data.val();
        self.read_back.next = self.steps.read_back.val();

        // The table is always reading the step that would come next.
        self.steps.enable.next = true;
        if self.reset.val() {
            self.address.d.next = 0.into();
        } else if self.jumps.q.val() {
            self.address.d.next = self.target.q.val();
        } else {
            self.address.d.next = self.following.q.val();
        }
        self.steps.address.next = self.address.d.val();
        self.write.next = self.loading.q.val() && (self.steps.word.op.val() == Op::Fsr);
        self.message.next = self.steps.word.argument.val();

        for i in 0..self.flags.len() {
            self.signals[i].next = self.flags[i].val();
        }
        for i in 0..self.inputs.len() {
            self.synchronised[i].clock.next = self.clock.val();
            self.synchronised[i].d.next = self.inputs[i].val();
            self.signals[i + 4].next = self.synchronised[i].q.val();
        }
        for o in 0..self.is_on.len() {
            self.inverted[o].clock.next = self.clock.val();
            self.inverted[o].d.next = self.inverted[o].q.val();
            self.is_on[o].next = self.inverted[o].q.val();
            if self.loading.q.val() {
                self.inverted[o].d.next = self.steps.word.inverted[o].val();
            }
            for i in 0..self.signals.len() {
                self.selected[o][i].clock.next = self.clock.val();
                self.selected[o][i].d.next = self.selected[o][i].q.val();
                if self.loading.q.val() {
                    self.selected[o][i].d.next = self.steps.word.signal[o].val().index() == i;
                }
                if self.selected[o][i].q.val() && self.signals[i].val() {
                    self.is_on[o].next = !self.inverted[o].q.val();
                }
            }
            self.was_on[o].clock.next = self.clock.val();
            self.was_on[o].d.next = self.is_on[o].val();
        }

        // One counter serves pulses and microseconds.
        self.armed.d.next = (self.phase.q.val() == Phase::Execute)
            && (self.op.q.val() == Op::Cnt)
            && !self.was_on[0].q.val();
        self.pulse.next = self.armed.q.val() && self.was_on[0].q.val();
        self.last_count.d.next = self.count.q.val() == 1.into();
        self.tick.d.next =
            (self.op.q.val() == Op::Tim) && (self.cycle.q.val() == self.before_tick.val());
        if self.loading.q.val() || self.tick.q.val() {
            self.cycle.d.next = 0.into();
        } else {
            self.cycle.d.next = self.cycle.q.val() + 1;
        }
        if self.tick.q.val() || self.pulse.val() {
            self.count.d.next = self.count.q.val() - 1;
        }
        if self.skipped.val().any() && (self.op.q.val() == Op::Tim) {
            self.count.d.next = self.count.d.val() - self.skipped.val();
        }

        match self.op.q.val() {
            Op::And => self.due.d.next = false,
            Op::Or => self.due.d.next = false,
            Op::Fsr => self.due.d.next = false,
            Op::Cnt => self.due.d.next = !self.count.q.val().any(),
            Op::Tim => {
                self.due.d.next = !self.count.q.val().any()
                    || (self.last_count.q.val() && (self.cycle.q.val() == self.expiry.val()))
            }
            _ => self.due.d.next = true,
        }
        self.done.next = self.due.q.val()
            || self.written.val()
            || (self.pulse.val() && self.last_count.q.val())
            || ((self.op.q.val() == Op::And) && self.was_on[0].q.val() && self.was_on[1].q.val())
            || ((self.op.q.val() == Op::Or) && (self.was_on[0].q.val() || self.was_on[1].q.val()));

        self.loading.d.next = false;
        match self.phase.q.val() {
            Phase::Load => self.phase.d.next = Phase::Select,
            Phase::Select => {
                self.phase.d.next = Phase::Execute;
                self.following.d.next = self.current.q.val() + 1;
                self.jumps.d.next = (self.op.q.val() == Op::End)
                    || (self.op.q.val() == Op::Jmp)
                    || ((self.op.q.val() == Op::Cjp) && self.is_on[0].val());
                for r in 0..self.repeats.len() {
                    if self.counts[r].q.val()
                        && (self.repeats[r].q.val()
                            != (self.count.q.val() & self.repeat_mask.val()))
                    {
                        self.jumps.d.next = true;
                    }
                }
            }
            Phase::Execute => {
                if self.timed_out.val() {
                    self.phase.d.next = Phase::Halted;
                } else if self.done.val() {
                    self.phase.d.next = Phase::Load;
                    self.loading.d.next = true;
                }
            }
            Phase::Halted => {}
        }

        self.ended.d.next = self.loading.q.val() && (self.op.q.val() == Op::End);
        if self.loading.q.val() {
            self.current.d.next = self.address.q.val();
            self.target.d.next = self.steps.word.target.val();
            self.op.d.next = self.steps.word.op.val();
            self.count.d.next = self.steps.word.argument.val();
            self.tick.d.next = false;
        }
        for r in 0..self.repeats.len() {
            self.repeats[r].clock.next = self.clock.val();
            self.counts[r].clock.next = self.clock.val();
            self.leaves[r].clock.next = self.clock.val();
            self.repeats[r].d.next = self.repeats[r].q.val();
            self.counts[r].d.next = self.counts[r].q.val();
            self.leaves[r].d.next = self.leaves[r].q.val();
            if self.loading.q.val() {
                self.counts[r].d.next = self.steps.word.counts[r].val();
                self.leaves[r].d.next = self.steps.word.leaves[r].val();
                if self.jumps.q.val() && self.counts[r].q.val() {
                    self.repeats[r].d.next = self.repeats[r].q.val() + 1;
                } else if self.counts[r].q.val() || (self.jumps.q.val() && self.leaves[r].q.val()) {
                    self.repeats[r].d.next = 0.into();
                }
            }
            if self.reset.val() {
                self.repeats[r].d.next = 0.into();
                self.counts[r].d.next = false;
            }
        }
        for i in 0..self.outputs.len() {
            self.pattern[i].clock.next = self.clock.val();
            if self.reset.val() || self.timed_out.val() {
                self.pattern[i].d.next = false;
            } else if self.loading.q.val() {
                self.pattern[i].d.next = self.steps.word.outputs[i].val();
            } else {
                self.pattern[i].d.next = self.pattern[i].q.val();
            }
            self.outputs[i].next = self.pattern[i].q.val();
        }
        if self.reset.val() {
            self.phase.d.next = Phase::Load;
            self.loading.d.next = true;
            self.op.d.next = Op::Nop;
        }

        self.step.next = self.current.q.val();
        self.completed.next = self.ended.q.val();
        self.halted.next = self.phase.q.val() == Phase::Halted;
    }
}

impl Design for SequencerCore {
    fn clock(&mut self) -> &mut ClockIn {
        &mut self.clock
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Pin)) {
        visit_ports!(self, visit: reset, inputs, flags, outputs, skipped, write, message, written, timed_out);
        visit_ports!(self, visit: step, completed, halted);
        visit_ports!(self, visit: access, load_data, read_back);
    }

    fn highlights(&self) -> Vec<String> {
        vec!["step".into(), "op".into()]
    }
}
