//! A pulse generator. It takes its orders as a scan begins, so no pulse depends on how long scans take.

use rulefab_lang::Time;

#[derive(Clone, Debug)]
pub struct Pulses {
    half_period: Time,
    pub position: i32,
    /// The level of the axis's `step` signal.
    pub step: bool,
    pub is_forward: bool,
    /// Where it is to go, if it is to run.
    goal: Option<i32>,
    pub next_tick: Option<Time>,
}

impl Pulses {
    pub fn new(half_period: Time, position: i32) -> Self {
        Self { half_period, position, step: false, is_forward: false, goal: None, next_tick: None }
    }

    pub fn order(&mut self, now: Time, goal: Option<i32>) {
        self.goal = goal;
        if goal.is_some_and(|goal| goal != self.position) {
            self.next_tick.get_or_insert(Time(now.0 + self.half_period.0));
        }
    }

    /// The direction has half a period to settle before a pulse.
    pub fn tick(&mut self, now: Time) {
        self.next_tick = Some(Time(now.0 + self.half_period.0));
        match self.goal.filter(|&goal| goal != self.position) {
            _ if self.step => self.step = false,
            Some(goal) if (goal > self.position) != self.is_forward => {
                self.is_forward = !self.is_forward
            }
            Some(goal) => {
                (self.step, self.position) = (true, self.position + (goal - self.position).signum())
            }
            None => self.next_tick = None,
        }
    }
}
