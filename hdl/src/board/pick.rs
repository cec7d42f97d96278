//! Picks one of many values by its address, in a tree of registers.

use crate::design::design;
use crate::netlist::{Netlist, Node};
use crate::prelude::*;

const BITS_FOR_A_LEVEL: usize = 3;

#[derive(LogicBlock)]
struct Pick {
    pub clock: ClockIn,
    /// Only the bits of this level count. If they name no input, `picked` is 0.
    pub address: Bus<In>,
    /// Eight at most. The narrower ones are zero-extended.
    pub inputs: Vec<Bus<In>>,
    /// One cycle after the inputs, and two after the address.
    pub picked: Bus<Out>,

    first_bit: Constant<Word>,
    place: Bus<Local>,
    is_chosen: Vec<Register<Bit>>,
    value: Register,
}

impl Pick {
    fn new(widths: Vec<usize>, first_bit: usize) -> Self {
        let widest = widths.iter().copied().max().unwrap_or(1);
        Self {
            clock: Bus::default(),
            address: Bus::new(16),
            picked: Bus::new(widest),
            first_bit: constant(first_bit),
            place: Bus::new(BITS_FOR_A_LEVEL),
            is_chosen: several(widths.len(), Register::default),
            value: Register::new(widest),
            inputs: widths.into_iter().map(Bus::new).collect(),
        }
    }
}

impl Logic for Pick {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, value);
        self.place.next = self.address.val() >> self.first_bit.val();
        self.value.d.next = 0.into();
        for i in 0..self.inputs.len() {
            self.is_chosen[i].clock.next = self.clock.val();
            self.is_chosen[i].d.next = self.place.val().index() == i;
            if self.is_chosen[i].q.val() {
                self.value.d.next = self.value.d.val() | self.inputs[i].val();
            }
        }
        self.picked.next = self.value.q.val();
    }
}

design!(Pick: address, inputs, picked);

/// The value whose number is in `address` from `first_bit` up. Each factor of eight takes a cycle.
pub fn pick(
    netlist: &mut Netlist,
    name: &str,
    address: Node,
    first_bit: usize,
    values: &[Node],
) -> Node {
    if values.len() <= 1 {
        return values.first().copied().unwrap_or(Netlist::ZERO);
    }
    let picked = values.chunks(1 << BITS_FOR_A_LEVEL).enumerate().map(|(at, values)| {
        let own = Pick::new(values.iter().map(|&value| netlist.width(value)).collect(), first_bit);
        let part =
            netlist.add_driven(format!("{name}{first_bit}_{at}"), own, &[("address", address)]);
        netlist.drive_all(part, "inputs", values.iter().copied());
        netlist.port(part, "picked")
    });
    let picked: Vec<_> = picked.collect();
    pick(netlist, name, address, first_bit + BITS_FOR_A_LEVEL, &picked)
}
