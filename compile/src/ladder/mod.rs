//! Compiles the ladders of a project for one link: into tables for its cores, or into logic.

mod assemble;
mod blocks;
mod choice;
mod code;
mod coder;
mod functions;
mod monitor;
mod part;
mod period;
mod room;
mod slots;
mod split;
mod tables;

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use rulefab_hdl::ladder::{AxisBlueprint, LinkBlueprint};
use rulefab_lang::Time;
use rulefab_lang::ladder::Scan;
use rulefab_lang::project::{Backend, Driver, Project, SignalId, WiredAxis};

use crate::logic::{ChipSpeed, Logic};
pub use choice::Choice;
use choice::{Choices, stations_in};
use coder::Coder;
pub use monitor::CompiledMonitor;
use part::Part;
use period::{cycles_for_flag_writes, leave_time_for_flag_writes, period_in_cycles};
pub(crate) use room::{CoreRoom, LinkRoom, MonitorRoom};
use tables::Tables;
pub use tables::{CoilCell, CompiledCore};

pub const MOST_CORES: usize = 4;

#[derive(Clone, Debug)]
pub struct CompiledLink {
    pub blueprint: LinkBlueprint,
    /// For each station that runs a ladder.
    pub choices: BTreeMap<usize, Choice>,
    pub cores: Vec<CompiledCore>,
    pub monitors: Vec<CompiledMonitor>,
    /// Those of the ladders in tables.
    pub coils: BTreeMap<SignalId, CoilCell>,
}

/// What a link is compiled for.
#[derive(Clone, Copy)]
pub(crate) struct LinkTarget<'a> {
    /// Splits a project's one ladder.
    pub cores: Option<usize>,
    pub chip: ChipSpeed,
    pub clock_mhz: u32,
    /// That of a design that it is to be loaded into.
    pub room: Option<&'a LinkRoom>,
}

/// `cores` splits a project's one ladder. A project without ladders has no link.
pub fn compile_link(
    project: &Project,
    cores: Option<usize>,
    clock_mhz: u32,
) -> Result<Option<CompiledLink>> {
    compile_for(project, LinkTarget { cores, chip: ChipSpeed::ICE40_HX, clock_mhz, room: None })
}

pub(crate) fn compile_for(project: &Project, target: LinkTarget) -> Result<Option<CompiledLink>> {
    let ladders = project.ladders().count();
    if ladders == 0 {
        return Ok(None);
    }
    ensure!(
        target.cores.is_none_or(|cores| ladders == 1 || cores == ladders),
        "--cores splits one ladder, and this project has {ladders}: each has a core of its own"
    );
    let mut choices = choice::first_choices(project, target.cores, target.room)?;
    let link = compile_as_chosen(project, target, &choices)?;
    let (scan, period) = (link.blueprint.scan_cycles(), link.blueprint.period);
    let is_usual = choices.values().any(|&why| why == Choice::Usual);
    // The link bus can show an overrun only in a period that it can count.
    ensure!(
        is_usual || scan <= period || link.cores.is_empty() || period >= target.clock_mhz as usize,
        "a scan in tables takes {scan} cycles, and the period is {period}; give it a longer period, or `--backend logic`"
    );
    if scan <= period || target.room.is_some() || !is_usual {
        return Ok(Some(link));
    }
    for choice in choices.values_mut().filter(|choice| **choice == Choice::Usual) {
        *choice = Choice::TablesAreTooSlow { scan, period };
    }
    compile_as_chosen(project, target, &choices).map(Some)
}

