//! The scan period in cycles, and what it must leave time for.

use anyhow::{Result, ensure};
use rulefab_lang::Time;
use rulefab_lang::ladder::Scan;
use rulefab_lang::project::Project;

use crate::flag_bus::{CYCLES_TO_ASK, sending_cycles};

/// A free-running scan has none. Refuses a period that the clock or a pulse motor cannot keep.
pub fn period_in_cycles(project: &Project, clock_mhz: u32) -> Result<Option<usize>> {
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
pub fn cycles_for_flag_writes(project: &Project) -> usize {
    let commands = project.ladders().map(|(_, linked)| linked.commands.len()).max();
    sending_cycles(commands.unwrap_or(0), project.stations.len()) + CYCLES_TO_ASK
}

pub fn leave_time_for_flag_writes(period: usize, needed: usize) -> Result<()> {
    ensure!(
        period >= needed,
        "the flag writes of one scan can take {needed} cycles, and the period is {period}"
    );
    Ok(())
}
