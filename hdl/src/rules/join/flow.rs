//! Where each thread goes after a pass.

use super::choice::Choice;
use crate::prelude::*;
use crate::rules::{Sizes, StepOp};

#[derive(LogicBlock)]
pub struct Flow {
    pub clock: ClockIn,
    /// Ends every thread that passes stage 1.
    pub flush: Bus<In, Bit>,
    /// A thread was in the ring in the last cycle.
    pub busy: Bus<Out, Bit>,

    pub vacant0: Bus<Out, Bit>,
    /// Starts a thread at `first_step0`. Only while `vacant0`.
    pub start0: Bus<In, Bit>,
    pub first_step0: Bus<In>,
    pub next_step0: Bus<Out>,
    pub last1: Bus<In, Bit>,
    pub running2: Bus<Out, Bit>,
    /// The instruction goes on from `cursor2`, rather than start.
    pub resumes2: Bus<Out, Bit>,
    pub cursor2: Bus<Out>,

    pub op6: Bus<In, StepOp>,
    pub running6: Bus<Out, Bit>,
    pub step6: Bus<Out>,
    /// Where the instruction would go on; 0 if it has no more to try. For a fork, the instruction
    /// it leads to.
    pub link6: Bus<In>,
    pub empty6: Bus<In, Bit>,
    pub collided6: Bus<In, Bit>,
    pub grown6: Bus<In, Bit>,
    /// The instruction is given up, and the thread's next pass starts instruction `handler6`.
    pub caught6: Bus<In, Bit>,
    pub handler6: Bus<In>,
    pub accepted7: Bus<In, Bit>,
    /// The thread would store its row. It does if `may_store7`, and tries again if not.
    pub would_store7: Bus<Out, Bit>,
    pub may_store7: Bus<In, Bit>,

    // The outcome of a pass.
    idle0: Register<Bit>,
    on0: Register<Bit>,
    back0: Register<Bit>,
    push0: Register<Bit>,
    resumes0: Register<Bit>,
    step0: Register,
    following0: Register,
    link0: Register,
    choice_step0: Register,
    choice_cursor0: Register,
    choices: Vec<Choice>,
    /// A bit for each choice point on the stack.
    depth7: Delay,
    depth0: Register,

    running: Vec<Register<Bit>>,
    occupied: Register<Bit>,
    step: Delay,
    repeats1: Register<Bit>,
    returns1: Register<Bit>,
    cursor1: Register,
    resumed2: Register<Bit>,
    position2: Register,
    resumed6: Delay<Bit>,
    last7: Delay<Bit>,

    // What stage 7 does in each case, worked out ahead to keep it short.
    void6: Bus<Local, Bit>,
    more6: Bus<Local, Bit>,
    searches6: Bus<Local, Bit>,
    readable7: Register<Bit>,
    hit_goes_on7: Register<Bit>,
    hit_pushes7: Register<Bit>,
    miss_goes_on7: Register<Bit>,
    miss_goes_back7: Register<Bit>,
    miss_stores7: Register<Bit>,
    retry_resumes7: Register<Bit>,
    forks7: Register<Bit>,
    step7: Register,
    link7: Register,
    hit7: Bus<Local, Bit>,
    succeeds7: Bus<Local, Bit>,
    fails7: Bus<Local, Bit>,
    goes_back7: Bus<Local, Bit>,
}

impl Flow {
    pub fn new(sizes: &Sizes) -> Self {
        let (instruction, cursor) = (sizes.instruction_bits(), sizes.cursor_bits());
        Self {
            clock: Bus::default(),
            flush: Bus::default(),
            busy: Bus::default(),
            vacant0: Bus::default(),
            start0: Bus::default(),
            first_step0: Bus::new(instruction),
            next_step0: Bus::new(instruction),
            last1: Bus::default(),
            running2: Bus::default(),
            resumes2: Bus::default(),
            cursor2: Bus::new(cursor),
            op6: Bus::default(),
            running6: Bus::default(),
            step6: Bus::new(instruction),
            link6: Bus::new(cursor),
            empty6: Bus::default(),
            collided6: Bus::default(),
            grown6: Bus::default(),
            caught6: Bus::default(),
            handler6: Bus::new(instruction),
            accepted7: Bus::default(),
            would_store7: Bus::default(),
            may_store7: Bus::default(),
            idle0: Register::default(),
            on0: Register::default(),
            back0: Register::default(),
            push0: Register::default(),
            resumes0: Register::default(),
            step0: Register::new(instruction),
            following0: Register::new(instruction),
            link0: Register::new(cursor),
            choice_step0: Register::new(instruction),
            choice_cursor0: Register::new(sizes.row_bits()),
            choices: several(sizes.choices, || Choice::new(sizes)),
            depth7: Delay::new(sizes.choices, 7),
            depth0: Register::new(sizes.choices),
            running: several(super::THREADS, Register::default),
            occupied: Register::default(),
            step: Delay::new(instruction, 6),
            repeats1: Register::default(),
            returns1: Register::default(),
            cursor1: Register::new(cursor),
            resumed2: Register::default(),
            position2: Register::new(cursor),
            resumed6: Delay::by(4),
            last7: Delay::by(6),
            void6: Bus::default(),
            more6: Bus::default(),
            searches6: Bus::default(),
            readable7: Register::default(),
            hit_goes_on7: Register::default(),
            hit_pushes7: Register::default(),
            miss_goes_on7: Register::default(),
            miss_goes_back7: Register::default(),
            miss_stores7: Register::default(),
            retry_resumes7: Register::default(),
            forks7: Register::default(),
            step7: Register::new(instruction),
            link7: Register::new(cursor),
            hit7: Bus::default(),
            succeeds7: Bus::default(),
            fails7: Bus::default(),
            goes_back7: Bus::default(),
        }
    }
}

