//! What can be done with a bitstream: read it back as Verilog, or write it to a board.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::{Board, Tool};

/// Every iCE40 bitstream has this near its start.
const PREAMBLE: [u8; 4] = [0x7e, 0xaa, 0x99, 0x7e];

/// The module `top`, from the `top.bin` and `top.pcf` of a design without a PLL.
pub fn read_back(folder: &Path, board: Board) -> Result<String> {
    Tool::ICEUNPACK.run(folder, &["top.bin", "read.asc"])?;
    // icebox_vlog takes no options and no comments.
    let pins = fs::read_to_string(folder.join("top.pcf"))?.replace("-pullup yes ", "");
    let pins =
        pins.lines().filter_map(|line| line.split('#').next()).filter(|line| !line.is_empty());
    fs::write(folder.join("read.pcf"), Vec::from_iter(pins).join("\n"))?;
    let verilog = Tool::ICEBOX_VLOG.run(
        folder,
        &["-d", board.package, "-p", "read.pcf", "-n", "top", "-c", "-s", "read.asc"],
    )?;
    Tool::YOSYS.run(folder, &["-p", "write_file cells.v +/ice40/cells_sim.v"])?;
    let cells = fs::read_to_string(folder.join("cells.v"))?;
    Ok(format!("`define NO_ICE40_DEFAULT_ASSIGNMENTS\n{cells}\n{}", with_bare_header(&verilog)))
}

/// icebox_vlog declares ports in the header and again as wires or registers. That is legal only if
/// the header has their bare names.
fn with_bare_header(verilog: &str) -> String {
    let line = |line: &str| {
        let Some(ports) =
            line.strip_prefix("module top (").and_then(|rest| rest.strip_suffix(");"))
        else {
            return format!("{line}\n");
        };
        let ports: Vec<_> = ports.split(", ").collect();
        let names = Vec::from_iter(ports.iter().filter_map(|port| port.split_whitespace().last()))
            .join(" , ");
        format!("module top ({names} );\n{};\n", ports.join(";\n"))
    };
    verilog.lines().map(line).collect()
}

pub fn flash(bitstream: &Path) -> Result<()> {
    let bytes = fs::read(bitstream)
        .with_context(|| format!("cannot read {}: build it first", bitstream.display()))?;
    ensure!(
        bytes.windows(4).take(1024).any(|window| window == PREAMBLE),
        "{} is not an iCE40 bitstream",
        bitstream.display()
    );
    let mut command = Tool::ICEPROG.command(Path::new("."))?;
    let status = crate::children::run_to_end(
        command.arg(std::path::absolute(bitstream)?).stdout(std::io::stderr()),
    )
    .context("cannot start iceprog")?;
    ensure!(
        status.success(),
        "iceprog failed: see that the board is plugged in, and that you may use its USB port"
    );
    Ok(())
}
