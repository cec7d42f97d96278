//! One column of an instruction: its operand, its share of the hash, and its test of the row.

use crate::prelude::*;
use crate::rules::Sizes;

/// Each column spreads differently, so that keys of several small numbers stay apart.
fn spread(column: usize) -> usize {
    if column == 0 { 32 } else { column + 1 }
}

/// What `hash3` is for a value in a column, before it is cut to the size of an index.
pub fn hash(column: usize, value: u32) -> u32 {
    value ^ (value >> 4) ^ value.unbounded_shl(spread(column) as u32)
}

#[derive(LogicBlock)]
pub struct Column {
    pub clock: ClockIn,
    // The column's fields of the instruction word.
    pub is_constant1: Bus<In, Bit>,
    pub operand1: Bus<In>,
    pub hashed1: Bus<In, Bit>,
    pub refuse1: Bus<In>,
    pub binds1: Bus<In>,

    pub lanes2: Vec<Bus<In>>,
    pub operand3: Bus<Out>,
    /// The hash of the key is the exclusive or of these.
    pub hash3: Bus<Out>,
    pub value5: Bus<In>,
    pub operand6: Bus<Out>,
    pub value6: Bus<Out>,
    pub binds6: Bus<Out>,
    pub accepted7: Bus<Out, Bit>,

    sign: Constant<Word>,
    spread: Constant<Word>,
    selected2: Vec<Register<Bit>>,
    constant2: Register,
    hashed2: Register<Bit>,
    gathered2: Vec<Bus<Local>>,
    chosen3: Register,
    key3: Register,
    chosen6: Delay,
    refuse6: Delay,
    target6: Delay,
    row6: Register,
    less7: Register<Bit>,
    equal7: Register<Bit>,
    refuse7: Register,
}

impl Column {
    pub fn new(sizes: &Sizes, column: usize) -> Self {
        let (width, bind_bits) = (sizes.value_bits, bits_for(sizes.lanes));
        Self {
            clock: Bus::default(),
            is_constant1: Bus::default(),
            operand1: Bus::new(sizes.operand_bits()),
            hashed1: Bus::default(),
            refuse1: Bus::new(3),
            binds1: Bus::new(bind_bits),
            lanes2: sizes.values(sizes.lanes),
            operand3: Bus::new(width),
            hash3: Bus::new(sizes.bucket_bits()),
            value5: Bus::new(width),
            operand6: Bus::new(width),
            value6: Bus::new(width),
            binds6: Bus::new(bind_bits),
            accepted7: Bus::default(),
            sign: sizes.sign(),
            spread: constant(spread(column)),
            selected2: several(sizes.lanes, Register::default),
            constant2: Register::new(sizes.constant_bits),
            hashed2: Register::default(),
            gathered2: sizes.values(sizes.lanes + 1),
            chosen3: Register::new(width),
            key3: Register::new(width),
            chosen6: Delay::new(width, 3),
            refuse6: Delay::new(3, 5),
            target6: Delay::new(bind_bits, 5),
            row6: Register::new(width),
            less7: Register::default(),
            equal7: Register::default(),
            refuse7: Register::new(3),
        }
    }
}

impl Logic for Column {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, constant2, hashed2, chosen3, key3, chosen6, refuse6, target6, row6);
        clock!(self, clock, less7, equal7, refuse7);

        for i in 0..self.selected2.len() {
            self.selected2[i].clock.next = self.clock.val();
            self.selected2[i].d.next =
                !self.is_constant1.val() && (self.operand1.val().index() == i);
        }
        if self.is_constant1.val() {
            self.constant2.d.next = self.operand1.val();
        } else {
            self.constant2.d.next = 0.into();
        }
        self.hashed2.d.next = self.hashed1.val();
        self.refuse6.d.next = self.refuse1.val();
        self.target6.d.next = self.binds1.val();

        self.gathered2[0].next = self.constant2.q.val();
        for i in 0..self.selected2.len() {
            if self.selected2[i].q.val() {
                self.gathered2[i + 1].next = self.gathered2[i].val() | self.lanes2[i].val();
            } else {
                self.gathered2[i + 1].next = self.gathered2[i].val();
            }
        }
        for last in self.selected2.len()..self.gathered2.len() {
            self.chosen3.d.next = self.gathered2[last].val();
            if self.hashed2.q.val() {
                self.key3.d.next = self.gathered2[last].val();
            } else {
                self.key3.d.next = 0.into();
            }
        }

        self.operand3.next = self.chosen3.q.val();
        self.hash3.next =
            self.key3.q.val() ^ (self.key3.q.val() >> 4) ^ (self.key3.q.val() << self.spread.val());
        self.chosen6.d.next = self.chosen3.q.val();
        self.row6.d.next = self.value5.val();

        self.operand6.next = self.chosen6.q.val();
        self.value6.next = self.row6.q.val();
        self.binds6.next = self.target6.q.val();
        // With the sign bits flipped, signed numbers order as unsigned ones.
        self.less7.d.next =
            (self.row6.q.val() ^ self.sign.val()) < (self.chosen6.q.val() ^ self.sign.val());
        self.equal7.d.next = self.row6.q.val() == self.chosen6.q.val();
        self.refuse7.d.next = self.refuse6.q.val();

        if self.less7.q.val() {
            self.accepted7.next = !self.refuse7.q.val().get_bit(0);
        } else if self.equal7.q.val() {
            self.accepted7.next = !self.refuse7.q.val().get_bit(1);
        } else {
            self.accepted7.next = !self.refuse7.q.val().get_bit(2);
        }
    }
}
