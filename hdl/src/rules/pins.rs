//! The rule engine behind two byte-wide ports, few enough for a board's pins.

use super::{Image, RuleEngine, Sizes};
use crate::design::design;
use crate::prelude::*;

/// Each port moves a byte when its sender toggles `request`; the receiver then toggles
/// `acknowledge` to match. Neither side needs the other's clock.
///
/// A beat of the engine is a header, then the values, each of [`RulePins::field_bytes`] bytes with
/// the lowest first. The header is twice the relation's number, plus 1 for the end beat. The end
/// beat of the results has the fault's join instruction in the place of a relation, and its code as
/// value 0.
#[derive(LogicBlock)]
pub struct RulePins {
    pub clock: ClockIn,
    /// Resets the engine and drops any part of a beat. Requests and acknowledgements keep their levels.
    pub reset: Bus<In, Bit>,

    // Facts, from the host.
    /// Must be steady from the request to the acknowledgement, or a wrong byte is taken.
    pub in_data: Bus<In>,
    /// May toggle at any time, but only while it equals `in_acknowledge`.
    pub in_request: Bus<In, Bit>,
    /// Matches the request four cycles later, or later still while a whole beat waits for the engine.
    pub in_acknowledge: Bus<Out, Bit>,

    // Results, to the host.
    /// Steady from a cycle before the request until the acknowledgement.
    pub out_data: Bus<Out>,
    /// Toggles for each byte, once the byte before is acknowledged.
    pub out_request: Bus<Out, Bit>,
    /// May follow the request at any time. The engine waits for it.
    pub out_acknowledge: Bus<In, Bit>,

    /// From bit 0: ready for facts, deciding, and the last decision's fault code in three bits.
    pub leds: Bus<Out>,

    last_byte: Constant<Word>,
    top_byte: Constant<Word>,
    engine: RuleEngine,

    in_toggle: Delay<Bit>,
    in_byte: Register,
    in_taken: Register<Bit>,
    in_shifts: Register<Bit>,
    in_count: Register,
    in_full: Register<Bit>,
    in_fields: Vec<Register>,

    out_toggle: Delay<Bit>,
    out_sent: Register<Bit>,
    out_byte: Register,
    out_shifts: Register<Bit>,
    out_count: Register,
    out_full: Register<Bit>,
    out_fields: Vec<Register>,
    last_fault: Register,
    lit: Register,
}

impl RulePins {
    pub fn field_bytes(sizes: &Sizes) -> usize {
        sizes.value_bits.max(sizes.target_bits() + 1).div_ceil(8)
    }

    pub fn new(sizes: &Sizes, image: &Image) -> Self {
        let bytes = Self::field_bytes(sizes);
        let last_byte = bytes * (sizes.arity + 1) - 1;
        let fields = || several(sizes.arity + 1, || Register::new(8 * bytes));
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            in_data: Bus::new(8),
            in_request: Bus::default(),
            in_acknowledge: Bus::default(),
            out_data: Bus::new(8),
            out_request: Bus::default(),
            out_acknowledge: Bus::default(),
            leds: Bus::new(8),
            last_byte: constant(last_byte),
            top_byte: constant(8 * (bytes - 1)),
            engine: RuleEngine::new(sizes, image),

            in_toggle: Delay::by(2),
            in_byte: Register::new(8),
            in_taken: Register::default(),
            in_shifts: Register::default(),
            in_count: Register::new(bits_for(last_byte)),
            in_full: Register::default(),
            in_fields: fields(),
            out_toggle: Delay::by(2),
            out_sent: Register::default(),
            out_byte: Register::new(8),
            out_shifts: Register::default(),
            out_count: Register::new(bits_for(last_byte)),
            out_full: Register::default(),
            out_fields: fields(),
            last_fault: Register::new(3),
            lit: Register::new(8),
        }
    }
}

