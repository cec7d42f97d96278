//! The ports of sequencers and of the flag bus, and what the model says of each.

use rulefab_lang::FlagWrite;
use rulefab_model::project::System;
use rulefab_model::steps::{Outcome, Sequencer};

use crate::{Bench, PortId};

/// A port that is compared with the model in every cycle.
pub struct Check {
    pub port: PortId,
    /// What a message calls it.
    pub name: String,
    pub station: usize,
    /// Its value in the model.
    pub expected: Box<dyn Fn(&System) -> u32>,
}

pub fn sequencer_checks(bench: &Bench, station: usize) -> [Check; 3] {
    let check = |name: &str, read: fn(&Sequencer) -> u32| Check {
        port: bench.port(name),
        name: format!("`{name}`"),
        station,
        expected: Box::new(move |system| system.sequencers[station].as_ref().map_or(0, read)),
    };
    [
        check("step", |sequencer| sequencer.step as u32),
        check("completed", |sequencer| sequencer.after_end.into()),
        check("halted", |sequencer| sequencer.halted.into()),
    ]
}

pub fn bus_checks(bench: &Bench) -> Vec<Check> {
    let wire = |name: &str, read: fn(FlagWrite, Option<Outcome>) -> u32| {
        let expected = move |system: &System| {
            system
                .bus
                .transfer
                .map_or(0, |transfer| read(transfer.write, system.bus.outcomes[transfer.sender]))
        };
        Check {
            port: bench.port(&format!("bus_{name}")),
            name: format!("the bus's `{name}`"),
            station: 0,
            expected: Box::new(expected),
        }
    };
    let owners = bench.ports("bus_owners").into_iter().enumerate().map(|(station, port)| {
        let owns = move |system: &System| {
            system.bus.transfer.is_some_and(|transfer| transfer.sender == station).into()
        };
        Check { port, name: "owning the bus".into(), station, expected: Box::new(owns) }
    });
    let wires = [
        wire("busy", |_, _| 1),
        wire("machine", |write, _| write.machine.unwrap_or(0).into()),
        wire("flag", |write, _| write.flag.index() as u32),
        wire("level", |write, _| write.on.into()),
        wire("answer", |_, outcome| (outcome == Some(Outcome::Written)).into()),
        wire("timed_out", |_, outcome| (outcome == Some(Outcome::TimedOut)).into()),
    ];
    owners.chain(wires).collect()
}
