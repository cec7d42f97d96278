//! The reset of a board design.

use crate::design::design;
use crate::prelude::*;

/// Holds `reset` for some cycles after power-on, since block RAM is not ready at once, and again
/// after the button, a stop, or a PLL that was not locked.
#[derive(LogicBlock)]
pub struct PowerOnReset {
    pub clock: ClockIn,
    // Each of these starts the wait anew, for as long as it lasts.
    /// Active low. May change at any time.
    pub button: Bus<In, Bit>,
    /// The host has stopped the controllers. Must come from the same clock.
    pub stopped: Bus<In, Bit>,
    /// The PLL is not locked. Must be synchronised already.
    pub unlocked: Bus<In, Bit>,

    /// High at power-on, and from the cycle after `is_pressed`, `stopped` or `unlocked`.
    pub reset: Bus<Out, Bit>,
    /// The button, synchronised: active high, and two cycles later.
    pub is_pressed: Bus<Out, Bit>,

    cycles: Constant<Word>,
    pressed: Delay<Bit>,
    age: Register,
    running: Register<Bit>,
}

impl PowerOnReset {
    pub fn new(cycles: usize) -> Self {
        Self {
            clock: Bus::default(),
            button: Bus::default(),
            stopped: Bus::default(),
            unlocked: Bus::default(),
            reset: Bus::default(),
            is_pressed: Bus::default(),
            cycles: constant(cycles),
            pressed: Delay::by(2),
            age: Register::new(bits_for(cycles)),
            running: Register::default(),
        }
    }
}

impl Logic for PowerOnReset {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running);
        clock!(self, clock, pressed, age);
        self.pressed.d.next = !self.button.val();
        self.age.d.next = self.age.q.val() + 1;
        self.is_pressed.next = self.pressed.q.val();
        if self.pressed.q.val() || self.stopped.val() || self.unlocked.val() {
            self.age.d.next = 0.into();
            self.running.d.next = false;
        } else if self.age.q.val() == self.cycles.val() {
            self.running.d.next = true;
        }
        self.reset.next = !self.running.q.val();
    }
}

design!(PowerOnReset: button, stopped, unlocked, reset, is_pressed);
