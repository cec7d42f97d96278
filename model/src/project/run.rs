//! Runs a project on a trace of its inputs, skipping the time in which it only waits.

use rulefab_lang::Time;
use rulefab_lang::project::{Program, Project};

use super::idle_detection::{IdleDetector, is_still};
use super::recorder::Recorder;
use super::system::NANOSECONDS_IN_A_CYCLE;
use super::{Companion, History, Scenario, StationTrigger, System};
use crate::ladder::Timing;
use crate::plant::World;
use crate::rules::risen;
use crate::steps::CYCLES_IN_A_MICROSECOND as MICROSECOND;

/// Without an end time, a run that is still busy ends so long after its last input, and so many
/// scans later.
const LONGEST_AFTERMATH: u64 = 1000 * MICROSECOND;
const SCANS_OF_AFTERMATH: u64 = 10;
/// The end of a timer is never skipped.
const TIMER_MARGIN: u64 = 2 * MICROSECOND;
/// Nor is the start or the end of a scan, or a pulse.
const LINK_MARGIN: u64 = 2;
const LONGEST_SKIP: u64 = u32::MAX as u64 * MICROSECOND;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    SkipWaits,
    EveryCycle,
}

/// Without an end time, the run ends when the last input has had its effects and only timers run.
pub fn run<C: Companion>(
    project: &Project,
    timing: Option<Timing>,
    scenario: Scenario,
    pace: Pace,
    companion: &mut C,
) -> Result<History, C::Error> {
    let cycle_of = |time: Time| time.0.div_ceil(NANOSECONDS_IN_A_CYCLE);
    let (last_row, until) = (cycle_of(scenario.inputs.end()), scenario.until);
    let scans = timing.map_or(0, |timing| SCANS_OF_AFTERMATH * cycle_of(timing.period));
    let end = until.map_or(last_row + LONGEST_AFTERMATH + scans, cycle_of);
    let (mut system, mut recorder) =
        (System::new(project, timing), Recorder::new(project, &scenario));
    let mut world = scenario.world(project);
    let mut idle_detector = IdleDetector::default();
    recorder.record(&system);
    while system.now < end {
        exchange(&mut world, &mut system, &mut recorder);
        let triggers = triggers(&system);
        let flow = companion.cycle(&mut system, triggers)?;
        recorder.record(&system);
        if flow.is_break() {
            return Ok(recorder.history);
        }
        let is_still = is_still(&system, companion);
        let Some(period) = idle_detector.period(&system, is_still) else { continue };
        let awaits_a_scan = timing
            .zip(system.next_scan())
            .is_some_and(|(timing, next)| next < last_row + cycle_of(timing.period));
        let goes_on = until.is_some() || awaits_a_scan || !system.has_scanned_all();
        let before = Time(system.time().0 - NANOSECONDS_IN_A_CYCLE);
        let Some(next) = world.next_event(before).map(cycle_of).or(goes_on.then_some(end)) else {
            break;
        };
        let link = [system.next_scan(), system.scan_ends, system.next_tick()].into_iter().flatten();
        let next = link
            .map(|event| event.saturating_sub(LINK_MARGIN).max(system.now))
            .fold(next, u64::min);
        let timers =
            system.running().filter_map(|(_, sequence, sequencer)| sequencer.time_left(sequence));
        let room = timers
            .map(|left| left.saturating_sub(TIMER_MARGIN))
            .chain([next.min(end) - system.now, LONGEST_SKIP])
            .min();
        let limit = Time((system.now + room.unwrap_or(0)) * NANOSECONDS_IN_A_CYCLE);
        let cycles = (cycle_of(world.next_change(limit)) - system.now) / period * period;
        if pace == Pace::SkipWaits && cycles > 0 {
            system.skip(cycles);
            companion.skip(&system, (cycles / MICROSECOND) as u32)?;
        }
        idle_detector = IdleDetector::default();
    }
    recorder.finish(&system, &|station| companion.is_idle(station));
    companion.finish(&system)?;
    Ok(recorder.history)
}

/// Gives the system its inputs of this cycle, makes the scan that they begin, and shows the plant the
/// outputs as the trace has them.
fn exchange(world: &mut World, system: &mut System, recorder: &mut Recorder) {
    let time = system.time();
    let inputs = world.inputs_at(time);
    let (first_output, first_coil) = (inputs.len(), system.first_coil());
    system.signals[..first_output].copy_from_slice(inputs);
    recorder.record_values(time, 0, inputs);
    if let Some(link) = system.scan() {
        recorder.record_link(time, link, first_coil);
    }
    if system.are_outputs_off() {
        return world.observe(first_output, &vec![0; system.signals.len() - first_output]);
    }
    world.observe(first_output, &system.signals[first_output..first_coil]);
    if let Some(link) = &system.link {
        world.observe(first_coil, &link.image[first_coil..]);
    }
}

fn triggers(system: &System) -> Vec<StationTrigger> {
    let mut triggers = Vec::new();
    for (id, station) in
        system.project.stations.iter().enumerate().filter(|_| system.signals != system.earlier[0])
    {
        if let Program::Rules(controller) = &station.program {
            let [before, now] = [&system.earlier[0], &system.signals].map(|values| {
                station.inputs.iter().map(|&input| values[input]).collect::<Vec<_>>()
            });
            triggers.extend(
                risen(controller, &before, &now, system.time())
                    .into_iter()
                    .map(|trigger| StationTrigger { station: id, trigger }),
            );
        }
    }
    triggers
}
