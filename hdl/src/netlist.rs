//! A block whose parts and wires are chosen at run time, which a kernel's text cannot express.

use rust_hdl::prelude::ast::{VerilogExpression as Expression, VerilogStatement as Statement};

use crate::prelude::*;
use crate::{Design, Port, ports};

/// A port of a part, a port of the netlist, or a constant.
#[derive(Clone, Copy, Debug)]
pub struct Node(usize);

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

/// An input of a part that is not connected is 0.
pub struct Netlist {
    clock: ClockIn,
    parts: Vec<Part>,
    own: Vec<(Node, Own)>,
    // For each node: its name in Verilog, its width, its value, and the node that drives it.
    names: Vec<String>,
    widths: Vec<usize>,
    values: Vec<u32>,
    drivers: Vec<Option<Node>>,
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
            highlights: Vec::new(),
        }
    }
}

impl Netlist {
    pub const ZERO: Node = Node(0);

    pub fn add(&mut self, name: impl Into<String>, design: impl Design + 'static) -> PartId {
        let (name, ports, first_node) = (name.into(), ports(&design), self.names.len());
        for port in &ports {
            self.node(
                format!("{name}${}", port.name),
                port.width,
                port.is_input.then_some(Self::ZERO),
            );
        }
        self.highlights
            .extend(design.highlights().into_iter().map(|path| format!("{name}.{path}")));
        self.parts.push(Part { name, design: Box::new(design), ports, first_node });
        PartId(self.parts.len() - 1)
    }

    /// A port of a `Vec` is named like `flags$2`.
    pub fn port(&self, part: PartId, name: &str) -> Node {
        let Part { ports, first_node, name: part, .. } = &self.parts[part.0];
        Node(
            first_node
                + ports
                    .iter()
                    .position(|port| port.name == name)
                    .unwrap_or_else(|| panic!("{part} has no port {name}")),
        )
    }

    pub fn drive(&mut self, part: PartId, input: &str, from: Node) {
        let to = self.port(part, input);
        self.drivers[to.0] = Some(from);
    }

    pub fn wire(&mut self, (from, output): (PartId, &str), (to, input): (PartId, &str)) {
        self.drive(to, input, self.port(from, output));
    }

    pub fn constant(&mut self, value: usize) -> Node {
        let node = self.node(value.to_string(), bits_for(value), None);
        self.values[node.0] = value as u32;
        node
    }

    pub fn width(&self, node: Node) -> usize {
        self.widths[node.0]
    }

    /// Adds a part, and drives these of its inputs.
    pub fn add_driven(
        &mut self,
        name: impl Into<String>,
        design: impl Design + 'static,
        inputs: &[(&str, Node)],
    ) -> PartId {
        let part = self.add(name, design);
        inputs.iter().for_each(|&(input, from)| self.drive(part, input, from));
        part
    }

    /// The ports of a `Vec`, in order.
    pub fn drive_all(&mut self, part: PartId, inputs: &str, from: impl IntoIterator<Item = Node>) {
        from.into_iter()
            .enumerate()
            .for_each(|(at, node)| self.drive(part, &format!("{inputs}${at}"), node));
    }

    pub fn input(&mut self, name: impl Into<String>, width: usize) -> Node {
        let node = self.node(name.into(), width, None);
        self.own.push((node, Own::Input(Bus::new(width))));
        node
    }

    pub fn output(&mut self, name: impl Into<String>, from: Node) {
        let node = self.node(name.into(), self.widths[from.0], Some(from));
        self.own.push((node, Own::Output(Bus::new(self.widths[from.0]))));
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
        Node(self.names.len() - 1)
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
                self.values[node.0] = bus.val().0;
            }
        }
        for (to, from) in
            self.drivers.iter().enumerate().filter_map(|(to, from)| Some((to, (*from)?)))
        {
            self.values[to] = self.values[from.0] & u32::MAX >> (32 - self.widths[to]);
        }
        self.exchange();
        self.parts.iter_mut().for_each(|part| part.design.clock().next = self.clock.val());
        for (node, port) in &mut self.own {
            if let Own::Output(bus) = port {
                bus.next = Word(self.values[node.0]);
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
            .filter_map(|(to, from)| Some(assign(to, &self.names[(*from)?.0])));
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
        self.parts.iter_mut().for_each(|part| part.design.update_all());
    }

    fn has_changed(&self) -> bool {
        self.parts.iter().any(|part| part.design.has_changed())
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_scope(name, self);
        self.clock.accept("clock", probe);
        for (node, port) in &self.own {
            match port {
                Own::Input(bus) => bus.accept(&self.names[node.0], probe),
                Own::Output(bus) => bus.accept(&self.names[node.0], probe),
            }
        }
        self.parts.iter().for_each(|part| part.design.accept(&part.name, probe));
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
