//! A signal whose width is chosen at run time, which rust-hdl's `Signal` does not allow.
//!
//! It also simulates faster. rust-hdl runs all kernels, parents first, until nothing changes, and a
//! `Signal` shows a new value only in the next pass. A bus shows it at once, like Verilog's blocking
//! assignment. So the clock reaches every register in one pass, before any parent has seen a new
//! value, and only a changed output calls for another pass.

use std::marker::PhantomData;

use rust_hdl::core::signal::get_signal_id;
use rust_hdl::prelude::*;

use super::Word;

/// What a [`Bus`] can carry: a word, a bit or a state.
pub trait Carried: Synth {
    const HAS_EDGES: bool = false;

    fn cut(self, _mask: u32) -> Self {
        self
    }

    /// The bits, as Verilog has them.
    fn code(self) -> u32 {
        self.verilog().as_usize() as u32
    }
}

impl Carried for Word {
    #[inline]
    fn cut(self, mask: u32) -> Self {
        self & mask
    }

    fn code(self) -> u32 {
        self.0
    }
}

impl Carried for Bit {
    fn code(self) -> u32 {
        self.into()
    }
}

/// Used as a `Signal` is: assign `next`, read `val()`.
#[derive(Clone, Debug)]
pub struct Bus<D: Direction, T: Carried = Word> {
    pub next: T,
    in_last_pass: T,
    mask: u32,
    changed: bool,
    driven: bool,
    id: usize,
    direction: PhantomData<D>,
}

impl<D: Direction, T: Carried> Bus<D, T> {
    const IS_OUTPUT: bool = matches!(D::KIND, AtomKind::OutputParameter);

    pub fn new(width: usize) -> Self {
        assert!((1..=T::BITS).contains(&width), "a bus of {width} bits");
        Self {
            next: T::default(),
            in_last_pass: T::default(),
            mask: u32::MAX >> (32 - width),
            changed: false,
            driven: false,
            id: get_signal_id(),
            direction: PhantomData,
        }
    }

    #[inline]
    pub fn val(&self) -> T {
        self.next.cut(self.mask)
    }

    #[inline]
    pub(super) fn in_last_pass(&self) -> T {
        self.in_last_pass
    }
}

impl<D: Direction, T: Carried> Default for Bus<D, T> {
    fn default() -> Self {
        Self::new(T::BITS)
    }
}

impl<D: Direction, T: Carried> Logic for Bus<D, T> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.driven = true;
    }
}

impl<D: Direction, T: Carried> Block for Bus<D, T> {
    fn connect_all(&mut self) {}

    #[inline]
    fn update_all(&mut self) {
        if Self::IS_OUTPUT || T::HAS_EDGES {
            self.changed = self.val() != self.in_last_pass;
            self.in_last_pass = self.val();
        }
    }

    #[inline]
    fn has_changed(&self) -> bool {
        Self::IS_OUTPUT && self.changed
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_atom(name, self);
    }
}

impl<D: Direction, T: Carried> Atom for Bus<D, T> {
    fn bits(&self) -> usize {
        self.mask.count_ones() as usize
    }

    fn connected(&self) -> bool {
        self.driven
    }

    fn changed(&self) -> bool {
        self.changed
    }

    fn kind(&self) -> AtomKind {
        D::KIND
    }

    fn descriptor(&self) -> TypeDescriptor {
        T::descriptor()
    }

    fn vcd(&self) -> VCDValue {
        self.val().vcd()
    }

    fn id(&self) -> usize {
        self.id
    }

    fn verilog(&self) -> VerilogLiteral {
        self.val().code().into()
    }

    fn constraints(&self) -> Vec<PinConstraint> {
        Vec::new()
    }
}

/// A port of a design, from outside.
pub trait Pin: Logic {
    /// An input takes `value`; an output overwrites it.
    fn exchange(&mut self, value: &mut u32);

    /// Tells rust-hdl's checks that an input has a driver.
    fn drive_from_outside(&mut self) {
        self.connect();
    }
}

impl Pin for Bus<In> {
    fn exchange(&mut self, value: &mut u32) {
        self.next = Word(*value);
    }
}

impl Pin for Bus<In, Bit> {
    fn exchange(&mut self, value: &mut u32) {
        self.next = *value != 0;
    }
}

impl<T: Carried> Pin for Bus<Out, T> {
    fn drive_from_outside(&mut self) {}

    fn exchange(&mut self, value: &mut u32) {
        *value = self.val().code();
    }
}

/// One port, or a `Vec` of them.
pub trait Pins {
    fn each_pin(&mut self, visit: &mut dyn FnMut(&mut dyn Pin));
}

impl<P: Pin> Pins for P {
    fn each_pin(&mut self, visit: &mut dyn FnMut(&mut dyn Pin)) {
        visit(self);
    }
}

impl<P: Pin> Pins for Vec<P> {
    fn each_pin(&mut self, visit: &mut dyn FnMut(&mut dyn Pin)) {
        for pin in self {
            visit(pin);
        }
    }
}
