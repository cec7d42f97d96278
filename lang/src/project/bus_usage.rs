//! Warns of waits and writes on the flag bus that cannot succeed.

use super::{Program, Project};
use crate::steps::ContactSource;
use crate::{Flags, Problem, Span};

pub fn warnings(project: &Project, station: usize) -> Vec<Problem> {
    if project.rules_alone().is_some() {
        return Vec::new();
    }
    let program = &project.stations[station].program;
    let unanswered = program
        .flag_writes()
        .into_iter()
        .filter(|(write, _)| project.receiver(station, *write).is_none());
    let unanswered = unanswered.map(|(_, span)| {
        Problem::new(span, "there is no such machine, so this write will time out")
    });
    let is_set =
        |flag| (0..project.stations.len()).any(|from| project.can_write(from, station, flag, true));
    let in_vain =
        awaited_flags(program, project.has_flag_bus).into_iter().filter(|(flag, _)| !is_set(*flag));
    in_vain
        .map(|(flag, span)| {
            Problem::new(span, format!("this waits for {flag}, which nothing sets"))
        })
        .chain(unanswered)
        .collect()
}

fn awaited_flags(program: &Program, has_flags: bool) -> Vec<(Flags, Span)> {
    let mut flags = Vec::new();
    match program {
        Program::Steps(sequence) => {
            for step in &sequence.steps {
                for operand in step.operation.awaited() {
                    if let (ContactSource::Flag(flag), true) = (operand.source, operand.level) {
                        flags.push((flag, step.span));
                    }
                }
            }
        }
        Program::Ladder(_) if !has_flags => {}
        Program::Rules(_) | Program::Ladder(_) => flags.extend(
            program
                .input_signals()
                .iter()
                .filter_map(|signal| Some((Flags::from_name(&signal.name)?, signal.span))),
        ),
    }
    flags.dedup();
    flags
}
