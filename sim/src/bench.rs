//! Drives a design at its ports, whichever engine is behind them.

use anyhow::{Context, Result};
use rulefab_compile::PortName;
use rulefab_compile::rules::Encoding;
use rulefab_hdl::{Design, Port, ports};
use rulefab_lang::{Signal, SignalId, Width};

use crate::CYCLE_NANOSECONDS;
use crate::engine::{self, Chip, ChipInLockStep, HALF_CYCLE, Running, Setup};
use crate::progress::Progress;
use crate::waveform::Waveform;

/// Looking at the time in every cycle would slow Verilator down.
const CYCLES_BETWEEN_PROGRESS: u64 = 256;

#[derive(Clone, Copy, Debug)]
pub struct PortId(usize);

/// A signal of a project, and the port of the design that carries it.
#[derive(Clone, Copy)]
pub(crate) struct SignalPort {
    pub signal: SignalId,
    pub port: PortId,
}

pub struct Bench {
    running: Box<dyn Running>,
    ports: Vec<Port>,
    values: Vec<u32>,
    /// Stands before the names of the ports that are looked up.
    prefix: String,
    cycles: u64,
    progress: Option<Progress>,
    history: Option<Vec<Vec<u32>>>,
}

impl Bench {
    pub fn new(design: impl Design + 'static, setup: &Setup) -> Result<Self> {
        Self::with_signal_names(design, &[], setup)
    }

    /// The waveform shows these ports under the names that go with them.
    pub fn with_signal_names(
        design: impl Design + 'static,
        names: &[PortName],
        setup: &Setup,
    ) -> Result<Self> {
        let ports = ports(&design);
        let waveform = setup.vcd.as_deref().map(|path| Waveform::create(path, &design, names));
        let mut running = engine::start(design, waveform.transpose()?, setup)?;
        if let Some(chip) = setup.chip.as_ref().filter(|_| !names.is_empty()) {
            running = Box::new(ChipInLockStep::new(running, &ports, names, chip, setup.progress)?);
        }
        Ok(Self { progress: setup.progress.then(Progress::new), ..Self::around(running, ports) })
    }

    /// Has the pins of the board.
    pub fn of_chip(chip: &Chip, setup: &Setup) -> Result<Self> {
        let (running, ports) = chip.start(setup.progress)?;
        Ok(Self::around(Box::new(running), ports))
    }

    fn around(running: Box<dyn Running>, ports: Vec<Port>) -> Self {
        Self {
            running,
            values: vec![0; ports.len()],
            ports,
            prefix: String::new(),
            cycles: 0,
            progress: None,
            history: None,
        }
    }

    /// Lets `look_up` find the ports of a part as if it were the whole design.
    pub(crate) fn within<T>(&mut self, prefix: &str, look_up: impl FnOnce(&Self) -> T) -> T {
        self.prefix = prefix.into();
        let found = look_up(self);
        self.prefix.clear();
        found
    }

    pub fn find_port(&self, name: &str) -> Option<PortId> {
        let name = format!("{}{name}", self.prefix);
        self.ports.iter().position(|port| port.name == name).map(PortId)
    }

    pub fn port(&self, name: &str) -> PortId {
        self.find_port(name)
            .unwrap_or_else(|| panic!("the design has no port {}{name}", self.prefix))
    }

    /// The ports of a `Vec`, in order.
    pub fn ports(&self, name: &str) -> Vec<PortId> {
        let name = format!("{}{name}", self.prefix);
        let is_part =
            |port: &Port| port.name.split_once('$').is_some_and(|(whole, _)| whole == name);
        (0..self.ports.len()).filter(|&at| is_part(&self.ports[at])).map(PortId).collect()
    }

    /// Holds until it is set again.
    pub fn set(&mut self, port: PortId, value: impl Into<u32>) {
        self.values[port.0] = value.into();
    }

    /// As it is since the last rising edge.
    pub fn get(&self, port: PortId) -> u32 {
        self.values[port.0]
    }

    pub(crate) fn set_signal(&mut self, port: PortId, declared: &Signal, value: i32) {
        self.set(port, value as u32 & u32::MAX >> (32 - declared.bits()));
    }

    pub(crate) fn signal(&self, port: PortId, declared: &Signal) -> i32 {
        match declared.width {
            Some(Width { bits, signed: true }) => Encoding::from_bits(self.get(port), bits),
            _ => self.get(port) as i32,
        }
    }

    pub fn is_high(&self, port: PortId) -> bool {
        self.get(port) != 0
    }

    /// One rising edge.
    pub fn cycle(&mut self) -> Result<()> {
        self.running
            .cycle(&mut self.values)
            .with_context(|| format!("in cycle {}", self.cycles))?;
        self.cycles += 1;
        if let Some(history) = &mut self.history {
            history.push(self.values.clone());
        }
        if let Some(progress) = &mut self.progress
            && self.cycles.is_multiple_of(CYCLES_BETWEEN_PROGRESS)
        {
            progress.show(self.cycles);
        }
        Ok(())
    }

    /// Lets time pass without a clock, for a design that would do nothing with one.
    pub fn skip(&mut self, cycles: u64) -> Result<()> {
        if let Some(waveform) = self.running.waveform() {
            waveform.skip(self.cycles * CYCLE_NANOSECONDS, cycles * CYCLE_NANOSECONDS);
        }
        self.running.skip(cycles)
    }

    /// From the next edge on, a board keeps the pins of these ports off. The waveform shows that, and
    /// [`Bench::get`] what is behind the pins.
    pub(crate) fn hold_off(&mut self, pins: &[PortId]) {
        self.running.hold_off();
        if let Some(waveform) = self.running.waveform() {
            let names = pins.iter().map(|pin| self.ports[pin.0].name.as_str());
            waveform.hold_off(self.cycles * CYCLE_NANOSECONDS + HALF_CYCLE, names);
        }
    }

    /// Those that were simulated.
    pub fn cycles(&self) -> u64 {
        self.cycles
    }

    /// From now on, keeps the value of every port in every cycle.
    pub fn record(&mut self) {
        self.history.get_or_insert_default();
    }

    /// Completes the waveform, and returns what was recorded.
    pub fn finish(self) -> Result<Vec<Vec<u32>>> {
        self.running.finish()?;
        Ok(self.history.unwrap_or_default())
    }
}
