//! Makes a compiled program ready for a board, or fits a program into a design that is on one.

mod registers;
mod room;
mod wiring;

pub use room::Room;
pub(crate) use room::{LinkRoom, tag, widen};

use anyhow::{Context, Result, ensure};
use rulefab_hdl::board::register_map::RegisterMap;
use rulefab_hdl::board::{BYTE_PORTS, BoardBlueprint, ModbusBlueprint, Payload, PinLine};
use rulefab_hdl::modbus::Serial;
use rulefab_hdl::parts::{COLUMN_BITS, access};
use rulefab_hdl::project::{Core, signal_port};
use rulefab_lang::project::{Driver, Project};
use rulefab_lang::rules::{Facts, Program};

use crate::project::{self, CompiledProject};
use crate::rules::{self, Compiled, Options, Size};

/// In registers 0 and 1 of every design.
pub const MAGIC: u16 = u16::from_be_bytes(*b"rf");
/// That of the registers, the description and the table words.
pub const FORMAT: u16 = 1;

const DOES_NOT_FIT: &str = "the program does not fit the design on the board, so build it again";

/// A program as the Modbus server shows it.
#[derive(Clone, Debug)]
pub struct Hosted {
    pub payload: Payload,
    pub map: RegisterMap,
    /// A checksum of its tables.
    pub program: u16,
}

impl Hosted {
    pub fn project(project: &Project, compiled: &CompiledProject, clock_mhz: u32) -> Result<Self> {
        let mut room =
            Room { clock_mhz, wiring: wiring::all(project, compiled), ..Room::default() };
        for machine in &compiled.blueprint.machines {
            match &machine.core {
                Core::Steps(sizes, _) => room.sequencers.push(sizes.clone()),
                Core::Rules(it, _) => room.rules.push(it.sizes.clone()),
                Core::Ladder(_) => {}
            }
        }
        room.link = compiled.link.as_ref().map(|link| {
            let cores = link.blueprint.cores.iter().zip(&link.cores);
            LinkRoom {
                period: link.blueprint.period,
                cores: cores
                    .map(|(core, own)| {
                        (core.sizes.clone(), own.sent.iter().map(|it| tag(it)).collect())
                    })
                    .collect(),
                monitors: link
                    .blueprint
                    .monitors
                    .iter()
                    .map(|it| (it.words, it.value_bits))
                    .collect(),
            }
        });
        Self::new(
            compiled.payload(project),
            registers::of_project(project, &compiled.blueprint, &room)?,
        )
    }

    pub fn datalog(compiled: &Compiled, clock_mhz: u32) -> Result<Self> {
        let room = Room { clock_mhz, datalog: Some(compiled.sizes.clone()), ..Room::default() };
        Self::new(compiled.payload(), registers::of_datalog(&compiled.sizes, &room)?)
    }

    fn new(payload: Payload, map: RegisterMap) -> Result<Self> {
        let (mut checksum, most_columns) =
            (crc32fast::Hasher::new(), 1 << (access::TABLE - access::COLUMN));
        for table in payload.tables().concat() {
            ensure!(
                table.words.len() <= 1 << access::COLUMN
                    && table.words.iter().all(|it| it.len() <= most_columns),
                "a table can be loaded if it has at most {} words of {} bits",
                1 << access::COLUMN,
                most_columns * COLUMN_BITS
            );
            table.words.concat().iter().for_each(|it| checksum.update(&it.to_be_bytes()));
        }
        Ok(Self { payload, map, program: checksum.finalize() as u16 })
    }

    pub fn blueprint(self, serial: Serial) -> BoardBlueprint {
        BoardBlueprint {
            payload: self.payload,
            modbus: Some(ModbusBlueprint { serial, map: self.map, program: self.program }),
        }
    }
}

impl Room {
    pub fn fit_project(&self, project: &Project, options: &Options) -> Result<CompiledProject> {
        let fit = || {
            ensure!(self.datalog.is_none(), "the design is for a .dl program");
            ensure!(wiring::lines(project) == self.wiring[0], wiring::ASPECTS[0]);
            let cores = self
                .link
                .as_ref()
                .map(|it| it.cores.len())
                .filter(|_| project.ladders().count() == 1);
            let compiled = project::compile_within(
                project,
                &Options { cores, ..options.clone() },
                self.clock_mhz,
                Some(self),
            )?;
            for ((own, fixed), aspect) in
                wiring::all(project, &compiled).into_iter().zip(self.wiring).zip(wiring::ASPECTS)
            {
                ensure!(own == fixed, aspect);
            }
            compiled.refuse_overrun(project)?;
            Ok(compiled)
        };
        fit().context(DOES_NOT_FIT)
    }

    pub fn fit_datalog(&self, program: &Program, sample: Option<&Facts>) -> Result<Compiled> {
        let sizes = self
            .datalog
            .as_ref()
            .context("the design is not for a .dl program")
            .context(DOES_NOT_FIT)?;
        let options = Options {
            join_units: sizes.join_units,
            sizes: Size::of_engine(sizes).into_iter().collect(),
            ..Options::default()
        };
        rules::compile(program, sample, &options).context(DOES_NOT_FIT)
    }
}

impl CompiledProject {
    pub fn payload(&self, project: &Project) -> Payload {
        Payload::Project(Box::new(self.blueprint.clone()), project.pinned_signals())
    }
}

impl Compiled {
    pub fn payload(&self) -> Payload {
        Payload::Datalog(self.sizes.clone(), self.image.clone())
    }
}

/// The signals that need pins.
pub fn pin_lines(project: &Project) -> Vec<PinLine> {
    let triggers = registers::triggers(project);
    let each = project.pinned_signals().into_iter().map(|id| PinLine {
        signal: Some(id),
        port: signal_port(id),
        name: project.signals[id].line.name.clone(),
        bits: project.signals[id].line.bits(),
        is_input: project.signals[id].driver == Driver::Outside,
        is_trigger: triggers.contains(&id),
        pins: project
            .pins
            .iter()
            .filter(|it| it.0 == id)
            .flat_map(|it| &it.1)
            .map(|it| it.0.clone())
            .collect(),
    });
    each.collect()
}

/// Those of a `.dl` program without Modbus.
pub fn byte_port_lines() -> Vec<PinLine> {
    let line = |(name, bits, is_input): (&str, _, _)| PinLine {
        port: name.into(),
        name: name.into(),
        bits,
        is_input,
        ..PinLine::default()
    };
    BYTE_PORTS.map(line).into()
}
