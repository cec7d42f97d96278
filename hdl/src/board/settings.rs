//! The registers that a host writes.

use super::register_map::{Entry, SETTINGS, registers};
use crate::design::design;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Settings {
    pub clock: ClockIn,
    /// Gives each setting its default, even if it is being written.
    pub clear: Bus<In, Bit>,
    /// One for each setting. Read only with `clear`.
    pub defaults: Vec<Bus<In>>,

    // The host's write.
    /// High for one cycle. Nothing is checked here: a value that is too wide is cut.
    pub writes: Bus<In, Bit>,
    /// Counts from the first setting. Read with `writes`.
    pub address: Bus<In>,
    /// Read in the cycle after `writes`.
    pub data: Bus<In>,

    // One of each for each setting.
    /// For one cycle, a cycle after `writes`. Of a wide value, only its low half counts.
    pub written: Vec<Bus<Out, Bit>>,
    /// Each changes in the cycle after `written`, both halves at once.
    pub values: Vec<Bus<Out>>,

    /// The high half of a wide value is at the address before.
    lows: Vec<Constant<Word>>,
    highs: Vec<Constant<Word>>,
    /// The values at power-on. Registers start at 0, so they hold the bits that differ from these.
    firsts: Vec<Constant<Word>>,
    cleared: Vec<Bus<Local>>,
    writes_low: Vec<Register<Bit>>,
    writes_high: Vec<Register<Bit>>,
    /// The high half waits for the low one, so that no controller sees half a value.
    waiting: Vec<Register>,
    stored: Vec<Register>,
}

impl Settings {
    /// `first_value` is that of a setting at power-on.
    pub fn new(entries: &[Entry], first_value: impl Fn(&Entry) -> i32) -> Self {
        let first_bits = |entry: &Entry| first_value(entry) as u32 & u32::MAX >> (32 - entry.bits);
        let offset = |entry: &Entry| entry.address - SETTINGS;
        Self {
            clock: Bus::default(),
            clear: Bus::default(),
            defaults: entries.iter().map(|entry| Bus::new(entry.bits)).collect(),
            writes: Bus::default(),
            address: Bus::new(bits_for(registers(entries))),
            data: Bus::new(16),
            written: several(entries.len(), Bus::default),
            values: entries.iter().map(|entry| Bus::new(entry.bits)).collect(),
            lows: entries
                .iter()
                .map(|entry| constant(offset(entry) + entry.registers() - 1))
                .collect(),
            highs: entries.iter().map(|entry| constant(offset(entry))).collect(),
            firsts: entries.iter().map(|entry| constant(first_bits(entry) as usize)).collect(),
            cleared: entries.iter().map(|entry| Bus::new(entry.bits)).collect(),
            writes_low: several(entries.len(), Register::default),
            writes_high: several(entries.len(), Register::default),
            waiting: entries
                .iter()
                .map(|entry| Register::new(entry.bits.saturating_sub(16).max(1)))
                .collect(),
            stored: entries.iter().map(|entry| Register::new(entry.bits)).collect(),
        }
    }
}

impl Logic for Settings {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.stored.len() {
            self.writes_low[i].clock.next = self.clock.val();
            self.writes_high[i].clock.next = self.clock.val();
            self.waiting[i].clock.next = self.clock.val();
            self.stored[i].clock.next = self.clock.val();
            self.writes_low[i].d.next =
                self.writes.val() && (self.address.val() == self.lows[i].val());
            self.writes_high[i].d.next =
                self.writes.val() && (self.address.val() == self.highs[i].val());
            self.waiting[i].d.next = self.waiting[i].q.val();
            self.stored[i].d.next = self.stored[i].q.val();
            if self.writes_high[i].q.val() {
                self.waiting[i].d.next = self.data.val() ^ (self.firsts[i].val() >> 16);
            }
            if self.writes_low[i].q.val() {
                self.stored[i].d.next = (self.waiting[i].q.val() << 16)
                    | (self.data.val() ^ (self.firsts[i].val() & 0xffff));
            }
            self.cleared[i].next = self.defaults[i].val() ^ self.firsts[i].val();
            if self.clear.val() {
                self.waiting[i].d.next = self.cleared[i].val() >> 16;
                self.stored[i].d.next = self.cleared[i].val();
            }
            self.written[i].next = self.writes_low[i].q.val();
            self.values[i].next = self.stored[i].q.val() ^ self.firsts[i].val();
        }
    }
}

design!(Settings: clear, defaults, writes, address, data, written, values);
