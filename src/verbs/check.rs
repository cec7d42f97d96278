//! `rulefab check`

use anyhow::Result;
use clap::Args;
use rulefab_compile::board::{byte_ports, pinned_ports};
use rulefab_compile::project::{CompiledProject, compile_project};
use rulefab_compile::rules::Options;
use rulefab_files::tell;
use rulefab_hdl::board::{PinnedPort, filter_delay};
use rulefab_lang::project::{Backend, Project};
use rulefab_lang::rules::Program;
use rulefab_lang::{Loaded, Time};
use rulefab_model::analysis::counter_warnings;
use rulefab_synth::Target;

use crate::Procedure;
use crate::options::{Chip, Hardware, Input, Sampled, Wiring};
use crate::results::check::{Checked, Engine, ProjectHardware, RuleHardware};
use crate::results::{Outcome, Report};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    chip: Chip,
    #[command(flatten)]
    wiring: Wiring,
}

/// What a design needs of its board.
struct Needs {
    hardware: Box<dyn Report>,
    backend: Backend,
    block_rams: usize,
    ports: Vec<PinnedPort>,
}

pub fn run(
    Arguments { input, hardware, chip, wiring }: &Arguments,
    procedures: &[Procedure],
) -> Result<Outcome> {
    let loaded = input.load(procedures)?;
    let target = chip.target(wiring, &loaded)?;
    let options = hardware.options(input, procedures);
    let has_modbus = chip.has_modbus(&loaded);
    let Needs { hardware, backend, block_rams, ports } = match &loaded {
        Loaded::Datalog(program) => of_datalog(program, input, &options, &target, has_modbus)?,
        Loaded::Project(project) => of_project(project, &options, &target, has_modbus)?,
    };
    let shortages = target.shortages(block_rams, &ports);
    for shortage in &shortages {
        tell(format!("warning: {shortage:#}"));
    }
    Ok(Outcome::new(Checked {
        file: loaded.source().name.clone(),
        clock_mhz: target.clock_mhz,
        backend,
        fits: shortages.is_empty(),
        hardware,
    }))
}

fn of_datalog(
    program: &Program,
    input: &Input,
    options: &Options,
    target: &Target,
    has_modbus: bool,
) -> Result<Needs> {
    let options = target.board.options_for_datalog(options, has_modbus);
    let Sampled { compiled, basis } = input.compile(program, &options)?;
    let block_rams = compiled.payload().block_rams(has_modbus);
    let ports = if has_modbus { Vec::new() } else { byte_ports() };
    Ok(Needs {
        hardware: Box::new(Engine::new(&compiled, basis, block_rams)),
        backend: Backend::Tables,
        block_rams,
        ports,
    })
}

fn of_project(
    project: &Project,
    options: &Options,
    target: &Target,
    has_modbus: bool,
) -> Result<Needs> {
    let clock_mhz = target.clock_mhz;
    let mut compiled =
        compile_project(project, &target.board.options_for_project(options), clock_mhz)?;
    compiled.refuse_overrun(project)?;
    compiled.warnings(project).iter().for_each(tell);
    if let Some(link) = &compiled.blueprint.link {
        let period = Time::of_cycles(link.period as u64, clock_mhz);
        counter_warnings(project, period).iter().for_each(tell);
    }
    let block_rams = compiled.payload(project).block_rams(has_modbus);
    let ports = pinned_ports(project);
    delay_worst_cases(&mut compiled, filter_delay(&ports) as u64);
    let hardware: Box<dyn Report> = match (project.rules_alone(), &compiled.controllers[..]) {
        (Some(controller), [Some(rules)]) => {
            Box::new(RuleHardware::new(controller, rules, block_rams, clock_mhz))
        }
        _ => {
            let input_delay = target.input_delay(&ports);
            Box::new(ProjectHardware::new(project, &compiled, block_rams, input_delay, clock_mhz))
        }
    };
    let backend = if compiled.blueprint.has_logic() { Backend::Logic } else { Backend::Tables };
    Ok(Needs { hardware, backend, block_rams, ports })
}

/// The compiler counts from a controller's terminals, and `check` from the pins.
fn delay_worst_cases(compiled: &mut CompiledProject, cycles: u64) {
    let controllers = compiled.controllers.iter_mut().flatten();
    for worst in controllers.flat_map(|rules| &mut rules.worst_cases) {
        *worst = worst.delayed(cycles);
    }
}
