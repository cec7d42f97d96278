//! The core of a project.

use anyhow::Result;
use rulefab_compile::project::CompiledProject;
use rulefab_hdl::input_filter;
use rulefab_hdl::project::signal_port;
use rulefab_lang::project::Project;

use super::design::{CoreDesign, Inside, RESET};
use super::header::Header;
use super::port::{CorePort, Direction, Role};
use super::project_ports::project_ports;
use super::{latency, logic};
use crate::ModuleName;

impl CoreDesign {
    /// `response_scans` is the most scans that a change takes from an input to an output.
    pub fn of_project(
        project: &Project,
        compiled: &CompiledProject,
        module: ModuleName,
        response_scans: usize,
        clock_mhz: u32,
    ) -> Result<Self> {
        project.check_for_board()?;
        compiled.refuse_overrun(project)?;
        let ports = project_ports(project, &module);
        let (inside, reset) = match logic::all_there_is(&compiled.blueprint) {
            Some(logic) => {
                let start_up = "Scans begin within 12 cycles.";
                (Inside::Circuit(logic::core(logic, &ports)), vec![RESET[0], RESET[1], start_up])
            }
            None => {
                let start_up = "Start-up follows, and may miss a pulse on an input.";
                (netlist(compiled, &ports), [&RESET[..], &[start_up]].concat())
            }
        };
        let inputs = ports.iter().filter(|port| port.direction == Direction::Input);
        let filter_delay = input_filter::delay_for(inputs.map(|port| port.bits));
        let header = Header {
            module,
            source: project.source.name.clone(),
            clock_mhz,
            reset: reset.into_iter().map(String::from).collect(),
            latency: latency::of_project(
                project,
                compiled,
                response_scans,
                filter_delay,
                clock_mhz,
            ),
            ports,
            notes: Vec::new(),
        };
        Ok(Self { header, legend: None, inside })
    }
}

fn netlist(compiled: &CompiledProject, ports: &[CorePort]) -> Inside {
    let signals = ports.iter().filter_map(|port| match port.role {
        Role::Signal(signal) => Some(signal),
        _ => None,
    });
    let inner_ports = ports.iter().map(|port| match port.role {
        Role::Signal(signal) => signal_port(signal),
        Role::Status(status) => status.port(),
        Role::Clock | Role::Reset | Role::Engine => port.name.clone(),
    });
    let netlist = compiled.blueprint.core(&Vec::from_iter(signals));
    Inside::Netlist(Box::new(netlist), inner_ports.collect())
}
