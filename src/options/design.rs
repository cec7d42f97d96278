//! The options of the design that `verilog` and `build` put on a board, or into a core.

use anyhow::Result;
use clap::Args;
use rulefab_compile::project::compile_project;
use rulefab_files::tell;
use rulefab_lang::Loaded;
use rulefab_synth::core::CoreDesign;
use rulefab_synth::{BoardDesign, ModuleName};

use super::{Chip, Hardware, Input, Modbus, Sampled, Wiring, core};
use crate::Procedure;

/// The options of a [`Design`] that mean nothing to a core.
pub const BOARD_OPTIONS: [&str; 9] = [
    "board",
    "modbus",
    "no_modbus",
    "shield",
    "debounce",
    "pins",
    "unit_address",
    "baud",
    "parity",
];
const SIZED_FOR_PROGRAMS: &str = "sized for its programs";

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

pub struct Designed<D = BoardDesign> {
    pub design: D,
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
                basis: SIZED_FOR_PROGRAMS.into(),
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

    /// Without `module`, the core is named after its file.
    pub fn compile_core(
        &self,
        module: Option<ModuleName>,
        procedures: &[Procedure],
    ) -> Result<Designed<CoreDesign>> {
        let options = self.hardware.options(&self.input, procedures);
        let loaded = self.input.load_for_board(procedures)?;
        let clock_mhz = core::clock_mhz(self.chip.clock, &loaded)?;
        let module = module.unwrap_or_else(|| core::usual_module(loaded.source()));
        Ok(match &loaded {
            Loaded::Project(project) => {
                core::note_board_keys(project);
                let compiled = compile_project(project, &options, clock_mhz)?;
                compiled.warnings(project).iter().for_each(tell);
                let scans = core::response_scans(project, &compiled, clock_mhz);
                let design = CoreDesign::of_project(project, &compiled, module, scans, clock_mhz)?;
                Designed { design, basis: SIZED_FOR_PROGRAMS.into() }
            }
            Loaded::Datalog(program) => {
                let Sampled { compiled, basis } = self.input.compile(program, &options)?;
                let design = CoreDesign::of_datalog(program, &compiled, module, clock_mhz);
                Designed { design, basis }
            }
        })
    }
}