fn compile_as_chosen(
    project: &Project,
    target: LinkTarget,
    choices: &Choices,
) -> Result<CompiledLink> {
    let LinkTarget { chip, clock_mhz, room, .. } = target;
    let fixed = period_in_cycles(project, clock_mhz)?.or(room.map(|room| room.period));
    let in_logic = stations_in(choices, Backend::Logic);
    let logic = (!in_logic.is_empty()).then(|| Logic::new(project, &in_logic, chip, clock_mhz));
    let programs = part::programs(project, &stations_in(choices, Backend::Tables));
    let parts = match (&programs[..], target.cores) {
        ([program], Some(cores @ 2..)) => split::split(program, cores),
        _ => programs.iter().map(Part::whole).collect(),
    };
    let read_by_logic = logic.as_ref().map_or(&[][..], Logic::inputs);
    let tables = (!parts.is_empty()).then(|| {
        let coders = code_parts(project, target, &parts, fixed, read_by_logic);
        Tables::new(project, &parts, coders, read_by_logic)
    });
    let assemble = |period: usize| {
        let mut link = empty_link(project, period, clock_mhz);
        if let Some(tables) = &tables {
            tables.assemble(&mut link, clock_mhz);
        }
        let own_axes = tables.is_none().then_some(&link.axes[..]);
        link.logic = logic.as_ref().map(|logic| logic.blueprint(period, own_axes));
        link
    };
    let shortest = if project.has_flag_bus { cycles_for_flag_writes(project) } else { 1 };
    let first_period = fixed.unwrap_or(shortest);
    leave_time_for_flag_writes(first_period, shortest)?;
    let mut blueprint = assemble(first_period);
    let mut monitors = loop {
        let is_too_short = fixed.is_none() && blueprint.scan_cycles() > blueprint.period;
        if is_too_short {
            blueprint = assemble(blueprint.scan_cycles());
            continue;
        }
        let monitors =
            compile_monitors(project, Time::of_cycles(blueprint.period as u64, clock_mhz))?;
        let watching = monitors.iter().map(|monitor| monitor.cycles).max().unwrap_or(0);
        if watching <= blueprint.period {
            break monitors;
        }
        // Free-running logic waits for its monitor.
        ensure!(
            fixed.is_none() && logic.is_some(),
            "the monitor can take {watching} cycles after a scan, and the period is {}",
            blueprint.period
        );
        blueprint = assemble(watching);
    };
    ensure!(
        tables.is_some() || room.is_some() || blueprint.scan_cycles() <= blueprint.period,
        "scan overrun in {}: a scan in logic takes {} cycles, and the period is {}; give it a longer period, or `--scan free`",
        project.source.name,
        blueprint.scan_cycles(),
        blueprint.period
    );
    if let Some(fixed) = room {
        room::fit(&mut blueprint.cores, &mut monitors, fixed)?;
    }
    blueprint.monitors = monitors.iter().map(|monitor| monitor.blueprint.clone()).collect();
    let (cores, coils) = tables.map(|tables| (tables.cores(), tables.coils())).unwrap_or_default();
    Ok(CompiledLink { blueprint, choices: choices.clone(), cores, monitors, coils })
}

fn code_parts<'a>(
    project: &Project,
    LinkTarget { clock_mhz, room, .. }: LinkTarget,
    parts: &'a [Part],
    period: Option<usize>,
    read_by_logic: &[SignalId],
) -> Vec<Coder<'a>> {
    let is_in_milliseconds = project.scan != Scan::Free
        && period.is_some_and(|period| period.is_multiple_of(1000 * clock_mhz as usize));
    let shared = part::shared(project, parts, read_by_logic);
    let coders = parts.iter().enumerate().map(|(core, part)| {
        let order = room.and_then(|room| room.cores.get(core)).map(|core| &core.sent_tags[..]);
        Coder::scan(part, &shared, is_in_milliseconds, order)
    });
    coders.collect()
}

/// With its motors, and no ladder yet.
fn empty_link(project: &Project, period: usize, clock_mhz: u32) -> LinkBlueprint {
    let axis = |WiredAxis { axis, target, run, signals }| {
        let half_period = (axis.half_period().0 * u64::from(clock_mhz) / 1000) as usize;
        let home = project.signals[target].declared.initial;
        AxisBlueprint { half_period, home, target, run, signals }
    };
    LinkBlueprint {
        period,
        axes: project.axes().map(axis).collect(),
        finding_signal: project.signal(Driver::Monitor),
        ..LinkBlueprint::default()
    }
}

fn compile_monitors(project: &Project, period: Time) -> Result<Vec<CompiledMonitor>> {
    let groups = project.reference.iter().flat_map(|reference| &reference.groups);
    groups.map(|group| monitor::compile(group, period)).collect()
}
