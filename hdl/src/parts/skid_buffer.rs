//! Cuts the timing paths of a valid/ready stream, at full rate.

use rust_hdl::prelude::*;

use super::{Bus, ClockIn, Register};

/// A beat moves on a side in each cycle in which valid and ready are both high. Every output is a
/// register.
#[derive(LogicBlock)]
pub struct SkidBuffer {
    pub clock: ClockIn,
    /// Drops the beats inside.
    pub flush: Bus<In, Bit>,
    pub in_valid: Bus<In, Bit>,
    pub in_ready: Bus<Out, Bit>,
    pub in_fields: Vec<Bus<In>>,
    pub out_valid: Bus<Out, Bit>,
    pub out_ready: Bus<In, Bit>,
    pub out_fields: Vec<Bus<Out>>,
    front_valid: Register<Bit>,
    front: Vec<Register>,
    spare_empty: Register<Bit>,
    spare: Vec<Register>,
}

impl SkidBuffer {
    pub fn new(widths: &[usize]) -> Self {
        let registers = || widths.iter().map(|&width| Register::new(width)).collect();
        Self {
            clock: Bus::default(),
            flush: Bus::default(),
            in_valid: Bus::default(),
            in_ready: Bus::default(),
            in_fields: widths.iter().map(|&width| Bus::new(width)).collect(),
            out_valid: Bus::default(),
            out_ready: Bus::default(),
            out_fields: widths.iter().map(|&width| Bus::new(width)).collect(),
            front_valid: Register::default(),
            front: registers(),
            spare_empty: Register::default(),
            spare: registers(),
        }
    }
}

impl Logic for SkidBuffer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, front_valid, spare_empty);
        self.in_ready.next = self.spare_empty.q.val();
        self.out_valid.next = self.front_valid.q.val();

        for i in 0..self.front.len() {
            self.front[i].clock.next = self.clock.val();
            self.spare[i].clock.next = self.clock.val();
            self.out_fields[i].next = self.front[i].q.val();
            if self.spare_empty.q.val() {
                self.spare[i].d.next = self.in_fields[i].val();
            } else {
                self.spare[i].d.next = self.spare[i].q.val();
            }
            if self.front_valid.q.val() && !self.out_ready.val() {
                self.front[i].d.next = self.front[i].q.val();
            } else if self.spare_empty.q.val() {
                self.front[i].d.next = self.in_fields[i].val();
            } else {
                self.front[i].d.next = self.spare[i].q.val();
            }
        }

        if self.flush.val() {
            self.front_valid.d.next = false;
            self.spare_empty.d.next = true;
        } else if self.out_ready.val() || !self.front_valid.q.val() {
            self.front_valid.d.next = self.in_valid.val() || !self.spare_empty.q.val();
            self.spare_empty.d.next = true;
        } else if self.in_valid.val() {
            self.spare_empty.d.next = false;
        }
    }
}
