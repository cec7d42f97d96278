//! A top-level block, as the simulator and the synthesis flow see it.

use crate::prelude::*;

/// A block with one clock. At the top of a design, its outputs depend on its registers alone.
pub trait Design: Block {
    fn clock(&mut self) -> &mut ClockIn;

    /// Every port but the clock, in the order of their declaration.
    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Pin));

    /// The signals that a waveform should open on, as paths with dots.
    fn highlights(&self) -> Vec<String> {
        Vec::new()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    pub name: String,
    pub width: usize,
    pub is_input: bool,
}

/// Every port of `design` but the clock.
pub fn ports(design: &dyn Block) -> Vec<Port> {
    #[derive(Default)]
    struct Finder {
        depth: usize,
        ports: Vec<Port>,
    }
    impl Probe for Finder {
        fn visit_start_scope(&mut self, _: &str, _: &dyn Block) {
            self.depth += 1;
        }
        fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
            self.depth -= 1;
        }
        fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
            if self.depth == 1 && atom.kind().is_parameter() && name != "clock" {
                let is_input = atom.kind() == AtomKind::InputParameter;
                self.ports.push(Port { name: name.into(), width: atom.bits(), is_input });
            }
        }
    }
    let mut finder = Finder::default();
    design.accept("top", &mut finder);
    finder.ports
}

/// Runs the Rust of a design, half a clock cycle at a time.
pub struct Simulator<D>(pub D);

impl<D: Design> Simulator<D> {
    /// Lowers the clock and drives the inputs. `values` has an entry for each port.
    pub fn fall(&mut self, values: &mut [u32]) {
        self.exchange(values);
        self.settle(false);
    }

    /// Raises the clock and reads the outputs.
    pub fn rise(&mut self, values: &mut [u32]) {
        self.settle(true);
        self.exchange(values);
    }

    /// As `fall` and then `rise`, with fewer passes: the clock is high for the first pass only, so it need
    /// not fall again, and the logic need only settle before the edge if an input has changed.
    pub fn pulse(&mut self, values: &mut [u32], inputs_have_changed: bool) {
        if inputs_have_changed {
            self.fall(values);
        }
        self.0.clock().next = Level(true);
        self.0.update_all();
        self.settle(false);
        self.exchange(values);
    }

    fn exchange(&mut self, values: &mut [u32]) {
        let mut values = values.iter_mut();
        self.0.each_port(&mut |pin| pin.exchange(values.next().expect("a value for each port")));
    }

    fn settle(&mut self, level: bool) {
        self.0.clock().next = Level(level);
        assert!(simulate(&mut self.0, 100), "the design has a combinational loop");
    }
}

/// Visits the named ports, each a bus or a `Vec` of them, for [`Design::each_port`].
macro_rules! visit_ports {
    ($self:ident, $visit:ident: $($port:ident),+) => {
        $($self.$port.each_pin($visit);)+
    };
}

/// Implements [`Design`] for a block with these ports.
macro_rules! design {
    ($block:ty: $($port:ident),+) => {
        impl $crate::Design for $block {
            fn clock(&mut self) -> &mut ClockIn {
                &mut self.clock
            }

            fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Pin)) {
                $crate::design::visit_ports!(self, visit: $($port),+);
            }
        }
    };
}

pub(crate) use {design, visit_ports};
