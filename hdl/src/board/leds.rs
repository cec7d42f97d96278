//! Shows the eight lamps on the LEDs that a board has.

use crate::design::design;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Leds {
    pub clock: ClockIn,
    /// A bit for each lamp, high if it is lit, whatever the board's polarity.
    pub lamps: Bus<In>,
    /// In the same cycle, in the board's polarity. The last LED also stands for the lamps that have
    /// none.
    pub pins: Bus<Out>,

    last: Constant<Word>,
    inverted: Constant<Word>,
    lit: Bus<Local>,
}

impl Leds {
    pub fn new(count: usize, are_active_low: bool) -> Self {
        Self {
            clock: Bus::default(),
            lamps: Bus::new(8),
            pins: Bus::new(count),
            last: constant(1 << (count - 1)),
            inverted: constant(if are_active_low { (1 << count) - 1 } else { 0 }),
            lit: Bus::new(count),
        }
    }
}

impl Logic for Leds {
    #[hdl_gen]
    fn update(&mut self) {
        self.lit.next = self.lamps.val();
        if self.lamps.val() != self.lit.val() {
            self.lit.next = self.lamps.val() | self.last.val();
        }
        self.pins.next = self.lit.val() ^ self.inverted.val();
    }
}

design!(Leds: lamps, pins);
