//! The registers that the server works on. It gives them one order of each kind in a beat.

use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState)]
pub enum Source {
    Nothing,
    /// The frame's byte.
    Byte,
    /// That of the request, as an exception has it.
    Function,
    Code,
    Size,
    High,
    Low,
    /// The bit that was read joins those of its byte.
    Level,
    Sum,
}

impl Carried for Source {}

/// Each order stands for one cycle.
#[derive(LogicBlock)]
pub struct Fields {
    pub clock: ClockIn,
    pub frame_byte: Bus<In>,
    pub read: Bus<In>,
    pub code: Bus<In>,
    pub size: Bus<In>,
    pub sum: Bus<In>,
    /// There is one value, whatever the count says.
    pub counts_one: Bus<In, Bit>,

    pub steps: Bus<In, Bit>,
    pub jumps: Bus<In, Bit>,
    pub jump_index: Bus<In>,
    /// The answer ends at `index`.
    pub marks_end: Bus<In, Bit>,
    /// The byte goes into the bottom of the function, the address and the count.
    pub shifts_header: Bus<In, Bit>,
    /// On to the next address.
    pub advances: Bus<In, Bit>,
    pub takes_byte: Bus<In, Bit>,
    pub takes_bit: Bus<In, Bit>,
    pub takes_read: Bus<In, Bit>,
    pub source: Bus<In, Source>,

    /// A place in the frame.
    pub index: Bus<Out>,
    pub function_code: Bus<Out>,
    pub address: Bus<Out>,
    pub count: Bus<Out>,
    pub data: Bus<Out>,
    pub outgoing: Bus<Out>,
    // These are a cycle behind.
    pub ends_header: Bus<Out, Bit>,
    pub ends_answer: Bus<Out, Bit>,
    pub is_last: Bus<Out, Bit>,
    /// The address has the first bit of a byte, or the last.
    pub begins_byte: Bus<Out, Bit>,
    pub ends_byte: Bus<Out, Bit>,

    place: Register,
    end_place: Register,
    function_field: Register,
    address_field: Register,
    count_field: Register,
    word: Register,
    /// One bit is set: that of the byte which stands for the address.
    bit_place: Register,
    given_bit: Register<Bit>,
    gathered: Register,
    out: Register,
    at_header_end: Register<Bit>,
    at_answer_end: Register<Bit>,
    at_last: Register<Bit>,
}

impl Default for Fields {
    fn default() -> Self {
        Self {
            clock: Bus::default(),
            frame_byte: Bus::new(8),
            read: Bus::new(16),
            code: Bus::new(3),
            size: Bus::new(8),
            sum: Bus::new(8),
            steps: Bus::default(),
            jumps: Bus::default(),
            jump_index: Bus::new(3),
            marks_end: Bus::default(),
            shifts_header: Bus::default(),
            counts_one: Bus::default(),
            advances: Bus::default(),
            takes_byte: Bus::default(),
            takes_bit: Bus::default(),
            takes_read: Bus::default(),
            source: Bus::default(),
            index: Bus::new(8),
            function_code: Bus::new(8),
            address: Bus::new(16),
            count: Bus::new(16),
            data: Bus::new(16),
            outgoing: Bus::new(8),
            ends_header: Bus::default(),
            ends_answer: Bus::default(),
            is_last: Bus::default(),
            begins_byte: Bus::default(),
            ends_byte: Bus::default(),
            place: Register::new(8),
            end_place: Register::new(8),
            function_field: Register::new(8),
            address_field: Register::new(16),
            count_field: Register::new(16),
            word: Register::new(16),
            bit_place: Register::new(8),
            given_bit: Register::default(),
            gathered: Register::new(8),
            out: Register::new(8),
            at_header_end: Register::default(),
            at_answer_end: Register::default(),
            at_last: Register::default(),
        }
    }
}

impl Logic for Fields {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            place,
            end_place,
            function_field,
            address_field,
            count_field,
            word,
            bit_place,
            out
        );
        clock!(self, clock, given_bit, gathered, at_header_end, at_answer_end, at_last);
        if self.jumps.val() {
            self.place.d.next = self.jump_index.val();
        } else if self.steps.val() {
            self.place.d.next = self.place.q.val() + 1;
        }
        if self.marks_end.val() {
            self.end_place.d.next = self.place.q.val();
        }
        if self.shifts_header.val() {
            self.function_field.d.next = self.address_field.q.val() >> 8;
            self.address_field.d.next =
                (self.address_field.q.val() << 8) | (self.count_field.q.val() >> 8);
            self.count_field.d.next = (self.count_field.q.val() << 8) | self.frame_byte.val();
            self.bit_place.d.next = 1.into();
        } else if self.advances.val() {
            self.address_field.d.next = self.address_field.q.val() + 1;
            self.count_field.d.next = self.count_field.q.val() - 1;
            self.bit_place.d.next = (self.bit_place.q.val() << 1) | (self.bit_place.q.val() >> 7);
        }

        self.given_bit.d.next = (self.frame_byte.val() & self.bit_place.q.val()).any();
        if self.takes_byte.val() {
            self.word.d.next = (self.word.q.val() << 8) | self.frame_byte.val();
        } else if self.takes_bit.val() {
            self.word.d.next = self.given_bit.q.val().into();
        } else if self.takes_read.val() {
            self.word.d.next = self.read.val();
        }
        self.gathered.d.next = 0.into();
        if !self.bit_place.q.val().get_bit(0) {
            self.gathered.d.next = self.out.q.val();
        }
        if self.word.q.val().any() {
            self.gathered.d.next = self.gathered.d.val() | self.bit_place.q.val();
        }
        match self.source.val() {
            Source::Byte => self.out.d.next = self.frame_byte.val(),
            Source::Function => self.out.d.next = self.function_field.q.val() | 0x80,
            Source::Code => self.out.d.next = self.code.val(),
            Source::Size => self.out.d.next = self.size.val(),
            Source::High => self.out.d.next = self.word.q.val() >> 8,
            Source::Low => self.out.d.next = self.word.q.val(),
            Source::Level => self.out.d.next = self.gathered.q.val(),
            Source::Sum => self.out.d.next = self.sum.val(),
            _ => {}
        }
        self.at_header_end.d.next = self.place.q.val() == 5.into();
        self.at_answer_end.d.next = self.place.q.val() == self.end_place.q.val();
        self.at_last.d.next = self.counts_one.val() || (self.count_field.q.val() == 1.into());

        self.index.next = self.place.q.val();
        self.function_code.next = self.function_field.q.val();
        self.address.next = self.address_field.q.val();
        self.count.next = self.count_field.q.val();
        self.data.next = self.word.q.val();
        self.outgoing.next = self.out.q.val();
        self.ends_header.next = self.at_header_end.q.val();
        self.ends_answer.next = self.at_answer_end.q.val();
        self.is_last.next = self.at_last.q.val();
        self.begins_byte.next = self.bit_place.q.val().get_bit(0);
        self.ends_byte.next = self.bit_place.q.val().get_bit(7);
    }
}
