//! Says which part of the register map an address is in, and whether a request may use it.

use super::register_map::{self as map, Entry, Point, RegisterMap, registers};
use crate::design::design;
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct Decoder {
    pub clock: ClockIn,
    // The request, from the server.
    /// Must be steady until `read` and `refusal` are taken.
    pub address: Bus<In>,
    /// Judged against `spare`, if it is for a setting.
    pub data: Bus<In>,
    /// Only settings and table words may be written. A write to anything else is refused.
    pub would_write: Bus<In, Bit>,
    /// Passed on whatever `refusal` is. `address` must have stood for a cycle.
    pub writes: Bus<In, Bit>,

    // The state of the board.
    /// While it is low, table words are refused.
    pub stopped: Bus<In, Bit>,
    /// While it is low, writes of facts are refused as busy.
    pub wants_facts: Bus<In, Bit>,

    // What each part of the map has at the address. Each is ignored at other addresses.
    /// Below [`map::SETTINGS`].
    pub status: Bus<In>,
    /// From [`map::SETTINGS`] on.
    pub setting: Bus<In>,
    /// From [`map::WINDOW`] on.
    pub table_word: Bus<In>,
    /// From [`map::LISTS`] on.
    pub listed: Bus<In>,
    /// The setting's [`spare_bits`].
    pub spare: Bus<In>,

    // The answer, to the server.
    /// A cycle after the part's value, and two after the address. It is 0 where there is no register.
    pub read: Bus<Out>,
    /// An exception code, or 0. Two cycles after the request and `spare`.
    pub refusal: Bus<Out>,

    // The write, to its part.
    /// A cycle after `writes`, if the address is a setting's.
    pub writes_setting: Bus<Out, Bit>,
    /// A cycle after `writes`, if the address is in the window.
    pub writes_table: Bus<Out, Bit>,

    status_end: Constant<Word>,
    settings: Constant<Word>,
    settings_end: Constant<Word>,
    facts: Constant<Word>,
    fence: Constant<Word>,
    window: Constant<Word>,
    lists: Constant<Word>,
    lists_end: Constant<Word>,
    in_status: Register<Bit>,
    in_settings: Register<Bit>,
    in_facts: Register<Bit>,
    at_fence: Register<Bit>,
    in_window: Register<Bit>,
    in_lists: Register<Bit>,
    is_small: Register<Bit>,
    is_negative: Register<Bit>,
    value: Register,
    code: Register,
    sets: Register<Bit>,
    loads: Register<Bit>,
}

/// For each register of a setting, the bits that must be 0. If bit 16 is set, they may also all be 1.
pub fn spare_bits(setting: &Entry) -> Vec<usize> {
    let used = (setting.bits - 1) % 16 + usize::from(!setting.signed);
    let top = 0xffff << used & 0xffff | usize::from(setting.signed) << 16;
    [top, 0][..setting.registers()].to_vec()
}

impl Decoder {
    pub fn new(own: &RegisterMap) -> Self {
        let settings_end = map::SETTINGS + registers(&own.settings);
        Self {
            clock: Bus::default(),
            address: Bus::new(16),
            data: Bus::new(16),
            would_write: Bus::default(),
            writes: Bus::default(),
            stopped: Bus::default(),
            wants_facts: Bus::default(),
            status: Bus::new(16),
            setting: Bus::new(16),
            table_word: Bus::new(16),
            listed: Bus::new(16),
            spare: Bus::new(17),
            read: Bus::new(16),
            refusal: Bus::new(3),
            writes_setting: Bus::default(),
            writes_table: Bus::default(),
            status_end: constant(registers(&own.status)),
            settings: constant(map::SETTINGS),
            settings_end: constant(settings_end),
            facts: constant(own.find(Point::FactValue(0)).map_or(1 << 16, |entry| entry.address)),
            fence: constant(own.find(Point::Fence).map_or(1 << 16, |fence| fence.address)),
            window: constant(map::WINDOW),
            lists: constant(map::LISTS),
            lists_end: constant(map::LISTS + map::LIST_STRIDE * registers(&own.lists)),
            in_status: Register::default(),
            in_settings: Register::default(),
            in_facts: Register::default(),
            at_fence: Register::default(),
            in_window: Register::default(),
            in_lists: Register::default(),
            is_small: Register::default(),
            is_negative: Register::default(),
            value: Register::new(16),
            code: Register::new(3),
            sets: Register::default(),
            loads: Register::default(),
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, in_status, in_settings, in_facts, at_fence, in_window, in_lists);
        clock!(self, clock, is_small, is_negative, value, code, sets, loads);
        self.in_status.d.next = self.address.val() < self.status_end.val();
        self.in_settings.d.next = ((self.address.val() >> 12) == (self.settings.val() >> 12))
            && ((self.address.val() & 0xfff) < (self.settings_end.val() & 0xfff));
        self.in_facts.d.next = self.address.val() >= self.facts.val();
        self.at_fence.d.next = self.address.val() == self.fence.val();
        self.in_window.d.next = (self.address.val() >> 13) == (self.window.val() >> 13);
        self.in_lists.d.next = ((self.address.val() >> 10) >= (self.lists.val() >> 10))
            && ((self.address.val() >> 10) < (self.lists_end.val() >> 10));
        self.is_small.d.next = !(self.data.val() & self.spare.val()).any();
        self.is_negative.d.next = self.spare.val().get_bit(16)
            && ((self.data.val() & self.spare.val()) == (self.spare.val() & 0xffff));

        self.value.d.next = 0.into();
        self.code.d.next = 0.into();
        if self.in_status.q.val() {
            self.value.d.next = self.status.val();
        }
        if self.in_lists.q.val() {
            self.value.d.next = self.value.d.val() | self.listed.val();
        }
        if self.in_window.q.val() {
            self.value.d.next = self.value.d.val() | self.table_word.val();
        }
        if self.in_settings.q.val() {
            self.value.d.next = self.value.d.val() | self.setting.val();
        }

        // The exceptions: 1 the wrong state, 2 an illegal address, 4 a failed write, 6 busy.
        if self.in_window.q.val() {
            if !self.stopped.val() {
                self.code.d.next = 1.into();
            }
        } else if self.in_settings.q.val() {
            if self.would_write.val() && self.at_fence.q.val() {
                self.code.d.next = 2.into();
            } else if self.would_write.val() && self.in_facts.q.val() && !self.wants_facts.val() {
                self.code.d.next = 6.into();
            } else if self.would_write.val() && !self.is_small.q.val() && !self.is_negative.q.val()
            {
                self.code.d.next = 4.into();
            }
        } else if self.would_write.val() || (!self.in_status.q.val() && !self.in_lists.q.val()) {
            self.code.d.next = 2.into();
        }
        self.sets.d.next = self.writes.val() && self.in_settings.q.val();
        self.loads.d.next = self.writes.val() && self.in_window.q.val();

        self.read.next = self.value.q.val();
        self.refusal.next = self.code.q.val();
        self.writes_setting.next = self.sets.q.val();
        self.writes_table.next = self.loads.q.val();
    }
}

design!(Decoder: address, data, would_write, writes, stopped, wants_facts, status, setting, table_word,
    listed, spare, read, refusal, writes_setting, writes_table);
