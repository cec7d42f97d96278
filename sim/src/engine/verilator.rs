//! Compiles the Verilog to a shared library, and calls it once a cycle.

#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_void};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use libloading::Library;
use rulefab_files::scratch_folder;
use rulefab_files::tell;
use rulefab_hdl::Port;
use rulefab_synth::Tool;
use tempfile::TempDir;

use super::cache::cached;
use super::{HALF_CYCLE, Running};
use crate::waveform::Waveform;

const SHIM: &str = include_str!("shim.cpp");
const RAW_VCD: &str = "raw.vcd";
const ARGUMENTS: &str = "--cc --exe --build -j 0 -O3 -Wno-fatal -Wno-lint -Wno-style --no-timing --top-module top \
    -CFLAGS -fPIC -LDFLAGS -shared -MAKEFLAGS OPT_FAST=-O1 -MAKEFLAGS OPT_GLOBAL=-O0 -o top.so top.v shim.cpp";

type Open = unsafe extern "C" fn(*const c_char) -> *mut c_void;
type Cycle = unsafe extern "C" fn(*mut c_void, *mut u32);
type Close = unsafe extern "C" fn(*mut c_void);

pub struct Verilator {
    simulation: Simulation,
    ports: usize,
    waveform: Option<Waveform>,
    folder: TempDir,
}

struct Simulation {
    handle: *mut c_void,
    cycle: Cycle,
    close: Close,
}

impl Verilator {
    pub fn start(
        verilog: &str,
        ports: &[Port],
        waveform: Option<Waveform>,
        announce: bool,
    ) -> Result<Self> {
        let folder = scratch_folder()?;
        let library = compiled(verilog, ports, waveform.is_some(), folder.path(), announce)?;
        let vcd = CString::new(folder.path().join(RAW_VCD).into_os_string().into_encoded_bytes())?;
        // SAFETY: the library is built from shim.cpp, whose functions have these signatures. It
        // is never unloaded, since Verilator's runtime leaves thread-local destructors behind.
        let simulation = unsafe {
            let loaded = Library::new(&library)
                .with_context(|| format!("cannot load {}: delete it", library.display()))?;
            let loaded = Box::leak(Box::new(loaded));
            Simulation {
                cycle: *loaded.get::<Cycle>("simulation_cycle")?,
                close: *loaded.get::<Close>("simulation_close")?,
                handle: loaded.get::<Open>("simulation_open")?(vcd.as_ptr()),
            }
        };
        Ok(Self { simulation, ports: ports.len(), waveform, folder })
    }
}

impl Running for Verilator {
    fn cycle(&mut self, values: &mut [u32]) -> Result<()> {
        assert_eq!(values.len(), self.ports);
        // SAFETY: the handle is open, and the shim touches one value for each port.
        unsafe { (self.simulation.cycle)(self.simulation.handle, values.as_mut_ptr()) };
        Ok(())
    }

    fn waveform(&mut self) -> Option<&mut Waveform> {
        self.waveform.as_mut()
    }

    fn finish(self: Box<Self>) -> Result<()> {
        drop(self.simulation);
        self.waveform
            .map_or(Ok(()), |waveform| waveform.translate(&self.folder.path().join(RAW_VCD)))
    }
}

impl Drop for Simulation {
    fn drop(&mut self) {
        // SAFETY: the handle is open, and is not used again.
        unsafe { (self.close)(self.handle) };
    }
}

/// The library for this Verilog: from the cache, or else built in `scratch` and put there.
fn compiled(
    verilog: &str,
    ports: &[Port],
    traces: bool,
    scratch: &Path,
    announce: bool,
) -> Result<PathBuf> {
    let arguments = format!("{ARGUMENTS}{}", if traces { " --trace" } else { "" });
    let sources = [("top.v", verilog), ("shim.cpp", SHIM), ("ports.h", &port_header(ports))];
    let version = Tool::VERILATOR.run(scratch, &["--version"])?;
    let [top, shim, header] = sources.map(|(_, text)| text);
    let key = [&version, &arguments, top, shim, header];
    cached("verilator", &key, std::env::consts::DLL_EXTENSION, || {
        if announce {
            tell("compiling the design with Verilator; later runs reuse it");
        }
        sources.iter().try_for_each(|(name, text)| fs::write(scratch.join(name), text))?;
        Tool::VERILATOR.run(scratch, &arguments.split_whitespace().collect::<Vec<_>>()).context("Verilator, which needs make and a C++ compiler, has failed; `--engine native` needs no tools")?;
        Ok(scratch.join("obj_dir/top.so"))
    })
}

fn port_header(ports: &[Port]) -> String {
    let (mut drive, mut sample) = (String::new(), String::new());
    for (at, port) in ports.iter().enumerate() {
        let member = port.name.replace('$', "__024");
        match port.is_input {
            true => drive += &format!("    top.{member} = values[{at}];\n"),
            false => sample += &format!("    values[{at}] = top.{member};\n"),
        }
    }
    format!(
        "const uint64_t HALF_CYCLE = {HALF_CYCLE};\n\
         inline void drive(Vtop &top, const uint32_t *values) {{\n{drive}}}\n\
         inline void sample(const Vtop &top, uint32_t *values) {{\n{sample}}}\n"
    )
}
