//! Passes an input on only once it has stopped changing.

use crate::design::design;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Debouncer {
    pub clock: ClockIn,
    /// In reset the inputs pass without the wait, so the controllers start from what is there.
    pub reset: Bus<In, Bit>,
    /// May change at any time. A change of any bit starts the wait anew for all bits of that input.
    pub pins: Vec<Bus<In>>,
    /// Each changes when its pin has stood for between once and one and a half times the time.
    pub steady: Vec<Bus<Out>>,

    last_cycle: Constant<Word>,
    timer: Register,
    ticks: Register<Bit>,
    synchronised: Vec<Delay>,
    previous: Vec<Register>,
    /// The ticks since the last change, up to 3.
    ages: Vec<Register>,
    kept: Vec<Register>,
}

impl Debouncer {
    /// From one tick to the next, for a pin that must stand for `cycles`.
    fn tick(cycles: usize) -> usize {
        cycles.div_ceil(2).max(2)
    }

    /// Three cycles to see the change, three ticks, and a cycle to keep it.
    pub fn longest_delay(cycles: usize) -> usize {
        3 + 3 * Self::tick(cycles) + 1
    }

    pub fn new(widths: &[usize], cycles: usize) -> Self {
        let (tick, registers) =
            (Self::tick(cycles), || widths.iter().map(|&width| Register::new(width)).collect());
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            pins: widths.iter().map(|&width| Bus::new(width)).collect(),
            steady: widths.iter().map(|&width| Bus::new(width)).collect(),
            last_cycle: constant(tick - 2),
            timer: Register::new(bits_for(tick)),
            ticks: Register::default(),
            synchronised: widths.iter().map(|&width| Delay::new(width, 2)).collect(),
            previous: registers(),
            ages: several(widths.len(), || Register::new(2)),
            kept: registers(),
        }
    }
}

impl Logic for Debouncer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timer, ticks);
        self.ticks.d.next = self.timer.q.val() == self.last_cycle.val();
        self.timer.d.next = self.timer.q.val() + 1;
        if self.ticks.q.val() {
            self.timer.d.next = 0.into();
        }
        for i in 0..self.pins.len() {
            self.synchronised[i].clock.next = self.clock.val();
            self.previous[i].clock.next = self.clock.val();
            self.ages[i].clock.next = self.clock.val();
            self.kept[i].clock.next = self.clock.val();
            self.synchronised[i].d.next = self.pins[i].val();
            self.previous[i].d.next = self.synchronised[i].q.val();
            self.ages[i].d.next = self.ages[i].q.val();
            self.kept[i].d.next = self.kept[i].q.val();
            if (self.ages[i].q.val() == 3.into()) || self.reset.val() {
                self.kept[i].d.next = self.previous[i].q.val();
            } else if self.ticks.q.val() {
                self.ages[i].d.next = self.ages[i].q.val() + 1;
            }
            if self.synchronised[i].q.val() != self.previous[i].q.val() {
                self.ages[i].d.next = 0.into();
            }
            self.steady[i].next = self.kept[i].q.val();
        }
    }
}

design!(Debouncer: reset, pins, steady);
