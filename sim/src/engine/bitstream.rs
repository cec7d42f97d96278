//! Runs the placed design, read back from its bitstream, in lock-step with the design for simulation.
//!
//! The chip has pins only. So the pins are the chip's, and the signals inside come from the other.
//! A chip with an input filter runs behind the other by the filter's delay, from its reset on.

use std::fs;

use anyhow::{Result, bail, ensure};
use rulefab_compile::PortName;
use rulefab_compile::rules::{CompiledDatalog, Options};
use rulefab_files::scratch_folder;
use rulefab_files::tell;
use rulefab_hdl::board::{BoardBlueprint, PinnedPort, filter_delay};
use rulefab_hdl::{Port, ports};
use rulefab_lang::project::Project;
use rulefab_lang::rules::Program;
use rulefab_synth::{
    Board, BoardDesign, ModbusSettings, Target, Tool, build_at_any_speed, read_back,
};

use super::cache::cached;
use super::lag::Lag;
use super::{RESET_CYCLES, Running, Verilator};
use crate::waveform::Waveform;

#[derive(Clone, Debug)]
pub struct Chip {
    verilog: String,
    ports: Vec<Port>,
    pinned_ports: Vec<PinnedPort>,
    reset_cycles: usize,
    /// Then no cycle can be skipped.
    has_timers: bool,
}

impl Chip {
    /// Builds it, or takes it from the cache. The target has no PLL, no shield and no debounce.
    pub fn new(
        blueprint: &BoardBlueprint,
        pinned_ports: &[PinnedPort],
        target: &Target,
        has_timers: bool,
    ) -> Result<Self> {
        let (sources, scratch) = (target.sources(blueprint, pinned_ports)?, scratch_folder()?);
        target.board.check_block_rams(blueprint.block_rams())?;
        let [yosys, nextpnr] = [(Tool::YOSYS, "-V"), (Tool::NEXTPNR, "--version")]
            .map(|(tool, option)| tool.run(scratch.path(), &[option]));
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
            pinned_ports: pinned_ports.to_vec(),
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

pub struct ChipInLockStep {
    inner: Box<dyn Running>,
    chip: Verilator,
    pins: Vec<u32>,
    inputs: Vec<SharedPort>,
    outputs: Vec<SharedPort>,
    has_timers: bool,
    /// The pins must then be off, and only the design for simulation shows what is behind them.
    is_held_off: bool,
    /// Only with an input filter.
    lag: Option<Lag>,
}

/// The places of one signal among the ports of the design and of the chip.
#[derive(Clone, Copy)]
struct SharedPort {
    in_design: usize,
    on_chip: usize,
    /// Among the chip's pinned ports.
    pinned: usize,
}

impl ChipInLockStep {
    /// `names` has the user's name for each of `design_ports` that is a signal.
    pub fn new(
        inner: Box<dyn Running>,
        design_ports: &[Port],
        names: &[PortName],
        chip: &Chip,
        announce: bool,
    ) -> Result<Self> {
        let (running, ports) = chip.start(announce)?;
        let place = |ports: &[Port], name: &str| ports.iter().position(|port| port.name == name);
        let shared = chip.pinned_ports.iter().enumerate().filter_map(|(at, pinned)| {
            let port = &names.iter().find(|named| named.signal == pinned.name)?.port;
            Some(SharedPort {
                in_design: place(design_ports, port)?,
                on_chip: place(&ports, &pinned.port)?,
                pinned: at,
            })
        });
        let (inputs, outputs): (Vec<_>, Vec<_>) =
            shared.partition(|port| design_ports[port.in_design].is_input);
        let delay = filter_delay(&chip.pinned_ports);
        let pinned = |shared: &[SharedPort]| {
            Vec::from_iter(shared.iter().map(|port| chip.pinned_ports[port.pinned].clone()))
        };
        let lag = (delay > 0).then(|| Lag::new(delay, pinned(&inputs), pinned(&outputs)));
        let pins =
            ports.iter().map(|port| ["button", "rx"].contains(&&*port.name).into()).collect();
        let mut lock_step = Self {
            inner,
            chip: running,
            pins,
            inputs,
            outputs,
            has_timers: chip.has_timers,
            is_held_off: false,
            lag,
        };
        // Both leave reset at one edge, but for the lag.
        (RESET_CYCLES + delay..=chip.reset_cycles)
            .try_for_each(|_| lock_step.chip.cycle(&mut lock_step.pins))?;
        Ok(lock_step)
    }

    fn cycle_chip(&mut self) -> Result<()> {
        self.chip.cycle(&mut self.pins)?;
        let Some(lag) = &mut self.lag else { return Ok(()) };
        let level = |port: &SharedPort| self.pins[port.on_chip];
        lag.check(self.inputs.iter().map(level), self.outputs.iter().map(level))
    }

    fn lag_cycles(&self) -> u64 {
        self.lag.as_ref().map_or(0, |lag| lag.cycles as u64)
    }
}

impl Running for ChipInLockStep {
    fn cycle(&mut self, values: &mut [u32]) -> Result<()> {
        for &SharedPort { in_design, on_chip, .. } in &self.inputs {
            self.pins[on_chip] = values[in_design];
        }
        self.inner.cycle(values)?;
        if let Some(lag) = &mut self.lag {
            let level =
                |port: &SharedPort| if self.is_held_off { 0 } else { values[port.in_design] };
            lag.expect(self.outputs.iter().map(level));
            return self.cycle_chip();
        }
        self.cycle_chip()?;
        for &SharedPort { in_design, on_chip, .. } in &self.outputs {
            if self.is_held_off {
                ensure!(
                    self.pins[on_chip] == 0,
                    "the bitstream drives an output pin after a fault: this is a defect of rulefab"
                );
            } else {
                values[in_design] = self.pins[on_chip];
            }
        }
        Ok(())
    }

    fn hold_off(&mut self) {
        self.is_held_off = true;
    }

    fn skip(&mut self, cycles: u64) -> Result<()> {
        let needed = if self.has_timers { cycles } else { cycles.min(self.lag_cycles()) };
        (0..needed).try_for_each(|_| self.cycle_chip())
    }

    fn waveform(&mut self) -> Option<&mut Waveform> {
        self.inner.waveform()
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        // The chip has yet to show the last cycles.
        (0..self.lag_cycles()).try_for_each(|_| self.cycle_chip())?;
        self.inner.finish()
    }
}
