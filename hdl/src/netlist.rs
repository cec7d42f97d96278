//! A block whose parts and wires are chosen at run time, which a kernel's text cannot express.

use std::collections::BTreeSet;

use rust_hdl::prelude::ast::{VerilogExpression as Expression, VerilogStatement as Statement};

use crate::design::{Design, Port, ports};
use crate::prelude::*;

/// A port of a part, a port of the netlist, or a constant. It drives only inputs of its own width,
/// unless it is marked [`Node::zero_extended`] or [`Node::truncated`].
#[derive(Clone, Copy, Debug)]
pub struct Node {
    index: usize,
    fit: Fit,
}

/// How the width of an input may differ from that of its driver.
#[derive(Clone, Copy, Debug)]
enum Fit {
    Exact,
    ZeroExtended,
    Truncated,
}

impl Node {
    /// May also drive a wider input, whose upper bits are then 0.
    pub fn zero_extended(self) -> Self {
        Self { fit: Fit::ZeroExtended, ..self }
    }

    /// May also drive a narrower input, which then takes the low bits.
    pub fn truncated(self) -> Self {
        Self { fit: Fit::Truncated, ..self }
    }

    fn exact(index: usize) -> Self {
        Self { index, fit: Fit::Exact }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct PartId(usize);

struct Part {
    name: String,
    design: Box<dyn Design>,
    ports: Vec<Port>,
    first_node: usize,
}

enum Own {
    Input(Bus<In>),
    Output(Bus<Out>),
}

/// Each input of a part needs exactly one driver, of its own width. Anything else is a mistake in
/// the code that wires it, and panics with the name of the part and the port: a wrong wire where
/// it is made, and a forgotten one when the netlist is first emitted, simulated or checked.
pub struct Netlist {
    clock: ClockIn,
    parts: Vec<Part>,
    own: Vec<(Node, Own)>,
    // For each node: its name in Verilog, its width, its value, and the node that drives it.
    names: Vec<String>,
    widths: Vec<usize>,
    values: Vec<u32>,
    drivers: Vec<Option<Node>>,
    /// The nodes of the inputs that still need a driver.
    undriven: BTreeSet<usize>,
    highlights: Vec<String>,
}

impl Default for Netlist {
    fn default() -> Self {
        Self {
            clock: Bus::default(),
            parts: Vec::new(),
            own: Vec::new(),
            names: vec!["0".into()],
            widths: vec![1],
            values: vec![0],
            drivers: vec![None],
            undriven: BTreeSet::new(),
            highlights: Vec::new(),
        }
    }
}

impl Netlist {
    /// Fits an input of any width.
    pub const ZERO: Node = Node { index: 0, fit: Fit::ZeroExtended };

    pub fn add(&mut self, name: impl Into<String>, design: impl Design + 'static) -> PartId {
        let (name, ports, first_node) = (name.into(), ports(&design), self.names.len());
        for port in &ports {
            let node = self.node(format!("{name}${}", port.name), port.width, None);
            if port.is_input {
                self.undriven.insert(node.index);
            }
        }
        self.highlights
            .extend(design.highlights().into_iter().map(|path| format!("{name}.{path}")));
        self.parts.push(Part { name, design: Box::new(design), ports, first_node });
        PartId(self.parts.len() - 1)
    }

    /// A port of a `Vec` is named like `flags$2`.
    pub fn port(&self, PartId(part): PartId, name: &str) -> Node {
        let Part { ports, first_node, name: part, .. } = &self.parts[part];
        let at = ports.iter().position(|port| port.name == name);
        Node::exact(first_node + at.unwrap_or_else(|| panic!("{part} has no port {name}")))
    }

    #[track_caller]
    pub fn drive(&mut self, part: PartId, input: &str, from: Node) {
        let to = self.port(part, input);
        let (to_name, from_name) = (&self.names[to.index], &self.names[from.index]);
        if let Some(earlier) = self.drivers[to.index] {
            let earlier = &self.names[earlier.index];
            panic!("{to_name} is driven twice: by {earlier} and by {from_name}");
        }
        assert!(self.undriven.contains(&to.index), "{to_name} is not an input");
        let (to_width, from_width) = (self.width(to), self.width(from));
        let fits = match from.fit {
            Fit::Exact => from_width == to_width,
            Fit::ZeroExtended => from_width <= to_width,
            Fit::Truncated => from_width >= to_width,
        };
        assert!(
            fits,
            "{to_name} has width {to_width}, and its driver {from_name} has width {from_width}"
        );
        self.undriven.remove(&to.index);
        self.drivers[to.index] = Some(from);
    }

    #[track_caller]
    pub fn wire(&mut self, (from, output): (PartId, &str), (to, input): (PartId, &str)) {
        self.drive(to, input, self.port(from, output));
    }

    /// For the inputs that this design has no use for.
    #[track_caller]
    pub fn tie_low(&mut self, part: PartId, inputs: &[&str]) {
        for input in inputs {
            self.drive(part, input, Self::ZERO);
        }
    }

    /// Fits any input that is wide enough for the value.
    pub fn constant(&mut self, value: usize) -> Node {
        self.literal(value as u32, bits_for(value)).zero_extended()
    }

    /// A constant of just that width, which may be negative.
    pub fn twos_complement(&mut self, value: i32, width: usize) -> Node {
        self.literal(value as u32, width)
    }

    pub fn width(&self, node: Node) -> usize {
        self.widths[node.index]
    }

    /// Adds a part, and drives these of its inputs.
    #[track_caller]
    pub fn add_driven(
        &mut self,
        name: impl Into<String>,
        design: impl Design + 'static,
        inputs: &[(&str, Node)],
    ) -> PartId {
        let part = self.add(name, design);
        for &(input, from) in inputs {
            self.drive(part, input, from);
        }
        part
    }

    /// The ports of a `Vec`, in order.
    #[track_caller]
    pub fn drive_all(&mut self, part: PartId, inputs: &str, from: impl IntoIterator<Item = Node>) {
        for (at, node) in from.into_iter().enumerate() {
            self.drive(part, &format!("{inputs}${at}"), node);
        }
    }

    pub fn input(&mut self, name: impl Into<String>, width: usize) -> Node {
        let node = self.node(name.into(), width, None);
        self.own.push((node, Own::Input(Bus::new(width))));
        node
    }

    pub fn output(&mut self, name: impl Into<String>, from: Node) {
        let node = self.node(name.into(), self.width(from), Some(from));
        self.own.push((node, Own::Output(Bus::new(self.width(from)))));
    }

    /// Makes every output of the part one of the netlist, with `prefix` before its name.
    pub fn expose(&mut self, part: PartId, prefix: &str) {
        for port in self.parts[part.0].ports.clone().into_iter().filter(|port| !port.is_input) {
            self.output(format!("{prefix}{}", port.name), self.port(part, &port.name));
        }
    }

    /// The signals that a waveform opens on, before those of the parts.
    pub fn highlight(&mut self, paths: impl IntoIterator<Item = String>) {
        self.highlights.splice(0..0, paths);
    }

    fn node(&mut self, name: String, width: usize, driver: Option<Node>) -> Node {
        self.names.push(name);
        self.widths.push(width);
        self.values.push(0);
        self.drivers.push(driver);
        Node::exact(self.names.len() - 1)
    }

    fn literal(&mut self, value: u32, width: usize) -> Node {
        let node = self.node(value.to_string(), width, None);
        self.values[node.index] = value;
        node
    }

    fn refuse_undriven_inputs(&self) {
        let names = Vec::from_iter(self.undriven.iter().map(|&node| &*self.names[node]));
        assert!(names.is_empty(), "nothing drives {}", names.join(", "));
    }

    /// The parts' inputs take their values, and their outputs give theirs.
    fn exchange(&mut self) {
        for part in &mut self.parts {
            let mut values = self.values[part.first_node..].iter_mut();
            part.design
                .each_port(&mut |pin| pin.exchange(values.next().expect("a node for each port")));
        }
    }
}

impl Logic for Netlist {
    fn update(&mut self) {
        self.exchange();
        for (node, port) in &self.own {
            if let Own::Input(bus) = port {
                self.values[node.index] = bus.val().0;
            }
        }
        for (to, from) in
            self.drivers.iter().enumerate().filter_map(|(to, from)| Some((to, (*from)?)))
        {
            self.values[to] = self.values[from.index] & u32::MAX >> (32 - self.widths[to]);
        }
        self.exchange();
        for part in &mut self.parts {
            part.design.clock().next = self.clock.val();
        }
        for (node, port) in &mut self.own {
            if let Own::Output(bus) = port {
                bus.next = Word(self.values[node.index]);
            }
        }
    }

    fn hdl(&self) -> Verilog {
        let assign = |to: &str, from: &str| {
            Statement::Assignment(Expression::Signal(to.into()), Expression::Signal(from.into()))
        };
        let clocks = self.parts.iter().map(|part| assign(&format!("{}$clock", part.name), "clock"));
        let wires = self
            .names
            .iter()
            .zip(&self.drivers)
            .filter_map(|(to, from)| Some(assign(to, &self.names[(*from)?.index])));
        Verilog::Combinatorial(clocks.chain(wires).collect())
    }
}

impl Block for Netlist {
    fn connect_all(&mut self) {
        for part in &mut self.parts {
            part.design.clock().connect();
            part.design.each_port(&mut |pin| pin.drive_from_outside());
            part.design.connect_all();
        }
        for (_, port) in &mut self.own {
            if let Own::Output(bus) = port {
                bus.connect();
            }
        }
    }

    fn update_all(&mut self) {
        self.update();
        for part in &mut self.parts {
            part.design.update_all();
        }
    }

    fn has_changed(&self) -> bool {
        self.parts.iter().any(|part| part.design.has_changed())
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        // Whatever emits, simulates or checks a design walks it first.
        self.refuse_undriven_inputs();
        probe.visit_start_scope(name, self);
        self.clock.accept("clock", probe);
        for (node, port) in &self.own {
            match port {
                Own::Input(bus) => bus.accept(&self.names[node.index], probe),
                Own::Output(bus) => bus.accept(&self.names[node.index], probe),
            }
        }
        for part in &self.parts {
            part.design.accept(&part.name, probe);
        }
        probe.visit_end_scope(name, self);
    }
}

impl Design for Netlist {
    fn clock(&mut self) -> &mut ClockIn {
        &mut self.clock
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Pin)) {
        for (_, port) in &mut self.own {
            match port {
                Own::Input(bus) => visit(bus),
                Own::Output(bus) => visit(bus),
            }
        }
    }

    fn highlights(&self) -> Vec<String> {
        self.highlights.clone()
    }
}
