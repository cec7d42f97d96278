//! A core, and its Verilog.

use rulefab_circuit::Circuit;
use rulefab_hdl::{Netlist, verilog_named};

use super::header::Header;
use super::legend::Legend;

/// What holds for the reset of every core. The last is for those with tables.
pub(super) const RESET: [&str; 3] = [
    "Give it after power-on. One cycle is enough, at any time.",
    "Every output is 0 from the first edge that sees it.",
    "After configuring an iCE40, hold it for 15 us, as block RAM reads 0 at first.",
];

/// No legal name has a `$`, so no port can be named like this.
const INSTANCE: &str = "the$core";

pub struct CoreDesign {
    pub header: Header,
    /// That of a `.dl` program.
    pub legend: Option<Legend>,
    pub(super) inside: Inside,
}

pub(super) enum Inside {
    /// With the name in the netlist of each port of the header.
    Netlist(Box<Netlist>, Vec<String>),
    /// It has the ports of the header.
    Circuit(Circuit),
}

impl CoreDesign {
    pub fn verilog(&self) -> String {
        let Header { module, ports, .. } = &self.header;
        // Neither has signed ports, so the top module's are written here.
        let declarations = ports.iter().map(|port| format!("    {}", port.declaration()));
        let declarations = Vec::from_iter(declarations).join(",\n");
        let (body, others) = match &self.inside {
            Inside::Circuit(circuit) => (circuit.verilog_body(module.as_str()), String::new()),
            Inside::Netlist(netlist, inner_ports) => {
                let wires = inner_ports.iter().zip(ports);
                let wires = wires.map(|(inner, port)| format!("        .{inner}({})", port.name));
                let (inner, wires) = (module.inner(), Vec::from_iter(wires).join(",\n"));
                let instance = format!("    {inner} {INSTANCE} (\n{wires}\n    );\n");
                (instance, verilog_named(&inner, &**netlist))
            }
        };
        format!("{}module {module} (\n{declarations}\n);\n{body}endmodule\n{others}", self.header)
    }
}
