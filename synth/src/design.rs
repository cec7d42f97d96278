//! A compiled program on its board, and the folder that `build` makes of it.

use std::path::Path;

use anyhow::Result;
use rulefab_compile::board::{Hosted, byte_ports, pinned_ports};
use rulefab_compile::project::compile_project;
use rulefab_compile::rules::{CompiledDatalog, Options};
use rulefab_files as files;
use rulefab_hdl::board::{BoardBlueprint, PinnedPort};
use rulefab_lang::project::Project;
use rulefab_lang::rules::Program;
use serde::Serialize;

use crate::flow::{self, Report};
use crate::port_file::PortFile;
use crate::register_file::registers_csv;
use crate::{ModbusSettings, ModuleName, Target};

pub struct BoardDesign {
    pub target: Target,
    pub blueprint: BoardBlueprint,
    pub ports: Vec<PinnedPort>,
    port_file: PortFile,
}

impl BoardDesign {
    pub fn of_project(
        project: &Project,
        options: &Options,
        target: Target,
        modbus: Option<ModbusSettings>,
    ) -> Result<Self> {
        project.check_for_board()?;
        let options = target.board.options_for_project(options);
        let compiled = compile_project(project, &options, target.clock_mhz)?;
        compiled.refuse_overrun(project)?;
        let blueprint = match modbus {
            Some(settings) => Hosted::project(project, &compiled, target.clock_mhz)?
                .blueprint(target.serial(settings)?),
            None => BoardBlueprint { payload: compiled.payload(project), modbus: None },
        };
        let ports = pinned_ports(project);
        Ok(Self { target, blueprint, port_file: PortFile::of_project(&ports), ports })
    }

    /// Without Modbus, facts and results pass through the byte ports.
    pub fn of_datalog(
        program: &Program,
        compiled: &CompiledDatalog,
        target: Target,
        modbus: Option<ModbusSettings>,
    ) -> Result<Self> {
        let (blueprint, ports) = match modbus {
            Some(settings) => {
                let hosted = Hosted::datalog(compiled, target.clock_mhz)?;
                (hosted.blueprint(target.serial(settings)?), Vec::new())
            }
            None => (BoardBlueprint { payload: compiled.payload(), modbus: None }, byte_ports()),
        };
        Ok(Self { target, blueprint, ports, port_file: PortFile::of_datalog(program, compiled) })
    }

    pub fn verilog(&self, module: Option<&ModuleName>) -> Result<String> {
        self.target.verilog(&self.blueprint, &self.ports, module)
    }

    /// Leaves the bitstream in `folder`, with the files that describe it.
    pub fn build(self, folder: &Path, announce: &dyn Fn(&str)) -> Result<Report> {
        self.target.board.check_block_rams(self.blueprint.block_rams())?;
        let sources = self.target.sources(&self.blueprint, &self.ports)?;
        let report = flow::build(&sources, &self.target, folder, announce)?;
        write_json(&folder.join("report.json"), &report)?;
        write_json(&folder.join("ports.json"), &self.port_file)?;
        let map = self.blueprint.modbus.map(|modbus| modbus.map).unwrap_or_default();
        files::write(&folder.join("registers.csv"), registers_csv(&map))?;
        Ok(report)
    }
}

/// A `Value` has its keys in alphabetical order.
fn write_json(path: &Path, contents: &impl Serialize) -> Result<()> {
    Ok(files::write(path, format!("{:#}\n", serde_json::to_value(contents)?))?)
}
