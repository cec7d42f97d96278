//! A board design that runs on and on, with its plant on its pins and a host on its serial line.

use anyhow::Result;
use rulefab_compile::board::Hosted;
use rulefab_hdl::board::Payload;
use rulefab_hdl::modbus::Serial;
use rulefab_hdl::project::{Source, signal_port};
use rulefab_lang::Time;
use rulefab_lang::project::{Project, SignalId};
use rulefab_model::plant::World;
use rulefab_synth::{Board, Target};

use crate::{Bench, PortId, Scenario, SerialPort, Setup};

/// No motor steps more than once in so few.
const CYCLES_IN_A_SLICE: u64 = 16;

pub struct VirtualBoard<'a> {
    pub port: SerialPort,
    clock_mhz: u32,
    machine: Option<Machine<'a>>,
}

struct Machine<'a> {
    project: &'a Project,
    world: World<'a>,
    pins: Vec<(SignalId, PortId)>,
    values: Vec<i32>,
}

impl<'a> VirtualBoard<'a> {
    pub fn new(
        mut hosted: Hosted,
        serial: Serial,
        clock_mhz: u32,
        outside: Option<(&'a Project, Scenario<'a>)>,
        setup: &Setup,
    ) -> Result<Self> {
        if let Payload::Project(project, pinned) = &mut hosted.payload {
            // The plant may be driven by a signal that has no pin on a real board.
            let is_driven = |it: &usize| {
                !matches!(project.signals[*it], Source::Image | Source::Outside { .. })
            };
            pinned.extend((0..project.signals.len()).filter(is_driven));
        }
        let fittings = Target { clock_mhz, ..Board::ALCHITRY_CU.into() }.fittings();
        let bench = Bench::new(hosted.blueprint(serial).design(&fittings), setup)?;
        let machine = outside.map(|(project, scenario)| Machine {
            project,
            world: scenario.world(project),
            pins: (0..project.signals.len())
                .filter_map(|it| Some((it, bench.find_port(&signal_port(it))?)))
                .collect(),
            values: vec![0; project.signals.len()],
        });
        Ok(Self { port: SerialPort::new(bench, serial), clock_mhz, machine })
    }

    pub fn time(&self) -> Time {
        Time(self.port.bench.cycles() * 1000 / u64::from(self.clock_mhz))
    }

    /// Runs a few cycles.
    pub fn advance(&mut self) -> Result<()> {
        let now = self.time();
        self.machine.iter_mut().for_each(|it| it.exchange(&mut self.port.bench, now));
        (0..CYCLES_IN_A_SLICE).try_for_each(|_| self.port.cycle())
    }
}

impl Machine<'_> {
    fn exchange(&mut self, bench: &mut Bench, now: Time) {
        let inputs = self.world.inputs_at(now);
        let first_output = inputs.len();
        for &(signal, port) in &self.pins {
            let line = &self.project.signals[signal].declared;
            match inputs.get(signal) {
                Some(&value) => bench.set_signal(port, line, value),
                None => self.values[signal] = bench.signal(port, line),
            }
        }
        self.world.observe(first_output, &self.values[first_output..]);
    }
}
