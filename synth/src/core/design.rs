//! A core of the table back end, and its Verilog.

use rulefab_hdl::{Netlist, verilog_named};

use super::header::Header;
use super::legend::Legend;

/// What holds for the reset of every core that has tables.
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
    pub(super) netlist: Netlist,
    /// The name in `netlist` of each port of the header.
    pub(super) inner_ports: Vec<String>,
}

impl CoreDesign {
    pub fn verilog(&self) -> String {
        let inner = self.header.module.inner();
        let Header { module, ports, .. } = &self.header;
        // A netlist has no signed ports, so the top module is written here. It has only wires.
        let declarations = ports.iter().map(|port| format!("    {}", port.declaration()));
        let wires = self.inner_ports.iter().zip(ports);
        let wires = wires.map(|(inner, port)| format!("        .{inner}({})", port.name));
        format!(
            "{}module {module} (\n{}\n);\n    {inner} {INSTANCE} (\n{}\n    );\nendmodule\n{}",
            self.header,
            Vec::from_iter(declarations).join(",\n"),
            Vec::from_iter(wires).join(",\n"),
            verilog_named(&inner, &self.netlist)
        )
    }
}
