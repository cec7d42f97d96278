//! Runs the placed design, read back from its bitstream, beside the design for simulation.
//!
//! The chip has pins only. So the pins are the chip's, and the signals inside come from the other.

use std::fs;

use anyhow::{Result, bail, ensure};
use rulefab_compile::PortName;
use rulefab_compile::rules::{CompiledDatalog, Options};
use rulefab_files::scratch_folder;
use rulefab_files::tell;
use rulefab_hdl::board::{BoardBlueprint, PinnedPort};
use rulefab_hdl::{Port, ports};
use rulefab_lang::project::Project;
use rulefab_lang::rules::Program;
use rulefab_synth::{
    Board, BoardDesign, ModbusSettings, Target, Tool, build_at_any_speed, read_back,
};

use super::cache::cached;
use super::{RESET_CYCLES, Running, Verilator};
use crate::waveform::Waveform;

#[derive(Clone, Debug)]
pub struct Chip {
    verilog: String,
    ports: Vec<Port>,
    lines: Vec<PinnedPort>,
    reset_cycles: usize,
    /// Then no cycle can be skipped.
    has_timers: bool,
}

impl Chip {
    /// Builds it, or takes it from the cache. The target has no PLL, no shield and no debounce.
    pub fn new(
        blueprint: &BoardBlueprint,
        lines: &[PinnedPort],
        target: &Target,
        has_timers: bool,
    ) -> Result<Self> {
        let (sources, scratch) = (target.sources(blueprint, lines)?, scratch_folder()?);
        target.board.check_block_rams(blueprint.block_rams())?;
        let [yosys, nextpnr] = [(Tool::YOSYS, "-V"), (Tool::NEXTPNR, "--version")]
            .map(|(tool, flag)| tool.run(scratch.path(), &[flag]));
        let key =
            [env!("CARGO_PKG_VERSION"), &*sources.verilog, &sources.pin_file, &yosys?, &nextpnr?];
        let path = cached("bitstreams", &key, "v", || {
            let (folder, path) = (scratch.path().join("build"), scratch.path().join("read.v"));
            build_at_any_speed(&sources, target, &folder, &|step| tell(step))?;
            fs::write(&path, read_back(&folder, target.board)?)?;
            Ok(path)
        })?;
        let fittings = target.fittings();
        Ok(Self {
            verilog: fs::read_to_string(path)?,
            ports: ports(&blueprint.design(&fittings)),
            lines: lines.to_vec(),
            reset_cycles: fittings.reset_cycles,
            has_timers,
        })
    }

    /// As `build` makes it for an Alchitry Cu, whose clock is the one that simulation counts in.
    pub fn of_project(project: &Project, options: &Options) -> Result<Self> {
        let board = Board::ALCHITRY_CU;
        let BoardDesign { blueprint, mut ports, target, .. } =
            BoardDesign::of_project(project, options, board.into(), Some(ModbusSettings::USUAL))?;
        if project.mounting.board.as_ref().is_some_and(|named| named.name != board.name) {
            for port in &mut ports {
                port.pins.clear();
            }
        }
        if let Some(given) = project.pins.iter().find(|given| given.pins.is_empty()) {
            let name = &project.signals[given.signal].declared.name;
            bail!("a bitstream is driven at its pins, and `{name}` has none");
        }
        let has_timers = project.rule_controllers().count() < project.stations.len();
        Self::new(&blueprint, &ports, &target, has_timers)
    }

    pub fn of_datalog(program: &Program, compiled: &CompiledDatalog) -> Result<Self> {
        let design = BoardDesign::of_datalog(program, compiled, Board::ALCHITRY_CU.into(), None)?;
        Self::new(&design.blueprint, &design.ports, &design.target, false)
    }

    pub(crate) fn start(&self, announce: bool) -> Result<(Verilator, Vec<Port>)> {
        Ok((Verilator::start(&self.verilog, &self.ports, None, announce)?, self.ports.clone()))
    }
}

pub struct Beside {
    inner: Box<dyn Running>,
    chip: Verilator,
    pins: Vec<u32>,
    /// The places of a line among the ports of the design and of the chip.
    inputs: Vec<(usize, usize)>,
    outputs: Vec<(usize, usize)>,
    has_timers: bool,
    /// The pins must then be off, and only the design for simulation shows what is behind them.
    is_held_off: bool,
}

impl Beside {
    /// `names` has the user's name for each of `own` that is a line.
    pub fn new(
        inner: Box<dyn Running>,
        own: &[Port],
        names: &[PortName],
        chip: &Chip,
        announce: bool,
    ) -> Result<Self> {
        let (running, ports) = chip.start(announce)?;
        let place = |ports: &[Port], name: &str| ports.iter().position(|it| it.name == name);
        let lines = chip.lines.iter().filter_map(|line| {
            let port = &names.iter().find(|named| named.signal == line.name)?.port;
            Some((place(own, port)?, place(&ports, &line.port)?))
        });
        let (inputs, outputs) = lines.partition(|it| own[it.0].is_input);
        let pins = ports.iter().map(|it| ["button", "rx"].contains(&&*it.name).into()).collect();
        let mut beside = Self {
            inner,
            chip: running,
            pins,
            inputs,
            outputs,
            has_timers: chip.has_timers,
            is_held_off: false,
        };
        // Both leave reset at one edge.
        (RESET_CYCLES..=chip.reset_cycles).try_for_each(|_| beside.chip.cycle(&mut beside.pins))?;
        Ok(beside)
    }
}

impl Running for Beside {
    fn cycle(&mut self, values: &mut [u32]) -> Result<()> {
        self.inputs.iter().for_each(|&(own, pin)| self.pins[pin] = values[own]);
        self.inner.cycle(values)?;
        self.chip.cycle(&mut self.pins)?;
        for &(own, pin) in &self.outputs {
            if self.is_held_off {
                ensure!(
                    self.pins[pin] == 0,
                    "the bitstream drives an output pin after a fault: this is a defect of rulefab"
                );
            } else {
                values[own] = self.pins[pin];
            }
        }
        Ok(())
    }

    fn hold_off(&mut self) {
        self.is_held_off = true;
    }

    fn skip(&mut self, cycles: u64) -> Result<()> {
        (0..if self.has_timers { cycles } else { 0 })
            .try_for_each(|_| self.chip.cycle(&mut self.pins))
    }

    fn waveform(&mut self) -> Option<&mut Waveform> {
        self.inner.waveform()
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.inner.finish()
    }
}
