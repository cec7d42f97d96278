//! Says what kind a request is, and whether it is well formed.

use crate::prelude::*;

/// Its outputs are right four cycles after its inputs.
#[derive(LogicBlock)]
pub struct Judge {
    pub clock: ClockIn,
    pub function_code: Bus<In>,
    /// The second field: a quantity, or the value of a single write.
    pub count: Bus<In>,
    /// The byte after it.
    pub stated_bytes: Bus<In>,
    /// That of the whole frame.
    pub length: Bus<In>,

    pub reads: Bus<Out, Bit>,
    pub writes_one: Bus<Out, Bit>,
    pub writes_many: Bus<Out, Bit>,
    pub has_bits: Bus<Out, Bit>,
    /// What so many bits or registers take.
    pub data_bytes: Bus<Out>,
    pub is_well_formed: Bus<Out, Bit>,

    is_read: Register<Bit>,
    is_one: Register<Bit>,
    is_many: Register<Bit>,
    is_bits: Register<Bit>,
    rounded_up: Register,
    needed: Register,
    most: Register,
    long_length: Register,
    is_short: Register<Bit>,
    is_long: Register<Bit>,
    agrees: Register<Bit>,
    is_some: Register<Bit>,
    is_few: Register<Bit>,
    is_level: Register<Bit>,
    good: Register<Bit>,
}

impl Default for Judge {
    fn default() -> Self {
        Self {
            clock: Bus::default(),
            function_code: Bus::new(8),
            count: Bus::new(16),
            stated_bytes: Bus::new(8),
            length: Bus::new(9),
            reads: Bus::default(),
            writes_one: Bus::default(),
            writes_many: Bus::default(),
            has_bits: Bus::default(),
            data_bytes: Bus::new(8),
            is_well_formed: Bus::default(),
            is_read: Register::default(),
            is_one: Register::default(),
            is_many: Register::default(),
            is_bits: Register::default(),
            rounded_up: Register::new(11),
            needed: Register::new(8),
            most: Register::new(11),
            long_length: Register::new(9),
            is_short: Register::default(),
            is_long: Register::default(),
            agrees: Register::default(),
            is_some: Register::default(),
            is_few: Register::default(),
            is_level: Register::default(),
            good: Register::default(),
        }
    }
}

impl Logic for Judge {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            is_read,
            is_one,
            is_many,
            is_bits,
            rounded_up,
            needed,
            most,
            long_length
        );
        clock!(self, clock, is_short, is_long, agrees, is_some, is_few, is_level, good);
        self.is_read.d.next = (self.function_code.val() == 1.into())
            || (self.function_code.val() == 2.into())
            || (self.function_code.val() == 3.into())
            || (self.function_code.val() == 4.into());
        self.is_one.d.next =
            (self.function_code.val() == 5.into()) || (self.function_code.val() == 6.into());
        self.is_many.d.next =
            (self.function_code.val() == 15.into()) || (self.function_code.val() == 16.into());
        self.is_bits.d.next = (self.function_code.val() == 1.into())
            || (self.function_code.val() == 2.into())
            || (self.function_code.val() == 5.into())
            || (self.function_code.val() == 15.into());

        self.rounded_up.d.next = self.count.val() + 7;
        if self.is_bits.q.val() {
            self.needed.d.next = self.rounded_up.q.val() >> 3;
            self.most.d.next = 2000.into();
            if self.is_many.q.val() {
                self.most.d.next = 1968.into();
            }
        } else {
            // No frame is long enough for a write of more than 123.
            self.needed.d.next = self.count.val() << 1;
            self.most.d.next = 125.into();
        }
        self.long_length.d.next = self.stated_bytes.val() + 9;
        self.is_short.d.next = self.length.val() == 8.into();
        self.is_long.d.next = self.length.val() == self.long_length.q.val();
        self.agrees.d.next = self.stated_bytes.val() == self.needed.q.val();
        self.is_some.d.next = self.count.val().any() && !(self.count.val() >> 11).any();
        self.is_few.d.next = (self.count.val() & 0x7ff) <= self.most.q.val();
        self.is_level.d.next = !self.count.val().any() || (self.count.val() == 0xff00.into());

        if self.is_one.q.val() {
            self.good.d.next =
                self.is_short.q.val() && (self.is_level.q.val() || !self.is_bits.q.val());
        } else if self.is_many.q.val() {
            self.good.d.next = self.is_some.q.val()
                && self.is_few.q.val()
                && self.is_long.q.val()
                && self.agrees.q.val();
        } else {
            self.good.d.next = self.is_some.q.val() && self.is_few.q.val() && self.is_short.q.val();
        }

        self.reads.next = self.is_read.q.val();
        self.writes_one.next = self.is_one.q.val();
        self.writes_many.next = self.is_many.q.val();
        self.has_bits.next = self.is_bits.q.val();
        self.data_bytes.next = self.needed.q.val();
        self.is_well_formed.next = self.good.q.val();
    }
}
