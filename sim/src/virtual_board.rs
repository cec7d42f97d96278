//! A board design that runs on and on, with its plant on its pins and a host on its serial port.

use anyhow::Result;
use rulefab_compile::board::Hosted;
use rulefab_compile::ladder::compile_link;
use rulefab_compile::project::compile_project;
use rulefab_compile::rules::{CompiledDatalog, Options};
use rulefab_hdl::board::Payload;
use rulefab_hdl::modbus::Serial;
use rulefab_hdl::project::{Source, signal_port};
use rulefab_lang::Time;
use rulefab_lang::project::Project;
use rulefab_model::plant::World;
use rulefab_synth::{Board, ModbusSettings, Target};

use crate::bench::SignalPort;
use crate::{Bench, CLOCK_MHZ, Scenario, SerialPort, Setup};

/// No motor gets more than one pulse in so few.
const CYCLES_IN_A_SLICE: u64 = 16;

/// A design, and the clock that it is compiled for.
pub struct Clocked {
    pub hosted: Hosted,
    pub clock_mhz: u32,
}

impl Clocked {
    /// The slowest that runs the program is taken, as it comes nearest to real time.
    const CLOCKS_MHZ: [u32; 4] = [4, 10, 25, 100];

    pub fn project(project: &Project, options: &Options) -> Result<Self> {
        // A slow clock must not turn tables into logic.
        let mut settled = project.clone();
        let usual = compile_link(project, options.cores, CLOCK_MHZ)?;
        for (station, choice) in usual.into_iter().flat_map(|link| link.choices) {
            settled.stations[station].backend = Some(choice.backend());
        }
        let at = |clock_mhz| {
            let compiled = compile_project(&settled, options, clock_mhz)?;
            compiled.refuse_overrun(project)?;
            anyhow::Ok(Self { hosted: Hosted::project(project, &compiled, clock_mhz)?, clock_mhz })
        };
        let [slowest, faster @ ..] = Self::CLOCKS_MHZ;
        faster.into_iter().fold(at(slowest), |found, clock_mhz| found.or_else(|_| at(clock_mhz)))
    }

    pub fn datalog(compiled: &CompiledDatalog) -> Result<Self> {
        let [clock_mhz, ..] = Self::CLOCKS_MHZ;
        Ok(Self { hosted: Hosted::datalog(compiled, clock_mhz)?, clock_mhz })
    }
}

pub struct VirtualBoard<'a> {
    pub port: SerialPort,
    clock_mhz: u32,
    machine: Option<Machine<'a>>,
}

struct Machine<'a> {
    project: &'a Project,
    world: World<'a>,
    pins: Vec<SignalPort>,
    values: Vec<i32>,
}

impl<'a> VirtualBoard<'a> {
    pub fn new(
        Clocked { mut hosted, clock_mhz }: Clocked,
        ModbusSettings { unit_address, baud, parity }: ModbusSettings,
        outside: Option<(&'a Project, Scenario<'a>)>,
        setup: &Setup,
    ) -> Result<Self> {
        if let Payload::Project(project, pinned) = &mut hosted.payload {
            // The plant may be driven by a signal that has no pin on a real board.
            let is_driven = |signal: &usize| {
                !matches!(project.signals[*signal], Source::Image | Source::Outside { .. })
            };
            pinned.extend((0..project.signals.len()).filter(is_driven));
        }
        let serial =
            Serial { unit_address, baud, parity, cycles_in_a_bit: Serial::FEWEST_CYCLES_IN_A_BIT };
        let fittings = Target { clock_mhz, ..Board::ALCHITRY_CU.into() }.fittings();
        let bench = Bench::new(hosted.blueprint(serial).design(&fittings), setup)?;
        let machine = outside.map(|(project, scenario)| Machine {
            project,
            world: scenario.world(project),
            pins: (0..project.signals.len())
                .filter_map(|signal| {
                    Some(SignalPort { signal, port: bench.find_port(&signal_port(signal))? })
                })
                .collect(),
            values: vec![0; project.signals.len()],
        });
        Ok(Self { port: SerialPort::new(bench, serial), clock_mhz, machine })
    }

    pub fn time(&self) -> Time {
        Time::of_cycles(self.port.bench.cycles(), self.clock_mhz)
    }

    /// Runs a few cycles.
    pub fn advance(&mut self) -> Result<()> {
        let now = self.time();
        if let Some(machine) = &mut self.machine {
            machine.exchange(&mut self.port.bench, now);
        }
        (0..CYCLES_IN_A_SLICE).try_for_each(|_| self.port.cycle())
    }
}

impl Machine<'_> {
    fn exchange(&mut self, bench: &mut Bench, now: Time) {
        let inputs = self.world.inputs_at(now);
        let first_output = inputs.len();
        for &SignalPort { signal, port } in &self.pins {
            let declared = &self.project.signals[signal].declared;
            match inputs.get(signal) {
                Some(&value) => bench.set_signal(port, declared, value),
                None => self.values[signal] = bench.signal(port, declared),
            }
        }
        self.world.observe(first_output, &self.values[first_output..]);
    }
}
