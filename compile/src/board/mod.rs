//! Makes a compiled program ready for a board.

mod fit;
mod pins;
mod registers;
mod wiring;

pub use crate::room::Room;
pub use fit::{LOGIC_NEEDS_A_BUILD, asks_for_logic};
pub use pins::{byte_ports, pinned_ports};

use anyhow::{Result, ensure};
use rulefab_hdl::board::register_map::RegisterMap;
use rulefab_hdl::board::{BoardBlueprint, ModbusBlueprint, Payload};
use rulefab_hdl::modbus::Serial;
use rulefab_hdl::parts::{COLUMN_BITS, access};
use rulefab_hdl::project::Core;
use rulefab_lang::project::Project;

use crate::fitting::tag;
use crate::ladder::{CoreRoom, LinkRoom, MonitorRoom};
use crate::project::CompiledProject;
use crate::rules::{CompiledDatalog, Revision};

/// In registers 0 and 1 of every design.
pub const MAGIC: u16 = u16::from_be_bytes(*b"rf");
/// That of the registers, the description and the table words.
pub const FORMAT: u16 = 1;

/// A program as the Modbus server shows it.
#[derive(Clone, Debug)]
pub struct Hosted {
    pub payload: Payload,
    pub map: RegisterMap,
    /// A checksum of its tables.
    pub checksum: u16,
}

impl Hosted {
    pub fn project(project: &Project, compiled: &CompiledProject, clock_mhz: u32) -> Result<Self> {
        Self::project_in_revision(project, compiled, clock_mhz, Revision::default())
    }

    /// With the registers that a design of that revision has.
    pub fn project_in_revision(
        project: &Project,
        compiled: &CompiledProject,
        clock_mhz: u32,
        revision: Revision,
    ) -> Result<Self> {
        let wiring = wiring::checksums(project, compiled);
        let mut room = Room { clock_mhz, wiring, revision, ..Room::default() };
        for machine in &compiled.blueprint.machines {
            match &machine.core {
                Core::Steps(sizes, _) => room.sequencers.push(sizes.clone()),
                Core::Rules(controller, _) => room.rules.push(controller.sizes.clone()),
                Core::Ladder(_) => {}
            }
        }
        room.link = compiled.link.as_ref().map(|link| {
            let cores = link.blueprint.cores.iter().zip(&link.cores);
            LinkRoom {
                period: link.blueprint.period,
                cores: cores
                    .map(|(core, compiled_core)| CoreRoom {
                        sizes: core.sizes.clone(),
                        sent_tags: compiled_core.sent.iter().map(|name| tag(name)).collect(),
                    })
                    .collect(),
                monitors: link
                    .blueprint
                    .monitors
                    .iter()
                    .map(|monitor| MonitorRoom {
                        words: monitor.words,
                        value_bits: monitor.value_bits,
                    })
                    .collect(),
            }
        });
        Self::new(
            compiled.payload(project),
            registers::of_project(project, &compiled.blueprint, &room)?,
        )
    }

    pub fn datalog(compiled: &CompiledDatalog, clock_mhz: u32) -> Result<Self> {
        let room = Room { clock_mhz, datalog: Some(compiled.sizes.clone()), ..Room::default() };
        Self::new(compiled.payload(), registers::of_datalog(&compiled.sizes, &room)?)
    }

    fn new(payload: Payload, map: RegisterMap) -> Result<Self> {
        let mut checksum = crc32fast::Hasher::new();
        let most_columns = 1 << (access::TABLE - access::COLUMN);
        for table in payload.tables().concat() {
            ensure!(
                table.words.len() <= 1 << access::COLUMN
                    && table.words.iter().all(|word| word.len() <= most_columns),
                "a table can be loaded if it has at most {} words of {} bits",
                1 << access::COLUMN,
                most_columns * COLUMN_BITS
            );
            for column in table.words.concat() {
                checksum.update(&column.to_be_bytes());
            }
        }
        Ok(Self { payload, map, checksum: checksum.finalize() as u16 })
    }

    pub fn blueprint(self, serial: Serial) -> BoardBlueprint {
        BoardBlueprint {
            payload: self.payload,
            modbus: Some(ModbusBlueprint { serial, map: self.map, program: self.checksum }),
        }
    }
}

impl CompiledProject {
    pub fn payload(&self, project: &Project) -> Payload {
        Payload::Project(Box::new(self.blueprint.clone()), project.pinned_signals())
    }
}

impl CompiledDatalog {
    pub fn payload(&self) -> Payload {
        Payload::Datalog(self.sizes.clone(), self.image.clone())
    }
}
