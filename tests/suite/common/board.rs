//! A board design on a bench, with a host on its serial pins.

use anyhow::{Result, ensure};
use rulefab_compile::board::Hosted;
use rulefab_compile::project::compile_project;
use rulefab_compile::rules::Options;
use rulefab_hdl::board::Fittings;
use rulefab_hdl::board::register_map::Point;
use rulefab_hdl::modbus::{Parity, Serial};
use rulefab_hdl::project::signal_port;
use rulefab_host::{Client, Device, Wire};
use rulefab_lang::project::{Program, Project};
use rulefab_lang::{Source, steps};
use rulefab_sim::{Bench, Engine, PortId, SerialPort, Setup};
use rulefab_synth::{Board, Target};

pub const CLOCK_MHZ: u32 = 4;
/// At this rate the silences are a few characters, which keeps the tests short.
pub const SERIAL: Serial =
    Serial { unit_address: 1, parity: Parity::Even, baud: 19_200, cycles_in_a_bit: 8 };

pub struct Cable {
    pub line: SerialPort,
    /// It is pulled out after so many more bytes.
    pub bytes_left: usize,
    pub answers_to_lose: usize,
    /// The values of these ports are noted whenever one changes, with the cycle.
    pub probes: Vec<PortId>,
    pub changes: Vec<(u64, Vec<u32>)>,
}

impl Cable {
    pub fn new(bench: Bench, serial: Serial) -> Self {
        let mut cable = Self {
            line: SerialPort::new(bench, serial),
            bytes_left: usize::MAX,
            answers_to_lose: 0,
            probes: Vec::new(),
            changes: Vec::new(),
        };
        cable.run(100);
        cable
    }

    pub fn run(&mut self, cycles: usize) {
        for _ in 0..cycles {
            self.line.cycle().unwrap();
            let values = || self.probes.iter().map(|&probe| self.line.bench.get(probe));
            if self.changes.last().is_none_or(|last| !values().eq(last.1.iter().copied())) {
                self.changes.push((self.line.bench.cycles(), values().collect()));
            }
        }
    }

    /// What comes back for whatever is queued.
    pub fn answer(&mut self) -> Vec<u8> {
        while !self.line.is_free() {
            self.run(8);
        }
        std::mem::take(&mut self.line.received)
    }
}

impl Wire for Cable {
    fn send(&mut self, frame: &[u8]) -> Result<()> {
        let sent = frame.len().min(self.bytes_left);
        self.bytes_left -= sent;
        self.line.received.clear();
        self.line.queue(&frame[..sent]);
        self.line.received = self.answer();
        if self.answers_to_lose > 0 {
            self.answers_to_lose -= 1;
            self.line.received.clear();
        }
        ensure!(self.bytes_left > 0, "the cable is out");
        Ok(())
    }

    fn receive(&mut self, bytes: &mut [u8]) -> Result<bool> {
        let has_enough = self.line.received.len() >= bytes.len();
        let received = self.line.received.drain(..bytes.len().min(self.line.received.len()));
        for (place, byte) in bytes.iter_mut().zip(received) {
            *place = byte;
        }
        Ok(has_enough)
    }
}

pub fn fittings() -> Fittings {
    Target { clock_mhz: CLOCK_MHZ, ..Board::ALCHITRY_CU.into() }.fittings()
}

/// A controller has a GROUP, a step program an END, and the rest are ladders or charts.
pub fn lone(text: &str) -> Project {
    match text {
        _ if text.contains("GROUP") => {
            Project::lone(Program::Rules(super::controllers::parse(text)))
        }
        _ if text.contains("->") => {
            Project::lone(Program::Steps(steps::parse(Source::new("test.steps", text)).unwrap()))
        }
        _ => super::ladders::lone(text),
    }
}

pub struct Rig {
    pub device: Device<Cable>,
    pub project: Project,
    pub hosted: Hosted,
}

impl Rig {
    pub fn new(project: Project, engine: Engine) -> Self {
        Self::with(project, engine, SERIAL, &fittings())
    }

    pub fn with(project: Project, engine: Engine, serial: Serial, fittings: &Fittings) -> Self {
        let compiled = compile_project(&project, &Options::default(), CLOCK_MHZ).unwrap();
        let hosted = Hosted::project(&project, &compiled, CLOCK_MHZ).unwrap();
        Self::hosting(project, hosted, engine, serial, fittings)
    }

    pub fn hosting(
        project: Project,
        hosted: Hosted,
        engine: Engine,
        serial: Serial,
        fittings: &Fittings,
    ) -> Self {
        let bench = Bench::new(
            hosted.clone().blueprint(serial).design(fittings),
            &Setup { engine, ..Setup::default() },
        )
        .unwrap();
        let device = Device::connect(Client {
            wire: Cable::new(bench, serial),
            unit_address: serial.unit_address,
        })
        .unwrap();
        Self { device, project, hosted }
    }

    pub fn cable(&mut self) -> &mut Cable {
        &mut self.device.client.wire
    }

    pub fn bench(&mut self) -> &mut Bench {
        &mut self.cable().line.bench
    }

    pub fn load(&mut self, project: Project) -> Result<()> {
        let compiled = self.device.room.fit_project(&project, &Options::default())?;
        let hosted = self.device.room.host(&project, &compiled)?;
        self.device.load(&hosted)?;
        // The pins keep the numbers that the first program gave its signals.
        self.hosted = hosted;
        Ok(())
    }

    pub fn pin(&mut self, name: &str) -> PortId {
        let signal =
            self.project.signals.iter().position(|signal| signal.declared.name == name).unwrap();
        self.bench().port(&signal_port(signal))
    }

    /// Sets these pins, waits, and reads those.
    pub fn react<const N: usize>(
        &mut self,
        inputs: &[(&str, u32)],
        cycles: usize,
        outputs: [&str; N],
    ) -> [u32; N] {
        for &(name, value) in inputs {
            let pin = self.pin(name);
            self.bench().set(pin, value);
        }
        self.cable().run(cycles);
        outputs.map(|name| self.pin(name)).map(|port| self.bench().get(port))
    }

    pub fn probe(&mut self, names: &[&str]) {
        self.cable().probes = names.iter().map(|name| self.pin(name)).collect();
        self.cable().changes.clear();
    }

    pub fn press_button(&mut self) {
        let button = self.bench().port("button");
        for level in [false, true] {
            self.bench().set(button, level);
            self.cable().run(100);
        }
    }

    fn point(&self, name: &str) -> Point {
        self.hosted
            .map
            .entries()
            .find(|entry| entry.name == name)
            .unwrap_or_else(|| panic!("no register {name}"))
            .point
    }

    pub fn address(&self, name: &str) -> u16 {
        self.hosted.map.find(self.point(name)).unwrap().address as u16
    }

    pub fn get(&mut self, name: &str) -> i64 {
        let point = self.point(name);
        self.device.get(&self.hosted, point).unwrap()
    }

    pub fn set(&mut self, name: &str, value: i64) {
        let point = self.point(name);
        self.device.set(&self.hosted, point, value).unwrap()
    }
}
