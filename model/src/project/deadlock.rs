//! Finds the sequencers that will wait for ever, whatever the inputs do.

use rulefab_lang::Problem;
use rulefab_lang::project::{Driver, Program, SignalId};
use rulefab_lang::steps::{Contact, ContactSource, Operation};

use super::System;
use crate::Trouble;

pub fn stuck(system: &System, is_idle: &dyn Fn(usize) -> bool) -> Vec<Trouble> {
    // All count as stuck until something is found that can move them.
    let mut live = vec![false; system.sequencers.len()];
    while let Some(id) =
        (0..live.len()).find(|&id| !live[id] && can_move(system, id, &live, is_idle))
    {
        live[id] = true;
    }
    let waiting = system.running().filter(|(id, _, sequencer)| !live[*id] && !sequencer.halted);
    let troubles = waiting.map(|(station, sequence, sequencer)| {
        let (name, step) = (system.project.stations[station].title(), sequencer.step);
        let message = format!(
            "deadlock: {name} waits for ever at step {step}, `{}`",
            sequence.step_text(step)
        );
        let problem = Problem::new(sequence.steps[step].span, message);
        Trouble {
            station,
            problem: problem.help("whatever could end this wait is itself waiting, or has stopped"),
        }
    });
    troubles.collect()
}

fn can_move(system: &System, id: usize, live: &[bool], is_idle: &dyn Fn(usize) -> bool) -> bool {
    let (project, station) = (system.project, &system.project.stations[id]);
    let can_become = |signal: SignalId, level: bool| match project.signals[signal].driver {
        Driver::Outside | Driver::Monitor => true,
        Driver::Output(from, _)
        | Driver::Strobe(from, _)
        | Driver::Coil { station: from, .. }
        | Driver::Axis { station: from, .. } => live[from],
        Driver::Flag(to, flag) => {
            (0..live.len()).any(|from| live[from] && project.can_write(from, to, flag, level))
        }
    };
    // A change may still be on its way through the synchronisers.
    let is_or_was = |signal: SignalId, level: bool| {
        [&system.signals, &system.earlier[0], &system.earlier[1]]
            .iter()
            .any(|values| (values[signal] == 1) == level)
    };
    let can_turn = |signal, level: bool| {
        can_become(signal, level) || is_or_was(signal, level) && is_or_was(signal, !level)
    };
    match (&station.program, &system.sequencers[id]) {
        (Program::Steps(sequence), Some(sequencer)) => {
            let signal = |operand: Contact| match operand.source {
                ContactSource::Input(input) => station.inputs[input],
                ContactSource::Flag(flag) => {
                    project.signal(Driver::Flag(id, flag)).expect("every flag is a signal")
                }
            };
            let can_hold = |contact: Contact| {
                is_or_was(signal(contact), contact.level)
                    || can_become(signal(contact), contact.level)
            };
            match sequence.steps[sequencer.step].operation {
                _ if sequencer.halted => false,
                _ if !sequencer.is_waiting() => true,
                Operation::And(a, b) => can_hold(a) && can_hold(b),
                Operation::Or(a, b) => can_hold(a) || can_hold(b),
                Operation::Count(1.., a) => can_turn(signal(a), a.level),
                _ => true,
            }
        }
        (Program::Rules(controller), _) => {
            !is_idle(id)
                || system.is_sending(id)
                || controller
                    .groups
                    .iter()
                    .any(|group| can_turn(station.inputs[group.trigger], true))
        }
        (Program::Ladder(_), _) => system.next_scan().is_some(),
        (Program::Steps(_), None) => unreachable!("a step program has a sequencer"),
    }
}
