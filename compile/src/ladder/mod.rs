//! Compiles the ladders of a project for the cores of one link.

mod assemble;
mod blocks;
mod code;
mod coder;
mod functions;
mod monitor;
mod part;
mod room;
mod slots;
mod split;

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use rulefab_hdl::ladder::{AxisBlueprint, LinkBlueprint};
use rulefab_lang::ladder::Scan;
use rulefab_lang::project::{Driver, Project, SignalId, WiredAxis};
use rulefab_lang::{Span, Time};

use crate::flag_bus::{CYCLES_TO_ASK, sending_cycles};
use coder::Coder;
pub use monitor::CompiledMonitor;
pub(crate) use room::{CoreRoom, LinkRoom, MonitorRoom};
use slots::Slots;

pub const MOST_CORES: usize = 4;

#[derive(Clone, Debug)]
pub struct CompiledLink {
    pub blueprint: LinkBlueprint,
    pub cores: Vec<CompiledCore>,
    pub monitors: Vec<CompiledMonitor>,
    pub coils: BTreeMap<SignalId, CoilCell>,
}

/// Where a coil is held: a core, and a cell of its image.
#[derive(Clone, Copy, Debug)]
pub struct CoilCell {
    pub core: usize,
    pub cell: usize,
}

#[derive(Clone, Debug)]
pub struct CompiledCore {
    pub station: usize,
    /// The element that each range check belongs to.
    pub checks: Vec<Span>,
    /// The names of what it sends: bits, then numbers.
    pub(crate) sent: Vec<String>,
}

/// `cores` splits a project's one ladder. A project without ladders has no link.
pub fn compile_link(
    project: &Project,
    cores: Option<usize>,
    clock_mhz: u32,
) -> Result<Option<CompiledLink>> {
    compile_within(project, cores, clock_mhz, None)
}

/// A free-running scan has none. Refuses a period that the clock or a pulse motor cannot keep.
pub(crate) fn period_in_cycles(project: &Project, clock_mhz: u32) -> Result<Option<usize>> {
    let has_motor = project.axes().next().is_some();
    let Scan::Every(Time(nanoseconds)) = project.scan else {
        ensure!(
            !has_motor,
            "a pulse motor takes its orders at the start of each scan, so the scan needs a fixed period"
        );
        return Ok(None);
    };
    ensure!(
        !has_motor || nanoseconds.is_multiple_of(1000),
        "a pulse motor needs a scan period of whole microseconds, and the period is {nanoseconds} ns"
    );
    let is_whole = |period: &u64| (period * u64::from(clock_mhz)).is_multiple_of(1000);
    let next = (nanoseconds..).find(is_whole).unwrap_or(nanoseconds);
    ensure!(
        next == nanoseconds,
        "a scan period of {nanoseconds} ns is no whole number of clock cycles at {clock_mhz} MHz; take one that is, such as {next} ns"
    );
    Ok(Some((nanoseconds * u64::from(clock_mhz) / 1000) as usize))
}

/// A scan's flag writes must be over before the next scan has any.
fn cycles_for_flag_writes(project: &Project) -> usize {
    let commands = project.ladders().map(|(_, linked)| linked.commands.len()).max();
    sending_cycles(commands.unwrap_or(0), project.stations.len()) + CYCLES_TO_ASK
}

fn leave_time_for_flag_writes(period: usize, needed: usize) -> Result<()> {
    ensure!(
        period >= needed,
        "the flag writes of one scan can take {needed} cycles, and the period is {period}"
    );
    Ok(())
}

/// In cycles, if a scan takes one.
pub fn period_without_tables(project: &Project, clock_mhz: u32) -> Result<usize> {
    let writes_flags = project.ladders().any(|(_, linked)| !linked.commands.is_empty());
    let shortest = if writes_flags { cycles_for_flag_writes(project) } else { 1 };
    let period = period_in_cycles(project, clock_mhz)?.unwrap_or(shortest);
    leave_time_for_flag_writes(period, shortest)?;
    Ok(period)
}

