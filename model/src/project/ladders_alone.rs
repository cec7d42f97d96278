//! Runs ladders by themselves.

use std::ops::ControlFlow;

use rulefab_lang::Time;
use rulefab_lang::project::Project;

use super::recorder::Recorder;
use super::{History, Scenario};
use crate::ladder::{Link, Timing};

/// A time in which nothing changes. It begins with a scan, a pulse, or a change of an input.
pub struct Stretch<'a> {
    pub link: &'a Link<'a>,
    /// As they are at the pins, whatever the last scan has read.
    pub inputs: &'a [i32],
    /// The last has no end.
    pub until: Option<Time>,
}

/// Runs a project without a flag bus, and shows `watch` each stretch. Without an end time, the last scan
/// is the first that sees the last row.
pub fn run_ladders<E>(
    project: &Project,
    timing: Timing,
    scenario: Scenario,
    mut watch: impl FnMut(Stretch) -> Result<ControlFlow<()>, E>,
) -> Result<History, E> {
    let end =
        scenario.until.unwrap_or(Time(scenario.inputs.end().0.next_multiple_of(timing.period.0)));
    let (mut link, mut recorder) = (Link::new(project, timing), Recorder::new(project, &scenario));
    let (mut world, mut next) = (scenario.world(project), Some(Time(0)));
    let mut inputs = Vec::new();
    'run: while let Some(mut time) = next {
        link.tick(time);
        world.inputs_at(time).clone_into(&mut inputs);
        link.unseen.follow(time, &inputs);
        if link.next_scan() == Some(time) {
            link.image[..inputs.len()].copy_from_slice(&inputs);
            link.scan();
        }
        recorder.record_link(time, &link, 0);
        world.observe(link.first_coil, &link.image[link.first_coil..]);
        next =
            link.next_scan().into_iter().chain(link.next_tick()).min().filter(|next| *next <= end);
        let limit = if link.fault.is_some() { time } else { next.unwrap_or(end) };
        while let Some((changed, values)) = world.move_to_change(time, limit) {
            if watch(Stretch { link: &link, inputs: &inputs, until: Some(changed) })?.is_break() {
                break 'run;
            }
            time = changed;
            inputs.copy_from_slice(values);
            link.unseen.follow(time, &inputs);
        }
        if watch(Stretch { link: &link, inputs: &inputs, until: next })?.is_break() {
            break;
        }
    }
    recorder.finish_link(&link);
    Ok(recorder.history)
}
