//! The monitor of one output group: after each scan, runs the checks of its state from a table.

use super::checks::{CheckWord, MonitorBlueprint, Test};
use crate::design::{Design, visit_ports};
use crate::prelude::*;

/// Each word takes a cycle to be read, one to be compared, and one to be acted on.
pub const CYCLES_FOR_A_CHECK: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState)]
pub enum Alarm {
    Quiet,
    Strange,
    Early,
    Late,
    Unmoved,
}

impl Carried for Alarm {}

#[derive(LogicBlock)]
pub struct Monitor {
    pub clock: ClockIn,
    /// Forgets the finding, and goes back to the state at power-on.
    pub reset: Bus<In, Bit>,

    // From the link.
    /// Starts the checks of a scan, unless there is a finding already. Never while `busy`.
    pub drives: Bus<In, Bit>,
    /// Keeps `drives` from counting, and takes its own finding off `raised`.
    pub stops: Bus<In, Bit>,
    /// Those of its output group. Read in the cycle after `drives`.
    pub outputs: Vec<Bus<In>>,
    /// Those that the checks may name. Read with `outputs`.
    pub inputs: Vec<Bus<In, Bit>>,
    /// From the cycle after `drives` until the checks are done, at [`CYCLES_FOR_A_CHECK`] each.
    pub busy: Bus<Out, Bit>,

    // The monitors form a chain.
    /// `raised` of the monitor before, which passes through in the same cycle.
    pub raised_before: Bus<In, Bit>,
    /// This monitor or one before it has a finding. It changes with the outputs of the next scan.
    pub raised: Bus<Out, Bit>,

    // Valid while not `busy`. From a finding until reset, all of these stay as they are.
    /// The kind of finding, or `Quiet`.
    pub alarm: Bus<Out, Alarm>,
    /// Where the checks of the state begin.
    pub state: Bus<Out>,
    /// The scans for which the state has lasted, up to the most that fit.
    pub age: Bus<Out>,
    /// The scans since reset that have passed their checks, in 32 bits that wrap.
    pub scan: Bus<Out>,
    /// `outputs` in the last scan that was checked, the first in bit 0.
    pub kept_outputs: Bus<Out>,
    /// `inputs` in that scan.
    pub kept_inputs: Vec<Bus<Out, Bit>>,

    // The host's way to the tables. Without a host, both inputs are 0.
    /// Laid out as [`access`] says. A table that it selects gives void words, so hold `reset`
    /// meanwhile.
    pub access: Bus<In>,
    /// The column to write, in the cycle in which `access` writes.
    pub load_data: Bus<In>,
    /// The selected column, two cycles after its address. It is 0 while no table is selected.
    pub read_back: Bus<Out>,

    oldest: Constant<Word>,
    places: Vec<Constant<Word>>,
    checks: ProgramTable<CheckWord>,
    /// The address of the check in hand.
    step: Register,
    takes: Register<Bit>,
    reads: Register<Bit>,
    compares: Register<Bit>,
    acts: Register<Bit>,
    test: Register<Test>,
    value: Register,
    is_equal: Register<Bit>,
    is_younger: Register<Bit>,
    is_older: Register<Bit>,
    cue_is_older: Register<Bit>,
    cue_holds: Register<Bit>,
    can_age: Register<Bit>,
    has_matched: Register<Bit>,
    is_cued: Register<Bit>,
    has_moved: Register<Bit>,
    cause: Register<Alarm>,
    /// Its own part of `raised`.
    flag: Register<Bit>,
    first_check: Register,
    scans_in_state: Register,
    scans_cued: Register,
    counts: Register<Bit>,
    scans: Register,
    pattern: Register,
    levels: Vec<Register<Bit>>,
}

impl Monitor {
    pub fn new(own: &MonitorBlueprint) -> Self {
        let (address, value, outputs) =
            (bits_for(own.words - 1), own.value_bits, own.outputs.len());
        Self {
            clock: Bus::default(),
            access: Bus::new(access::BITS),
            load_data: Bus::new(COLUMN_BITS),
            read_back: Bus::new(COLUMN_BITS),
            reset: Bus::default(),
            drives: Bus::default(),
            stops: Bus::default(),
            outputs: several(outputs, || Bus::new(1)),
            inputs: several(own.inputs.len(), Bus::default),
            busy: Bus::default(),
            raised_before: Bus::default(),
            raised: Bus::default(),
            alarm: Bus::default(),
            state: Bus::new(address),
            age: Bus::new(value),
            scan: Bus::default(),
            kept_outputs: Bus::new(outputs),
            kept_inputs: several(own.inputs.len(), Bus::default),
            oldest: constant((1 << value) - 1),
            places: (0..outputs).map(constant).collect(),
            checks: ProgramTable::new(0, address, own.word(), &own.checks),
            step: Register::new(address),
            takes: Register::default(),
            reads: Register::default(),
            compares: Register::default(),
            acts: Register::default(),
            test: Register::default(),
            value: Register::new(value),
            is_equal: Register::default(),
            is_younger: Register::default(),
            is_older: Register::default(),
            cue_is_older: Register::default(),
            cue_holds: Register::default(),
            can_age: Register::default(),
            has_matched: Register::default(),
            is_cued: Register::default(),
            has_moved: Register::default(),
            cause: Register::default(),
            flag: Register::default(),
            first_check: Register::new(address),
            scans_in_state: Register::new(value),
            scans_cued: Register::new(value),
            counts: Register::default(),
            scans: Register::default(),
            pattern: Register::new(outputs),
            levels: several(own.inputs.len(), Register::default),
        }
    }
}

