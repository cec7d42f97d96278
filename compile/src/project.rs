//! Compiles every controller of a project, and wires them.

use std::mem::discriminant;

use anyhow::{Context, Result, ensure};
use rulefab_hdl::project::{Core, Machine, ProjectBlueprint, Source, signal_port};
use rulefab_hdl::steps::FlagBus;
use rulefab_lang::project::{Driver, Program, Project, Reach};

use crate::PortName;
use crate::flag_bus::sending_cycles;
use crate::ladder::{self, CompiledLink, LinkTarget};
use crate::room::Room;
use crate::rules::{self, CompiledController, Options, WorstCase};
use crate::steps;

#[derive(Clone, Debug)]
pub struct CompiledProject {
    pub blueprint: ProjectBlueprint,
    /// For each station that runs rules.
    pub controllers: Vec<Option<CompiledController>>,
    pub link: Option<CompiledLink>,
}

impl CompiledProject {
    /// Such tables would stop in their first scan. Logic that is too slow does not compile.
    pub fn refuse_overrun(&self, project: &Project) -> Result<()> {
        let Some(link) = &self.blueprint.link else { return Ok(()) };
        ensure!(
            link.cores.is_empty() || link.scan_cycles() <= link.period,
            "scan overrun in {}: a scan takes {} cycles, and the period is {}; give it a longer period, more `--cores`, or `--backend logic`",
            project.source.name,
            link.scan_cycles(),
            link.period
        );
        Ok(())
    }

    /// Of each rule controller whose values are narrower than its results can be. Ready to show.
    pub fn warnings(&self, project: &Project) -> Vec<String> {
        let narrow = project.rule_controllers().filter_map(|(station, controller)| {
            let needed = controller.bits_of_results;
            let bits = self.controllers[station].as_ref()?.blueprint.sizes.engine.value_bits;
            (needed > bits).then(|| format!(
                "warning: results in {} can need {needed} bits and the hardware's values have {bits}, so it can \
                fault where `run` does not; bound them with comparisons, or give --size value-bits={needed}",
                controller.program.source.name
            ))
        });
        narrow.collect()
    }

    /// The most cycles from a request for the bus to its answer, while no write times out.
    pub fn longest_bus_wait(&self) -> usize {
        FlagBus::longest_wait(self.blueprint.machines.len())
    }
}

/// Each signal's port, and the user's name for it.
pub fn port_names(project: &Project) -> Vec<PortName> {
    project
        .signals
        .iter()
        .enumerate()
        .map(|(id, signal)| PortName {
            port: signal_port(id),
            signal: signal.declared.name.clone(),
        })
        .collect()
}

/// `options` apply to every rule controller.
pub fn compile_project(
    project: &Project,
    options: &Options,
    clock_mhz: u32,
) -> Result<CompiledProject> {
    compile_within(project, options, clock_mhz, None)
}