impl Logic for Flow {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, idle0, on0, back0, push0, resumes0, step0, following0, link0);
        clock!(self, clock, choice_step0, choice_cursor0, depth7, depth0, occupied, step, repeats1);
        clock!(self, clock, returns1, cursor1, resumed2, position2, resumed6, last7, readable7);
        clock!(self, clock, hit_goes_on7, hit_pushes7, miss_goes_on7, miss_goes_back7);
        clock!(self, clock, miss_stores7, retry_resumes7, forks7, step7, link7);

        self.occupied.d.next = false;
        for i in 0..self.running.len() {
            self.running[i].clock.next = self.clock.val();
            if self.running[i].q.val() {
                self.occupied.d.next = true;
            }
        }
        self.busy.next = self.occupied.q.val();
        for i in 3..self.running.len() {
            self.running[i].d.next = self.running[i - 1].q.val();
        }
        self.running[0].d.next = self.running[7].q.val();
        self.running[1].d.next = !self.idle0.q.val() || self.start0.val();
        self.running[2].d.next = self.running[1].q.val() && !self.flush.val();

        // Stage 0 carries out what stage 7 decided.
        self.vacant0.next = self.idle0.q.val();
        if self.idle0.q.val() {
            self.next_step0.next = self.first_step0.val();
        } else if self.back0.q.val() {
            self.next_step0.next = self.choices[0].step0.val();
        } else if self.on0.q.val() {
            self.next_step0.next = self.following0.q.val();
        } else {
            self.next_step0.next = self.step0.q.val();
        }
        self.step.d.next = self.next_step0.val();
        self.repeats1.d.next = self.resumes0.q.val()
            && !self.idle0.q.val()
            && !self.back0.q.val()
            && !self.on0.q.val();
        self.returns1.d.next = self.back0.q.val() && !self.idle0.q.val();
        if self.back0.q.val() {
            self.cursor1.d.next = self.choices[0].cursor0.val();
        } else {
            self.cursor1.d.next = self.link0.q.val();
        }
        if self.idle0.q.val() {
            self.depth7.d.next = 0.into();
        } else if self.push0.q.val() {
            self.depth7.d.next = (self.depth0.q.val() << 1) | 1;
        } else if self.back0.q.val() {
            self.depth7.d.next = self.depth0.q.val() >> 1;
        } else {
            self.depth7.d.next = self.depth0.q.val();
        }
        for i in 0..self.choices.len() {
            self.choices[i].clock.next = self.clock.val();
            self.choices[i].push0.next = self.push0.q.val();
            self.choices[i].pop0.next = self.back0.q.val();
        }
        self.choices[0].above_step0.next = self.choice_step0.q.val();
        self.choices[0].above_cursor0.next = self.choice_cursor0.q.val();
        for i in 1..self.choices.len() {
            self.choices[i].above_step0.next = self.choices[i - 1].step0.val();
            self.choices[i].above_cursor0.next = self.choices[i - 1].cursor0.val();
            self.choices[i - 1].below_step0.next = self.choices[i].step0.val();
            self.choices[i - 1].below_cursor0.next = self.choices[i].cursor0.val();
        }
        for last in (self.choices.len() - 1)..self.choices.len() {
            self.choices[last].below_step0.next = self.choices[last].step0.val();
            self.choices[last].below_cursor0.next = self.choices[last].cursor0.val();
        }

        self.resumed2.d.next =
            self.repeats1.q.val() || (self.returns1.q.val() && self.cursor1.q.val().any());
        self.position2.d.next = self.cursor1.q.val();
        self.last7.d.next = self.last1.val();
        self.running2.next = self.running[2].q.val();
        self.resumes2.next = self.resumed2.q.val();
        self.cursor2.next = self.position2.q.val();
        self.resumed6.d.next = self.resumed2.q.val();

        // A pass is void if it started from an undefined row, or if a row that it has not seen
        // may be the duplicate that it is looking for.
        self.running6.next = self.running[6].q.val();
        self.step6.next = self.step.q.val();
        self.more6.next = self.link6.val().any();
        self.searches6.next = (self.op6.val() == StepOp::Each)
            || (self.op6.val() == StepOp::Exists)
            || (self.op6.val() == StepOp::Absent)
            || (self.op6.val() == StepOp::Conclude);
        if self.resumed6.q.val() {
            self.void6.next =
                (self.op6.val() == StepOp::Conclude) && (self.grown6.val() || self.collided6.val());
        } else {
            self.void6.next = self.searches6.val() && self.collided6.val();
        }
        self.readable7.d.next = self.searches6.val() && !self.empty6.val() && !self.void6.val();
        self.hit_goes_on7.d.next =
            (self.op6.val() != StepOp::Absent) && (self.op6.val() != StepOp::Conclude);
        self.hit_pushes7.d.next = (self.op6.val() == StepOp::Each) && self.more6.val();
        self.miss_goes_on7.d.next = false;
        self.miss_goes_back7.d.next = false;
        self.miss_stores7.d.next = false;
        self.retry_resumes7.d.next = !self.void6.val();
        match self.op6.val() {
            StepOp::Each => self.miss_goes_back7.d.next = !self.more6.val() && !self.void6.val(),
            StepOp::Exists => self.miss_goes_back7.d.next = !self.more6.val() && !self.void6.val(),
            StepOp::Absent => self.miss_goes_on7.d.next = !self.more6.val() && !self.void6.val(),
            StepOp::Conclude => {
                self.miss_stores7.d.next =
                    self.running[6].q.val() && !self.more6.val() && !self.void6.val()
            }
            StepOp::Append => self.miss_stores7.d.next = self.running[6].q.val(),
            StepOp::Multiply => self.miss_goes_on7.d.next = !self.more6.val(),
            StepOp::Fork => self.miss_goes_on7.d.next = true,
            _ => {
                self.readable7.d.next = true;
                self.miss_goes_back7.d.next = true;
            }
        }
        self.forks7.d.next = self.op6.val() == StepOp::Fork;
        self.step7.d.next = self.step.q.val();
        self.link7.d.next = self.link6.val();
        if self.caught6.val() {
            self.step7.d.next = self.handler6.val();
            self.readable7.d.next = false;
            self.miss_goes_on7.d.next = false;
            self.miss_goes_back7.d.next = false;
            self.retry_resumes7.d.next = false;
        }

        // A thread that neither succeeds nor fails makes another pass at the same instruction.
        self.hit7.next = self.readable7.q.val() && self.accepted7.val();
        self.would_store7.next = self.miss_stores7.q.val() && !self.hit7.val();
        if self.hit7.val() {
            self.succeeds7.next = self.hit_goes_on7.q.val();
            self.fails7.next = !self.hit_goes_on7.q.val();
            self.push0.d.next = self.hit_pushes7.q.val();
        } else {
            self.succeeds7.next =
                self.miss_goes_on7.q.val() || (self.miss_stores7.q.val() && self.may_store7.val());
            self.fails7.next = self.miss_goes_back7.q.val();
            self.push0.d.next = self.forks7.q.val();
        }
        self.goes_back7.next = self.fails7.val() || (self.succeeds7.val() && self.last7.q.val());
        self.idle0.d.next =
            !self.running[7].q.val() || (self.goes_back7.val() && !(self.depth7.q.val() & 1).any());
        self.on0.d.next = self.succeeds7.val();
        self.back0.d.next = self.goes_back7.val();
        self.resumes0.d.next = self.retry_resumes7.q.val();
        self.step0.d.next = self.step7.q.val();
        self.following0.d.next = self.step7.q.val() + 1;
        self.link0.d.next = self.link7.q.val();
        self.depth0.d.next = self.depth7.q.val();
        if self.forks7.q.val() {
            self.choice_step0.d.next = self.link7.q.val();
            self.choice_cursor0.d.next = 0.into();
        } else {
            self.choice_step0.d.next = self.step7.q.val();
            self.choice_cursor0.d.next = self.link7.q.val();
        }
    }
}
