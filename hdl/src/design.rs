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

/// Visits the named ports, each a bus or a `Vec` of them, for [`Design::each_port`].
macro_rules! visit_ports {
    ($self:ident, $visit:ident: $($port:ident),+) => {
        $($self.$port.each_pin($visit);)+
    };
}

/// Implements [`Design`] for a block with these ports.
macro_rules! design {
    ($block:ty: $($port:ident),+) => {
        impl $crate::design::Design for $block {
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
