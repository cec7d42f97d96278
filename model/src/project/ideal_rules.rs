//! The rule controllers of a project without their hardware: each decision takes a microsecond.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::ops::ControlFlow;

use rulefab_files::Spool;
use rulefab_lang::project::{Driver, Project, SignalId};
use rulefab_lang::rules::Controller;

use super::{Companion, Decided, StationTrigger, System};
use crate::rules::{Command, Machine, Trigger};
use crate::steps::CYCLES_IN_A_MICROSECOND;

pub struct IdealRules<'a> {
    pub(super) decisions: Spool<Decided>,
    stations: Vec<Station<'a>>,
}

struct Station<'a> {
    id: usize,
    controller: &'a Controller,
    machine: Machine<'a>,
    waiting: VecDeque<Trigger>,
    /// The cycles spent on the first of those.
    spent: u64,
    /// The changes of the numeric outputs that are yet to come, one in a cycle.
    changes: VecDeque<(SignalId, i32)>,
}

impl<'a> IdealRules<'a> {
    pub fn new(project: &'a Project) -> Self {
        let stations = project.rule_controllers().map(|(id, controller)| Station {
            id,
            controller,
            machine: Machine::new(controller),
            waiting: VecDeque::new(),
            spent: 0,
            changes: VecDeque::new(),
        });
        Self { decisions: Spool::default(), stations: stations.collect() }
    }
}

impl Companion for IdealRules<'_> {
    type Error = Infallible;

    fn cycle(
        &mut self,
        system: &mut System,
        triggers: Vec<StationTrigger>,
    ) -> Result<ControlFlow<()>, Infallible> {
        system.advance();
        for station in &mut self.stations {
            let due = triggers.iter().filter(|risen| risen.station == station.id);
            station.waiting.extend(due.map(|risen| risen.trigger.clone()));
            self.decisions.extend(station.cycle(system));
        }
        Ok(ControlFlow::Continue(()))
    }

    fn is_idle(&self, station: usize) -> bool {
        self.stations.iter().all(|rules| {
            rules.id != station || rules.waiting.is_empty() && rules.changes.is_empty()
        })
    }

    fn skip(&mut self, _: &System, _: u32) -> Result<(), Infallible> {
        Ok(())
    }
}

impl Station<'_> {
    fn cycle(&mut self, system: &mut System) -> Option<Decided> {
        if let Some((signal, value)) = self.changes.pop_front() {
            system.set(signal, value);
            return None;
        }
        self.spent += u64::from(!self.waiting.is_empty() && !system.is_sending(self.id));
        let trigger = self.waiting.pop_front_if(|_| self.spent == CYCLES_IN_A_MICROSECOND)?;
        self.spent = 0;
        let commands = self.machine.decide(&trigger).map_err(|fault| fault.problem());
        match &commands {
            Ok(commands) => self.carry_out(system, &trigger, commands),
            Err(_) => system.fault(),
        }
        Some(Decided { station: self.id, trigger, commands, is_held_off: system.are_outputs_off() })
    }

    fn carry_out(&mut self, system: &mut System, trigger: &Trigger, commands: &[Command]) {
        let (controller, project) = (self.controller, system.project);
        for (output, declared) in controller.outputs.iter().enumerate() {
            let given = || commands.iter().filter(move |command| command.output == output);
            match (
                project.signal(Driver::Output(self.id, output)),
                project.signal(Driver::Strobe(self.id, output)),
            ) {
                (Some(signal), Some(strobe)) => {
                    self.changes.extend(
                        given()
                            .flat_map(|command| &command.values)
                            .flat_map(|value| [(signal, *value), (strobe, 1), (strobe, 0)]),
                    );
                }
                (Some(signal), None)
                    if controller.drives(&controller.groups[trigger.group], declared) =>
                {
                    system.set(signal, given().count() as i32)
                }
                _ => {}
            }
        }
        system.send(
            self.id,
            commands.iter().filter_map(|command| controller.outputs[command.output].flag),
        );
    }
}