impl Logic for RulePins {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_taken, in_count, in_full);
        dff_setup!(self, clock, out_sent, out_byte, out_count, out_full, last_fault);
        clock!(self, clock, engine, in_toggle, in_byte, in_shifts, out_toggle, out_shifts, lit);
        for i in 0..self.in_fields.len() {
            self.in_fields[i].clock.next = self.clock.val();
            self.in_fields[i].d.next = self.in_fields[i].q.val();
            self.out_fields[i].clock.next = self.clock.val();
            self.out_fields[i].d.next = self.out_fields[i].q.val();
        }

        self.engine.access.next = 0.into();
        self.engine.load_data.next = 0.into();
        self.engine.reset.next = self.reset.val();

        self.in_toggle.d.next = self.in_request.val();
        self.in_byte.d.next = self.in_data.val();
        self.in_shifts.d.next = !self.reset.val()
            && (self.in_toggle.q.val() != self.in_taken.q.val())
            && !self.in_full.q.val()
            && !self.in_shifts.q.val();
        if self.engine.fact_ready.val() {
            self.in_full.d.next = false;
        }
        if self.in_shifts.q.val() {
            for i in 1..self.in_fields.len() {
                self.in_fields[i - 1].d.next = (self.in_fields[i - 1].q.val() >> 8)
                    | (self.in_fields[i].q.val() << self.top_byte.val());
            }
            for last in (self.in_fields.len() - 1)..self.in_fields.len() {
                self.in_fields[last].d.next = (self.in_fields[last].q.val() >> 8)
                    | (self.in_byte.q.val() << self.top_byte.val());
            }
            self.in_taken.d.next = !self.in_taken.q.val();
            self.in_count.d.next = self.in_count.q.val() + 1;
            if self.in_count.q.val() == self.last_byte.val() {
                self.in_count.d.next = 0.into();
                self.in_full.d.next = true;
            }
        }
        self.in_acknowledge.next = self.in_taken.q.val();
        self.engine.fact_valid.next = self.in_full.q.val();
        self.engine.fact_end.next = self.in_fields[0].q.val().get_bit(0);
        self.engine.fact_relation.next = self.in_fields[0].q.val() >> 1;
        for i in 1..self.in_fields.len() {
            self.engine.fact_values[i - 1].next = self.in_fields[i].q.val();
        }

        // The byte is on the pins for a cycle before its request.
        self.out_toggle.d.next = self.out_acknowledge.val();
        self.out_shifts.d.next = false;
        self.engine.result_ready.next = !self.out_full.q.val();
        if !self.out_full.q.val() {
            self.out_full.d.next = self.engine.result_valid.val();
            self.out_fields[0].d.next = self.engine.result_relation.val() << 1;
            for i in 1..self.out_fields.len() {
                self.out_fields[i].d.next = self.engine.result_values[i - 1].val();
            }
            if self.engine.result_end.val() {
                self.out_fields[0].d.next = (self.engine.fault_step.val() << 1) | 1;
                self.out_fields[1].d.next = self.engine.fault.val().into();
                self.last_fault.d.next = self.engine.fault.val().into();
            }
        } else if self.out_shifts.q.val() {
            for i in 1..self.out_fields.len() {
                self.out_fields[i - 1].d.next = (self.out_fields[i - 1].q.val() >> 8)
                    | (self.out_fields[i].q.val() << self.top_byte.val());
            }
            for last in (self.out_fields.len() - 1)..self.out_fields.len() {
                self.out_fields[last].d.next = self.out_fields[last].q.val() >> 8;
            }
            self.out_sent.d.next = !self.out_sent.q.val();
            self.out_count.d.next = self.out_count.q.val() + 1;
            if self.out_count.q.val() == self.last_byte.val() {
                self.out_count.d.next = 0.into();
                self.out_full.d.next = false;
            }
        } else if self.out_toggle.q.val() == self.out_sent.q.val() {
            self.out_byte.d.next = self.out_fields[0].q.val();
            self.out_shifts.d.next = true;
        }
        self.out_data.next = self.out_byte.q.val();
        self.out_request.next = self.out_sent.q.val();

        if self.reset.val() {
            self.in_count.d.next = 0.into();
            self.in_full.d.next = false;
            self.out_count.d.next = 0.into();
            self.out_full.d.next = false;
        }
        self.lit.d.next = self.last_fault.q.val() << 2;
        if self.engine.deciding.val() {
            self.lit.d.next = (self.last_fault.q.val() << 2) | 2;
        } else if self.engine.fact_ready.val() {
            self.lit.d.next = (self.last_fault.q.val() << 2) | 1;
        }
        self.leds.next = self.lit.q.val();
    }
}

design!(RulePins: reset, in_data, in_request, in_acknowledge, out_data, out_request, out_acknowledge, leds);
