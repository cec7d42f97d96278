//! What a board has to offer a program: its pins and its block RAM.

use rulefab_compile::rules::Options;
use rulefab_hdl::modbus::ModbusServer;
use rulefab_lang::project::{Project, SpannedName};
use rulefab_lang::{Error, Problem};

use crate::Board;

impl Board {
    /// Refuses a board or a pin that the project names, and that does not exist.
    pub fn check_names(project: &Project) -> Result<(), Error> {
        let placed = |span| move |message| project.source.error([Problem::new(span, message)]);
        let board = match &project.mounting.board {
            Some(SpannedName { name, span }) => name.parse().map_err(placed(*span))?,
            None => Board::ALCHITRY_CU,
        };
        for SpannedName { name, span } in project.pins.iter().flat_map(|given| &given.pins) {
            board.ball(name).map_err(placed(*span))?;
        }
        Ok(())
    }

    /// Has sizes chosen for its block RAM. A rule controller counts that of the Modbus server itself.
    pub fn options_for_project(self, options: &Options) -> Options {
        Options { block_rams: self.block_rams, chip: self.speed, ..options.clone() }
    }

    pub fn options_for_datalog(self, options: &Options, has_modbus: bool) -> Options {
        let taken = if has_modbus { ModbusServer::BLOCK_RAMS } else { 0 };
        Options { block_rams: self.block_rams - taken, ..options.clone() }
    }
}