/// `room` is that of a design that it is to be loaded into.
pub(crate) fn compile_within(
    project: &Project,
    cores: Option<usize>,
    clock_mhz: u32,
    room: Option<&LinkRoom>,
) -> Result<Option<CompiledLink>> {
    let ladders = project.ladders().count();
    if ladders == 0 {
        return Ok(None);
    }
    let shortest = cycles_for_flag_writes(project);
    ensure!(
        cores.is_none_or(|cores| ladders == 1 || cores == ladders),
        "--cores splits one ladder, and this project has {ladders}: each has a core of its own"
    );
    part::refuse_fine_times(project)?;
    let fixed = period_in_cycles(project, clock_mhz)?.or(room.map(|room| room.period));
    let programs = part::programs(project);
    let cycles_in_a_millisecond = 1000 * clock_mhz as usize;
    let cycles = |time: Time| (time.0 * u64::from(clock_mhz) / 1000) as usize;
    let is_in_milliseconds = project.scan != Scan::Free
        && fixed.is_some_and(|period| period.is_multiple_of(cycles_in_a_millisecond));
    let parts = match (&programs[..], cores) {
        ([program], Some(cores @ 2..)) => split::split(program, cores),
        _ => programs.iter().map(part::Part::whole).collect(),
    };
    let shared = part::shared(project, &parts);
    let coders = parts.iter().enumerate().map(|(core, part)| {
        let order =
            room.and_then(|room| room.cores.get(core)).map(|core_room| &core_room.sent_tags[..]);
        Coder::scan(part, &shared, is_in_milliseconds, order)
    });
    let coders: Vec<_> = coders.collect();
    let slots = Slots::new(project, &parts, &coders);

    let axis = |WiredAxis { axis, target, run, signals }| {
        let home = project.signals[target].declared.initial;
        AxisBlueprint { half_period: cycles(axis.half_period()), home, target, run, signals }
    };
    let assemble = |period: usize| {
        let core_blueprints = coders.iter().zip(&parts).map(|(coder, part)| {
            coder.assemble(part.machine, &slots, period, cycles_in_a_millisecond)
        });
        LinkBlueprint {
            period,
            cores: core_blueprints.collect(),
            roster: parts.iter().map(|part| part.machine).collect(),
            inputs: slots.inputs.clone(),
            outputs: slots.outputs.clone(),
            axes: project.axes().map(axis).collect(),
            monitors: Vec::new(),
            taps: slots.taps.clone(),
            finding_signal: project.signal(Driver::Monitor),
        }
    };
    // Only the table's first run depends on the period.
    let mut blueprint =
        assemble(fixed.unwrap_or_else(|| assemble(shortest).scan_cycles().max(shortest)));
    leave_time_for_flag_writes(blueprint.period, shortest)?;
    let period = Time::of_cycles(blueprint.period as u64, clock_mhz);
    let groups = project.reference.iter().flat_map(|reference| &reference.groups);
    let mut monitors =
        groups.map(|group| monitor::compile(group, period)).collect::<Result<Vec<_>>>()?;
    let watching = monitors.iter().map(|monitor| monitor.cycles).max().unwrap_or(0);
    ensure!(
        watching <= blueprint.period,
        "the monitor can take {watching} cycles after a scan, and the period is {}",
        blueprint.period
    );
    if let Some(fixed) = room {
        room::fit(&mut blueprint.cores, &mut monitors, fixed)?;
    }
    blueprint.monitors = monitors.iter().map(|monitor| monitor.blueprint.clone()).collect();
    let coils = parts.iter().zip(&coders).enumerate().flat_map(|(core, (part, coder))| {
        let slots = &slots;
        part.coils().map(move |(variable, signal)| {
            (signal, CoilCell { core, cell: coder.cell_of(variable, slots) })
        })
    });
    let cores = parts.iter().zip(&coders).map(|(part, coder)| CompiledCore {
        station: part.program.station,
        checks: coder.checks.clone(),
        sent: coder
            .sent_bits
            .iter()
            .chain(&coder.sent_numbers)
            .map(|sent| coder.ladder.variables[sent.variable].name.clone())
            .collect(),
    });
    Ok(Some(CompiledLink { blueprint, monitors, coils: coils.collect(), cores: cores.collect() }))
}
