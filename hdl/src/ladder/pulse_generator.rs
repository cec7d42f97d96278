//! Drives a pulse motor's pulse and direction signals to the position that a ladder orders.

use super::AxisBlueprint;
use crate::design::design;
use crate::prelude::*;

const POSITION_BITS: usize = 16;

/// Acts once in each half period: it ends a pulse, or else turns the direction, or else begins one.
#[derive(LogicBlock)]
pub struct PulseGenerator {
    pub clock: ClockIn,
    // From the link.
    /// Turns `step` and `direction` off, and takes the motor to be at home.
    pub stops: Bus<In, Bit>,
    /// Takes `target` and `run`. At least three cycles before it next acts, or in the cycle after.
    pub begins: Bus<In, Bit>,
    /// The position to go to, in two's complement. Read only with `begins`.
    pub target: Bus<In>,
    /// Read only with `begins`. If it is low, the motor ends its pulse and stays where it is.
    pub run: Bus<In, Bit>,
    /// As the link's. Two more cycles must be left before it acts.
    pub skipped: Bus<In>,

    // To the motor and the ladder.
    /// A pulse: high for a half period, and then low for at least as long.
    pub step: Bus<Out, Bit>,
    /// On towards higher positions. It changes only between pulses, at least a half period from any.
    pub direction: Bus<Out, Bit>,
    /// In two's complement. It changes as each pulse begins.
    pub position: Bus<Out>,

    home: Constant<Word>,
    last_age: Constant<Word>,
    goal: Register,
    runs: Register<Bit>,
    is_ticking: Register<Bit>,
    age: Register,
    passed: Bus<Local>,
    tick: Register<Bit>,
    must_move: Register<Bit>,
    goal_is_ahead: Register<Bit>,
    pulse: Register<Bit>,
    forward: Register<Bit>,
    stride: Bus<Local>,
    count: Register,
}

impl PulseGenerator {
    pub fn new(axis: &AxisBlueprint) -> Self {
        let age = bits_for(axis.half_period);
        Self {
            clock: Bus::default(),
            stops: Bus::default(),
            begins: Bus::default(),
            target: Bus::new(POSITION_BITS),
            run: Bus::default(),
            skipped: Bus::new(age),
            step: Bus::default(),
            direction: Bus::default(),
            position: Bus::new(POSITION_BITS),
            home: constant((axis.home as u16).into()),
            last_age: constant(axis.half_period - 2),
            goal: Register::new(POSITION_BITS),
            runs: Register::default(),
            is_ticking: Register::default(),
            age: Register::new(age),
            passed: Bus::new(age),
            tick: Register::default(),
            must_move: Register::default(),
            goal_is_ahead: Register::default(),
            pulse: Register::default(),
            forward: Register::default(),
            stride: Bus::new(POSITION_BITS),
            count: Register::new(POSITION_BITS),
        }
    }
}

impl Logic for PulseGenerator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, goal, runs, is_ticking, pulse, forward, count);
        clock!(self, clock, age, tick, must_move, goal_is_ahead);
        // `count` holds the bits in which the position differs from home, so that all reset to 0.
        self.position.next = self.count.q.val() ^ self.home.val();
        self.passed.next = self.age.q.val() + self.skipped.val();
        self.age.d.next = self.passed.val() + 1;
        if self.tick.q.val() || (!self.is_ticking.q.val() && !self.begins.val()) {
            self.age.d.next = 0.into();
        }
        self.tick.d.next = self.is_ticking.q.val() && (self.passed.val() == self.last_age.val());
        self.must_move.d.next = self.runs.q.val() && (self.goal.q.val() != self.position.val());
        // With their signs turned over, signed numbers compare as unsigned ones.
        self.goal_is_ahead.d.next = (self.goal.q.val() ^ 32768) > (self.position.val() ^ 32768);

        self.stride.next = 65535.into();
        if self.forward.q.val() {
            self.stride.next = 1.into();
        }
        if self.tick.q.val() {
            self.pulse.d.next = false;
            if !self.pulse.q.val() {
                if !self.must_move.q.val() {
                    self.is_ticking.d.next = false;
                } else if self.goal_is_ahead.q.val() != self.forward.q.val() {
                    self.forward.d.next = self.goal_is_ahead.q.val();
                } else {
                    self.pulse.d.next = true;
                    self.count.d.next = (self.position.val() + self.stride.val()) ^ self.home.val();
                }
            }
        }
        if self.begins.val() {
            self.goal.d.next = self.target.val();
            self.runs.d.next = self.run.val();
            if self.run.val() && (self.target.val() != self.position.val()) {
                self.is_ticking.d.next = true;
            }
        }
        if self.stops.val() {
            self.is_ticking.d.next = false;
            self.pulse.d.next = false;
            self.forward.d.next = false;
            self.count.d.next = 0.into();
        }
        self.step.next = self.pulse.q.val();
        self.direction.next = self.forward.q.val();
    }
}

design!(PulseGenerator: stops, begins, target, run, skipped, step, direction, position);
