//! `rulefab run`

use anyhow::Result;
use clap::Args;
use rulefab_lang::rules::{Controller, Program};
use rulefab_model::rules::{Machine, evaluate, output_trace, triggers};
use serde_json::json;

use rulefab_lang::project::Project;
use rulefab_model::project::run_ideally;

use crate::arguments::Input;
use crate::loaded::Loaded;
use crate::log::{Entry, Log};
use crate::outcome::Outcome;
use crate::results::{self, Destination};
use crate::stimulus::Stimulus;
use crate::trace_file::TraceFile;
use crate::{Procedure, project_log};

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub stimulus: Stimulus,
    #[command(flatten)]
    pub destination: Destination,
}

impl Arguments {
    pub fn load(&self, procedures: &[Procedure]) -> Result<Loaded> {
        let loaded = self.input.load(procedures)?;
        self.destination.check(&loaded)?;
        if let Loaded::Datalog(_) = loaded {
            self.stimulus.refuse()?;
        }
        Ok(loaded)
    }
}

pub fn run(arguments: &Arguments, procedures: &[Procedure]) -> Result<Outcome> {
    match arguments.load(procedures)? {
        Loaded::Datalog(program) => datalog(arguments, &program),
        Loaded::Controller(controller) => control(arguments, &controller),
        Loaded::Project(it) => project(arguments, it),
    }
}

fn datalog(arguments: &Arguments, program: &Program) -> Result<Outcome> {
    Ok(match evaluate(program, &arguments.input.facts(program, &Default::default())?) {
        Ok(results) => Outcome::done(
            arguments.destination.deliver(program, &results)?,
            json!({ "outputs": results::to_json(program, &results) }),
        ),
        Err(fault) => Outcome::done(String::new(), json!({}))
            .with_faults(&program.source, vec![fault.problem()]),
    })
}

fn control(arguments: &Arguments, controller: &Controller) -> Result<Outcome> {
    let triggers = triggers(
        controller,
        &arguments.stimulus.read(&arguments.input, &controller.input_lines())?,
    );
    let mut machine = Machine::new(controller);
    let decisions: Vec<_> =
        triggers.iter().map(|trigger| (trigger, machine.decide(trigger))).collect();
    let made = decisions
        .iter()
        .filter_map(|(trigger, commands)| Some((*trigger, commands.as_deref().ok()?)));
    arguments.destination.write_trace(&output_trace(controller, made))?;

    let entries =
        decisions.into_iter().map(|(trigger, commands)| Entry::of_model(trigger.clone(), commands));
    let log = Log { controller, entries: entries.collect() };
    let outcome = Outcome::done(log.to_text(), json!({ "decisions": log.to_json() }));
    Ok(outcome.with_faults(&controller.program.source, log.faults()))
}

fn project(arguments: &Arguments, mut project: Project) -> Result<Outcome> {
    let inputs = arguments.stimulus.read_for(&arguments.input, &mut project)?;
    let (timing, trace) = (
        arguments.input.timing(&project)?,
        TraceFile::start(arguments.destination.trace.as_deref(), &mut project)?,
    );
    let (history, decisions) = run_ideally(&project, timing, &inputs, arguments.stimulus.until);
    trace.finish(&mut project, &history)?;
    let logs = project.rule_controllers().map(|(station, controller)| {
        let own = decisions.iter().filter(|decided| decided.station == station).cloned();
        (
            station,
            Log {
                controller,
                entries: own.map(|it| Entry::of_model(it.trigger, it.commands)).collect(),
            },
        )
    });
    Ok(project_log::outcome(&project, &history, &logs.collect::<Vec<_>>()))
}
