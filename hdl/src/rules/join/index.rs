//! A join unit's own copy of the hash indexes.

use crate::prelude::*;
use crate::rules::Sizes;

/// Each bucket holds a chain of rows, the newest first. Row 0 ends a chain, and is never written.
#[derive(LogicBlock)]
pub struct Index {
    pub clock: ClockIn,
    pub base1: Bus<In>,
    pub hash_bits1: Bus<In>,
    pub hashes3: Vec<Bus<In>>,
    pub bucket4: Bus<Out>,
    /// Read the row at `cursor4` rather than the bucket's first.
    pub resumes4: Bus<In, Bit>,
    pub cursor4: Bus<In>,
    pub values5: Vec<Bus<Out>>,
    pub link5: Bus<Out>,
    /// The bucket's first row.
    pub head6: Bus<Out>,
    /// There was no row to read.
    pub empty6: Bus<Out, Bit>,
    /// The bucket was written while it was read, so `head6` is undefined.
    pub collided6: Bus<Out, Bit>,
    /// The bucket has gained a row since this thread's last pass.
    pub grown6: Bus<Out, Bit>,

    // From the writer.
    pub write_bucket_enable: Bus<In, Bit>,
    pub write_bucket: Bus<In>,
    pub write_row_enable: Bus<In, Bit>,
    pub write_row: Bus<In>,
    pub write_link: Bus<In>,
    pub write_values: Vec<Bus<In>>,

    ones: Constant<Word>,
    base3: Delay,
    hash_bits2: Register,
    mask3: Register,
    mixed3: Vec<Bus<Local>>,
    bucket3: Bus<Local>,
    heads: Ram,
    looked4: Register,
    written4: Register,
    wrote4: Register<Bit>,
    row4: Bus<Local>,
    rows: Ram,
    row5: Register,
    head5: Register,
    first6: Register,
    earlier_head5: Delay,
    none6: Register<Bit>,
    clash6: Delay<Bit>,
    changed6: Register<Bit>,
}

impl Index {
    pub fn new(sizes: &Sizes) -> Self {
        let (bucket, row, base) = (sizes.bucket_bits(), sizes.row_bits(), sizes.base_bits());
        Self {
            clock: Bus::default(),
            base1: Bus::new(base),
            hash_bits1: Bus::new(bits_for(bucket)),
            hashes3: several(sizes.arity, || Bus::new(bucket)),
            bucket4: Bus::new(base),
            resumes4: Bus::default(),
            cursor4: Bus::new(row),
            values5: sizes.values(sizes.arity),
            link5: Bus::new(row),
            head6: Bus::new(row),
            empty6: Bus::default(),
            collided6: Bus::default(),
            grown6: Bus::default(),
            write_bucket_enable: Bus::default(),
            write_bucket: Bus::new(bucket),
            write_row_enable: Bus::default(),
            write_row: Bus::new(row),
            write_link: Bus::new(row),
            write_values: sizes.values(sizes.arity),
            ones: constant(u32::MAX as usize),
            base3: Delay::new(base, 2),
            hash_bits2: Register::new(bits_for(bucket)),
            mask3: Register::new(bucket),
            mixed3: several(sizes.arity + 1, || Bus::new(bucket)),
            bucket3: Bus::new(base),
            heads: Ram::new(bucket, &[row]),
            looked4: Register::new(base),
            written4: Register::new(bucket),
            wrote4: Register::default(),
            row4: Bus::new(row),
            rows: Ram::new(row, &sizes.linked_row(row)),
            row5: Register::new(row),
            head5: Register::new(row),
            first6: Register::new(row),
            earlier_head5: Delay::new(row, super::THREADS - 1),
            none6: Register::default(),
            clash6: Delay::by(2),
            changed6: Register::default(),
        }
    }
}

impl Logic for Index {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, base3, hash_bits2, mask3, heads, looked4, written4, wrote4, rows);
        clock!(self, clock, row5, head5, first6, earlier_head5, none6, clash6, changed6);

        self.base3.d.next = self.base1.val();
        self.hash_bits2.d.next = self.hash_bits1.val();
        self.mask3.d.next = !(self.ones.val() << self.hash_bits2.q.val());

        self.mixed3[0].next = 0.into();
        for i in 0..self.hashes3.len() {
            self.mixed3[i + 1].next = self.mixed3[i].val() ^ self.hashes3[i].val();
        }
        for last in self.hashes3.len()..self.mixed3.len() {
            self.bucket3.next = self.base3.q.val() | (self.mixed3[last].val() & self.mask3.q.val());
        }
        self.heads.read_enable.next = true;
        self.heads.read_address.next = self.bucket3.val();
        self.looked4.d.next = self.bucket3.val();
        self.written4.d.next = self.write_bucket.val();
        self.wrote4.d.next = self.write_bucket_enable.val();

        self.bucket4.next = self.looked4.q.val();
        self.clash6.d.next = self.wrote4.q.val() && (self.written4.q.val() == self.looked4.q.val());
        if self.resumes4.val() {
            self.row4.next = self.cursor4.val();
        } else {
            self.row4.next = self.heads.read[0].val();
        }
        self.rows.read_enable.next = true;
        self.rows.read_address.next = self.row4.val();
        self.row5.d.next = self.row4.val();
        self.head5.d.next = self.heads.read[0].val();

        self.link5.next = self.rows.read[0].val();
        for i in 0..self.values5.len() {
            self.values5[i].next = self.rows.read[i + 1].val();
        }
        self.none6.d.next = !self.row5.q.val().any();
        self.changed6.d.next = self.head5.q.val() != self.earlier_head5.q.val();
        self.first6.d.next = self.head5.q.val();
        self.earlier_head5.d.next = self.first6.q.val();

        self.head6.next = self.first6.q.val();
        self.empty6.next = self.none6.q.val();
        self.collided6.next = self.clash6.q.val();
        self.grown6.next = self.changed6.q.val();

        self.heads.write_enable.next = self.write_bucket_enable.val();
        self.heads.write_address.next = self.write_bucket.val();
        self.heads.write[0].next = self.write_row.val();
        self.rows.write_enable.next = self.write_row_enable.val();
        self.rows.write_address.next = self.write_row.val();
        self.rows.write[0].next = self.write_link.val();
        for i in 0..self.write_values.len() {
            self.rows.write[i + 1].next = self.write_values[i].val();
        }
    }
}