/// `room` is that of a design that it is to be loaded into.
pub(crate) fn compile_within(
    project: &Project,
    options: &Options,
    clock_mhz: u32,
    room: Option<&Room>,
) -> Result<CompiledProject> {
    let Options { cores, chip, .. } = *options;
    let of_link = room.and_then(|room| room.link.as_ref());
    let link = ladder::compile_for(project, LinkTarget { cores, chip, clock_mhz, room: of_link })?;
    let compile = |options: &Options, station: usize| {
        let compiled = machine(project, station, options, clock_mhz, room);
        match project.rules_alone() {
            Some(_) => compiled,
            None => compiled.with_context(|| project.stations[station].title()),
        }
    };
    // Rule controllers share the block RAM that the others leave.
    let mut taken = link.as_ref().map_or(0, |link| link.blueprint.block_rams());
    for station in (0..project.stations.len())
        .filter(|&station| matches!(project.stations[station].program, Program::Steps(_)))
    {
        let (sequencer, _) = compile(options, station)?;
        taken += sequencer.block_rams();
    }
    let block_rams =
        options.block_rams.saturating_sub(taken) / project.rule_controllers().count().max(1);
    let compiled = (0..project.stations.len())
        .map(|station| compile(&Options { block_rams, ..options.clone() }, station));
    let (mut machines, mut controllers): (Vec<_>, Vec<_>) = compiled.collect::<Result<_>>()?;
    for (machine, controller) in machines.iter().zip(&mut controllers) {
        if let (Core::Rules(blueprint, commands), Some(controller)) = (&machine.core, controller)
            && project.rules_alone().is_none()
        {
            allow_for_the_bus(
                &mut controller.worst_cases,
                commands.len(),
                machines.len(),
                blueprint.sizes.queue,
            );
        }
    }
    machines.retain(|_| project.has_flag_bus);
    let signals = project.signals.iter().map(|signal| match signal.driver {
        Driver::Coil { reach: Reach::Image, .. } => Source::Image,
        Driver::Coil { .. } | Driver::Axis { .. } | Driver::Monitor => Source::Link,
        Driver::Outside if signal.declared.is_preset => Source::Image,
        Driver::Outside => {
            Source::Outside { bits: signal.declared.bits(), initial: signal.declared.initial }
        }
        Driver::Flag(machine, flag) => Source::Flag { machine, flag: flag.index() },
        Driver::Output(machine, output) | Driver::Strobe(machine, output) => {
            let (name, among) = match (&controllers[machine], signal.driver, signal.declared.width)
            {
                (None, ..) => return Source::Output { machine, port: format!("outputs${output}") },
                (Some(rules), Driver::Strobe(..), _) => ("strobes", &rules.numeric),
                (Some(rules), _, Some(_)) => ("numeric", &rules.numeric),
                (Some(rules), _, None) => ("on_off", &rules.on_off),
            };
            Source::Output {
                machine,
                port: format!("{name}${}", among.partition_point(|&id| id < output)),
            }
        }
    });
    Ok(CompiledProject {
        blueprint: ProjectBlueprint {
            machines,
            link: link.as_ref().map(|link| link.blueprint.clone()),
            signals: signals.collect(),
        },
        controllers,
        link,
    })
}

/// A decision is not over until its flags are written, each after the longest wait there can be.
fn allow_for_the_bus(
    worst_cases: &mut [WorstCase],
    commands: usize,
    stations: usize,
    queue: usize,
) {
    let sending = sending_cycles(commands, stations) as u64;
    let decisions_ahead = (1 + queue * worst_cases.len()) as u64;
    for worst in worst_cases {
        worst.decision = worst.decision.saturating_add(sending);
        worst.period = worst.period.saturating_add(sending);
        worst.queued = worst.queued.saturating_add(decisions_ahead * sending);
    }
}

fn machine(
    project: &Project,
    id: usize,
    options: &Options,
    clock_mhz: u32,
    room: Option<&Room>,
) -> Result<(Machine, Option<CompiledController>)> {
    let (station, earlier) = (&project.stations[id], &project.stations[..id]);
    let among_its_kind = earlier
        .iter()
        .filter(|other| discriminant(&other.program) == discriminant(&station.program))
        .count();
    let number = station.machine;
    Ok(match &station.program {
        Program::Steps(sequence) => {
            let (sizes, steps) = steps::compile(
                sequence,
                number,
                clock_mhz,
                room.and_then(|room| room.sequencers.get(among_its_kind)),
            )?;
            (
                Machine { number, core: Core::Steps(sizes, steps), inputs: station.inputs.clone() },
                None,
            )
        }
        Program::Ladder(linked) => {
            let messages =
                linked.commands.iter().map(|command| steps::message(command.write, number));
            let inputs = linked.commands.iter().map(|command| command.coil).collect();
            (Machine { number, core: Core::Ladder(messages.collect()), inputs }, None)
        }
        Program::Rules(controller) => {
            let compiled = rules::compile_within(
                controller,
                options,
                room.and_then(|room| room.rules.get(among_its_kind)),
            )?;
            let flags = compiled.on_off.iter().map(|&id| controller.outputs[id].flag).enumerate();
            let commands = flags
                .filter_map(|(output, write)| Some((output, steps::message(write?, number))))
                .collect();
            let core = Core::Rules(Box::new(compiled.blueprint.clone()), commands);
            (
                Machine {
                    number,
                    core,
                    inputs: compiled.inputs.iter().map(|&input| station.inputs[input]).collect(),
                },
                Some(compiled),
            )
        }
    })
}
