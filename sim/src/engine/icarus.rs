//! Runs the Verilog in Icarus, exchanging a line of port values with it in each cycle.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Stdio};

use anyhow::{Context, Result, anyhow, ensure};
use rulefab_files::scratch_folder;
use rulefab_hdl::Port;
use rulefab_synth::Tool;
use tempfile::TempDir;

use super::{HALF_CYCLE, Running};
use crate::waveform::Waveform;

/// Tells the testbench's lines from those of Icarus itself.
const MARK: &str = "ports:";

pub struct Icarus {
    /// The testbench ends when this closes.
    to_testbench: ChildStdin,
    from_testbench: BufReader<ChildStdout>,
    process: Child,
    ports: Vec<Port>,
    waveform: Option<Waveform>,
    folder: TempDir,
}

impl Icarus {
    pub fn start(verilog: &str, ports: Vec<Port>, waveform: Option<Waveform>) -> Result<Self> {
        let folder = scratch_folder()?;
        fs::write(folder.path().join("top.v"), verilog)?;
        fs::write(folder.path().join("testbench.v"), testbench(&ports, waveform.is_some()))?;
        Tool::IVERILOG.run(folder.path(), &["-o", "top.vvp", "testbench.v", "top.v"])?;
        let mut vvp = Tool::VVP.command(folder.path())?;
        let mut process =
            vvp.args(["-n", "top.vvp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let to_testbench = process.stdin.take().context("vvp has no input")?;
        let from_testbench = BufReader::new(process.stdout.take().context("vvp has no output")?);
        Ok(Self { to_testbench, from_testbench, process, ports, waveform, folder })
    }
}

impl Running for Icarus {
    fn cycle(&mut self, values: &mut [u32]) -> Result<()> {
        let inputs = self.ports.iter().zip(&*values).filter(|(port, _)| port.is_input);
        let inputs: Vec<_> = inputs.map(|(_, value)| format!("{value:x}")).collect();
        self.to_testbench
            .write_all((inputs.join(" ") + "\n").as_bytes())
            .context("vvp has stopped")?;

        let mut line = String::new();
        while !line.starts_with(MARK) {
            line.clear();
            ensure!(self.from_testbench.read_line(&mut line)? > 0, "vvp has stopped");
        }
        let outputs = self.ports.iter().zip(values).filter(|(port, _)| !port.is_input);
        for ((port, value), text) in outputs.zip(line.split_whitespace().skip(1)) {
            *value = u32::from_str_radix(text, 16)
                .map_err(|_| anyhow!("the output {} is unknown ({text})", port.name))?;
        }
        Ok(())
    }

    fn waveform(&mut self) -> Option<&mut Waveform> {
        self.waveform.as_mut()
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        drop(self.to_testbench);
        ensure!(self.process.wait()?.success(), "vvp failed");
        self.waveform
            .map_or(Ok(()), |waveform| waveform.translate(&self.folder.path().join("raw.vcd")))
    }
}

fn testbench(ports: &[Port], traces: bool) -> String {
    let names = |inputs| {
        ports
            .iter()
            .filter(|port| port.is_input == inputs)
            .map(|port| &*port.name)
            .collect::<Vec<_>>()
    };
    let (inputs, outputs) = (names(true), names(false));
    let declare = |port: &Port| {
        format!(
            "{} [{}:0] {};\n",
            if port.is_input { "reg" } else { "wire" },
            port.width - 1,
            port.name
        )
    };
    let declarations: String = ports.iter().map(declare).collect();
    let connections: String = ports.iter().map(|port| format!(", .{0}({0})", port.name)).collect();
    let dump = if traces { r#"$dumpfile("raw.vcd"); $dumpvars(0, top);"# } else { "" };
    let (read, count, inputs) = (" %h".repeat(inputs.len()), inputs.len(), inputs.join(", "));
    let (write, outputs) = (" %h".repeat(outputs.len()), outputs.join(", "));
    format!(
        r#"module testbench;
reg clock;
{declarations}top top(.clock(clock){connections});
initial begin
    {dump}
    // Lets every `always @(*)` start waiting before the first change.
    #0 while ($fscanf(32'h8000_0000, "{read}", {inputs}) == {count}) begin
        clock = 0;
        #{HALF_CYCLE} clock = 1;
        #{HALF_CYCLE} $display("{MARK}{write}", {outputs});
        $fflush(32'h8000_0001);
    end
    $finish;
end
endmodule
"#
    )
}
