//! Runs a rule controller by itself. Nothing waits for its decisions, so they take no time.

use rulefab_files::Spool;
use rulefab_lang::Time;
use rulefab_lang::project::Project;
use rulefab_lang::rules::Controller;
use rulefab_lang::trace::Moment;

use super::recorder::Recorder;
use super::{Decided, History, IdealRun, Scenario};
use crate::rules::{Machine, OutputPins, triggers};

pub fn run(project: &Project, controller: &Controller, scenario: Scenario) -> IdealRun {
    let mut machine = Machine::new(controller);
    let mut pins = OutputPins::new(controller);
    let mut decisions = Spool::default();
    let at_rest = Moment { time: Time(0), values: pins.values.clone() };
    let changes = triggers(controller, scenario.inputs.clone()).flat_map(|trigger| {
        let is_held_off = pins.are_held_off;
        let decision = machine.decide(&trigger);
        let rows = pins.follow(&trigger, &decision);
        let commands = decision.map_err(|fault| fault.problem());
        decisions.push(Decided { station: 0, trigger, commands, is_held_off });
        rows
    });
    let history = History::of_rules_alone(project, &scenario, [at_rest].into_iter().chain(changes));
    IdealRun { history, decisions }
}

impl History {
    /// Such a run has nothing but the `rows` of its trace.
    pub fn of_rules_alone(
        project: &Project,
        scenario: &Scenario,
        rows: impl Iterator<Item = Moment>,
    ) -> Self {
        let mut recorder = Recorder::new(project, scenario);
        recorder.record_all(rows);
        recorder.history
    }
}
