//! Finds and runs the programs that rulefab drives.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, anyhow, bail};

#[derive(Clone, Copy, Debug)]
pub struct Tool {
    name: &'static str,
    debian_package: &'static str,
}

impl Tool {
    pub const YOSYS: Tool = Tool::new("yosys", "yosys");
    pub const NEXTPNR: Tool = Tool::new("nextpnr-ice40", "nextpnr-ice40");
    pub const ICEPACK: Tool = Tool::new("icepack", "fpga-icestorm");
    pub const ICEUNPACK: Tool = Tool::new("iceunpack", "fpga-icestorm");
    pub const ICEBOX_VLOG: Tool = Tool::new("icebox_vlog", "fpga-icestorm");
    pub const ICEPROG: Tool = Tool::new("iceprog", "fpga-icestorm");
    pub const VERILATOR: Tool = Tool::new("verilator", "verilator");
    pub const IVERILOG: Tool = Tool::new("iverilog", "iverilog");
    pub const VVP: Tool = Tool::new("vvp", "iverilog");

    pub const fn new(name: &'static str, debian_package: &'static str) -> Self {
        Self { name, debian_package }
    }

    /// By the variable of its name, such as `NEXTPNR_ICE40`; else on the PATH, also as YoWASP's.
    pub fn find(self) -> Result<PathBuf> {
        let Self { name, debian_package } = self;
        let variable = name.to_uppercase().replace('-', "_");
        let found = match std::env::var_os(&variable) {
            Some(path) => which::which(&path)
                .map_err(|_| anyhow!("{variable} names {}, which is not a program: correct it or unset it", path.display()))?,
            None => which::which(name).or_else(|_| which::which(format!("yowasp-{name}"))).map_err(|_| {
                anyhow!("{name} is not installed: install it (Debian: `apt install {debian_package}`), or set {variable} to its path")
            })?,
        };
        Ok(std::path::absolute(found)?)
    }

    pub fn command(self, folder: &Path) -> Result<Command> {
        let mut command = Command::new(self.find()?);
        command.current_dir(folder).stdin(Stdio::null());
        Ok(command)
    }

    /// Runs in `folder`, and returns what it printed, which also stays there as `NAME.log`.
    pub fn run(self, folder: &Path, arguments: &[&str]) -> Result<String> {
        let (succeeded, log) = self.attempt(folder, arguments)?;
        if !succeeded {
            bail!(self.failure(&log));
        }
        Ok(log)
    }

    pub(crate) fn log_file(self, folder: &Path) -> PathBuf {
        folder.join(format!("{}.log", self.name))
    }

    pub(crate) fn attempt(self, folder: &Path, arguments: &[&str]) -> Result<(bool, String)> {
        let path = self.log_file(folder);
        let mut command = self.command(folder)?;
        let log =
            File::create(&path).with_context(|| format!("cannot write {}", path.display()))?;
        let status = crate::children::run_to_end(
            command.args(arguments).stdout(log.try_clone()?).stderr(log),
        );
        let status = status.with_context(|| format!("cannot start {}", self.name))?;
        Ok((status.success(), String::from_utf8_lossy(&std::fs::read(path)?).into_owned()))
    }

    pub(crate) fn failure(self, log: &str) -> String {
        const LINES_SHOWN: usize = 12;
        let lines: Vec<_> = log.lines().collect();
        format!(
            "{} failed:\n{}",
            self.name,
            lines[lines.len().saturating_sub(LINES_SHOWN)..].join("\n")
        )
    }
}
