//! Puts the PLL and the I/O cells around a design that needs them.

use rulefab_hdl::core::Block;
use rulefab_hdl::{Port, ports, verilog_named};

use crate::ModuleName;
use crate::pinout::PortBit;
use crate::pll::Pll;

/// Without `module`, the top module is `top`.
pub fn surround(
    design: &dyn Block,
    module: Option<&ModuleName>,
    pll: Option<Pll>,
    has_pll_pad: bool,
    switches: &[PortBit],
) -> String {
    let top = module.map_or("top", ModuleName::as_str);
    if pll.is_none() && switches.is_empty() {
        return verilog_named(top, design);
    }
    let (mut header, mut body) =
        (vec!["input clock".to_owned()], "wire locked, discharges;\n".to_owned());
    let mut wires = vec![format!(".clock({})", if pll.is_some() { "made_clock" } else { "clock" })];
    body.extend(pll.map(|pll| pll_cell(pll, has_pll_pad)));
    for Port { name, width, is_input } in ports(design) {
        let range = if width > 1 { format!("[{}:0] ", width - 1) } else { String::new() };
        let switched: Vec<_> = switches
            .iter()
            .filter(|switch| switch.pinned.port == name)
            .map(|switch| switch.bit)
            .collect();
        if switched.is_empty() {
            let direction = if is_input { "input" } else { "output" };
            header.extend(
                (!["locked", "discharges"].contains(&&*name))
                    .then(|| format!("{direction} {range}{name}")),
            );
            wires.push(format!(".{name}({name})"));
            continue;
        }
        header.push(format!("inout {range}{name}"));
        wires.push(format!(".{name}({name}$level)"));
        body += &format!("wire [{}:0] {name}$level;\n", width - 1);
        for bit in 0..width {
            let pin = if width > 1 { format!("{name}[{bit}]") } else { name.clone() };
            let enable = if switched.contains(&bit) { "discharges" } else { "1'b0" };
            body += &format!(
                "SB_IO #(.PIN_TYPE(6'b1010_01)) {name}$cell{bit} (.PACKAGE_PIN({pin}), .OUTPUT_ENABLE({enable}), \
                .D_OUT_0(1'b0), .D_IN_0({name}$level[{bit}]));\n"
            );
        }
    }
    let (header, wires) = (header.join(", "), wires.join(", "));
    // A changed name can change the placement, so the usual design keeps its own.
    let inner = module.map_or("inner".into(), ModuleName::inner);
    format!(
        "module {top}({header});\n{body}{inner} inner({wires});\nendmodule\n{}",
        verilog_named(&inner, design)
    )
}

fn pll_cell(Pll { divr, divf, divq, filter_range }: Pll, is_on_pad: bool) -> String {
    let (cell, input) =
        if is_on_pad { ("SB_PLL40_PAD", "PACKAGEPIN") } else { ("SB_PLL40_CORE", "REFERENCECLK") };
    format!(
        "wire made_clock;\n{cell} #(.FEEDBACK_PATH(\"SIMPLE\"), .DIVR(4'd{divr}), .DIVF(7'd{divf}), .DIVQ(3'd{divq}), \
        .FILTER_RANGE(3'd{filter_range})) pll (.{input}(clock), .PLLOUTGLOBAL(made_clock), .LOCK(locked), \
        .RESETB(1'b1), .BYPASS(1'b0));\n"
    )
}