impl Logic for Monitor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, has_matched, is_cued, has_moved, cause, flag, first_check);
        dff_setup!(self, clock, scans_in_state, scans_cued, scans, pattern);
        clock!(self, clock, checks, takes, reads, compares, acts, test, value, counts);
        clock!(self, clock, is_equal, is_younger, is_older, cue_is_older, cue_holds, can_age);

        self.takes.d.next =
            self.drives.val() && !self.stops.val() && (self.cause.q.val() == Alarm::Quiet);
        if self.takes.q.val() {
            self.step.d.next = self.first_check.q.val();
            self.pattern.d.next = 0.into();
            for o in 0..self.outputs.len() {
                self.pattern.d.next =
                    self.pattern.d.val() | (self.outputs[o].val() << self.places[o].val());
            }
        }
        self.cue_holds.d.next = false;
        for i in 0..self.inputs.len() {
            self.levels[i].clock.next = self.clock.val();
            self.levels[i].d.next = self.levels[i].q.val();
            if self.takes.q.val() {
                self.levels[i].d.next = self.inputs[i].val();
            }
            if (self.value.q.val() >> 1).index() == i {
                self.cue_holds.d.next = self.levels[i].q.val() == self.value.q.val().get_bit(0);
            }
            self.kept_inputs[i].next = self.levels[i].q.val();
        }

        self.test.d.next = self.checks.word.test.val();
        self.value.d.next = self.checks.word.value.val();
        self.is_equal.d.next = self.pattern.q.val() == self.value.q.val();
        self.is_younger.d.next =
            self.has_moved.q.val() && (self.scans_in_state.q.val() < self.value.q.val());
        self.is_older.d.next =
            self.has_moved.q.val() && (self.scans_in_state.q.val() > self.value.q.val());
        self.cue_is_older.d.next =
            self.is_cued.q.val() && (self.scans_cued.q.val() > self.value.q.val());
        self.can_age.d.next = self.scans_in_state.q.val() != self.oldest.val();

        self.reads.d.next = self.takes.q.val() || self.acts.q.val();
        self.compares.d.next = self.reads.q.val();
        self.acts.d.next = self.compares.q.val();
        self.counts.d.next = false;
        if self.acts.q.val() {
            self.step.d.next = self.step.q.val() + 1;
            match self.test.q.val() {
                Test::Strange => self.cause.d.next = Alarm::Strange,
                Test::Match => self.has_matched.d.next = self.is_equal.q.val(),
                _ => {}
            }
        }
        if self.acts.q.val() && self.has_matched.q.val() {
            match self.test.q.val() {
                Test::Earliest => {
                    if self.is_younger.q.val() {
                        self.cause.d.next = Alarm::Early;
                    }
                }
                Test::Latest => {
                    if self.is_older.q.val() {
                        self.cause.d.next = Alarm::Late;
                    }
                }
                Test::Cue => self.is_cued.d.next = self.cue_holds.q.val(),
                Test::CueLatest => {
                    if self.cue_is_older.q.val() {
                        self.cause.d.next = Alarm::Unmoved;
                    }
                }
                Test::Stay => {
                    self.reads.d.next = false;
                    self.counts.d.next = true;
                }
                Test::Enter => {
                    self.step.d.next = self.value.q.val();
                    self.first_check.d.next = self.value.q.val();
                    self.scans_in_state.d.next = 0.into();
                    self.scans_cued.d.next = 0.into();
                    self.is_cued.d.next = false;
                    self.has_moved.d.next = true;
                }
                _ => {}
            }
        }
        if self.counts.q.val() {
            self.scans.d.next = self.scans.q.val() + 1;
            self.scans_cued.d.next = self.scans_cued.q.val() + 1;
            if !self.is_cued.q.val() {
                self.scans_cued.d.next = 0.into();
            }
            if self.can_age.q.val() {
                self.scans_in_state.d.next = self.scans_in_state.q.val() + 1;
            }
        }
        if (self.cause.q.val() != Alarm::Quiet) || self.reset.val() {
            self.compares.d.next = false;
        }
        self.checks.access.next = self.access.val();
        self.checks.load_data.next = self.load_data.val();
        self.read_back.next = self.checks.read_back.val();
        self.checks.enable.next = true;
        self.checks.address.next = self.step.d.val();

        if self.stops.val() {
            self.flag.d.next = false;
        } else if self.drives.val() {
            self.flag.d.next = self.cause.q.val() != Alarm::Quiet;
        }
        if self.reset.val() {
            self.cause.d.next = Alarm::Quiet;
            self.first_check.d.next = 0.into();
            self.has_moved.d.next = false;
            self.is_cued.d.next = false;
            self.scans_in_state.d.next = 0.into();
            self.scans_cued.d.next = 0.into();
            self.scans.d.next = 0.into();
        }
        self.busy.next = self.takes.q.val()
            || self.reads.q.val()
            || self.compares.q.val()
            || self.acts.q.val()
            || self.counts.q.val();
        self.raised.next = self.raised_before.val() || self.flag.q.val();
        self.alarm.next = self.cause.q.val();
        self.state.next = self.first_check.q.val();
        self.age.next = self.scans_in_state.q.val();
        self.scan.next = self.scans.q.val();
        self.kept_outputs.next = self.pattern.q.val();
    }
}

impl Design for Monitor {
    fn clock(&mut self) -> &mut ClockIn {
        &mut self.clock
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Pin)) {
        visit_ports!(self, visit: reset, drives, stops, outputs, inputs, busy, raised_before, raised);
        visit_ports!(self, visit: alarm, state, age, scan, kept_outputs, kept_inputs);
        visit_ports!(self, visit: access, load_data, read_back);
    }

    fn highlights(&self) -> Vec<String> {
        vec!["state".into(), "alarm".into()]
    }
}
