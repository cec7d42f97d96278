//! Runs ladders by themselves.

use std::ops::ControlFlow;

use rulefab_lang::Time;
use rulefab_lang::project::Project;
use rulefab_lang::trace::Trace;

use super::{Link, Timing};
use crate::plant::World;
use crate::project::History;

/// Runs a project without a flag bus, from one scan or pulse to the next. After each, `watch` gets the
/// link and the time up to which it stays so. Without `until`, the last scan is the first that sees the
/// last row.
pub fn run<E>(
    project: &Project,
    timing: Timing,
    inputs: &Trace,
    until: Option<Time>,
    mut watch: impl FnMut(&Link, Option<Time>) -> Result<ControlFlow<()>, E>,
) -> Result<History, E> {
    let last_row = inputs.rows.last().map_or(0, |row| row.time.0);
    let end = until.unwrap_or(Time(last_row.next_multiple_of(timing.period.0)));
    let (mut link, mut history) = (Link::new(project, timing), History::empty(project));
    let (mut world, mut next) = (World::new(project, inputs), Some(Time(0)));
    while let Some(time) = next {
        link.tick(time);
        let inputs = world.inputs_at(time);
        if link.next_scan() == Some(time) {
            link.image[..inputs.len()].copy_from_slice(inputs);
            link.scan();
        }
        history.record_link(project, time, &link, 0);
        world.observe(link.first_coil, &link.image[link.first_coil..]);
        next = link.next_scan().into_iter().chain(link.next_tick()).min().filter(|it| *it <= end);
        if watch(&link, next)?.is_break() {
            break;
        }
    }
    history.finish_link(&link);
    Ok(history)
}
