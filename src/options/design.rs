//! The options of the design that `verilog` and `build` put on a board.

use anyhow::Result;
use clap::Args;
use rulefab_lang::Loaded;
use rulefab_synth::BoardDesign;

use super::{Chip, Hardware, Input, Modbus, Sampled, Wiring};
use crate::Procedure;

#[derive(Args)]
pub struct Design {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    chip: Chip,
    #[command(flatten)]
    wiring: Wiring,
    #[command(flatten)]
    server: Modbus,
}

pub struct Designed {
    pub design: BoardDesign,
    /// What its sizes were chosen for, ready to show.
    pub basis: String,
}

impl Design {
    pub fn compile(&self, procedures: &[Procedure]) -> Result<Designed> {
        let options = self.hardware.options(&self.input, procedures);
        let loaded = self.input.load_for_board(procedures)?;
        let target = self.chip.target(&self.wiring, &loaded)?;
        let modbus = self.chip.has_modbus(&loaded).then(|| self.server.settings());
        Ok(match &loaded {
            Loaded::Project(project) => Designed {
                design: BoardDesign::of_project(project, &options, target, modbus)?,
                basis: "sized for its programs".into(),
            },
            Loaded::Datalog(program) => {
                let options = target.board.options_for_datalog(&options, modbus.is_some());
                let Sampled { compiled, basis } = self.input.compile(program, &options)?;
                Designed {
                    design: BoardDesign::of_datalog(program, &compiled, target, modbus)?,
                    basis,
                }
            }
        })
    }
}
