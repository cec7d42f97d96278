//! `rulefab run`

use anyhow::Result;
use clap::Args;
use rulefab_lang::rules::{Controller, Program};
use rulefab_model::rules::{Machine, OutputPins, evaluate, triggers};
use serde_json::json;

use rulefab_lang::Time;
use rulefab_lang::project::Project;
use rulefab_lang::trace::Moment;
use rulefab_model::project::{IdealRun, Scenario, run_ideally};

use crate::Procedure;
use crate::options::input::Input;
use crate::options::loaded::Loaded;
use crate::options::stimulus::Stimulus;
use crate::results::decisions::Log;
use crate::results::facts::{self as results, Destination};
use crate::results::outcome::Outcome;
use crate::results::project_run::ProjectLog;
use rulefab_export::Listener;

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
    let inputs = arguments.stimulus.read(&arguments.input, &controller.input_signals())?;
    let (mut machine, mut pins) = (Machine::new(controller), OutputPins::new(controller));
    let mut log = Log::alone(controller);
    let mut trace = arguments.destination.trace_file(&controller.output_signals())?;
    trace.write([Moment { time: Time(0), values: pins.values.clone() }])?;
    for trigger in triggers(controller, &inputs) {
        let (decision, is_held_off) = (machine.decide(&trigger), pins.are_held_off);
        trace.write(pins.follow(&trigger, &decision))?;
        log.add_of_model(&trigger, decision.map_err(|fault| fault.problem()), is_held_off);
    }
    trace.finish([])?;
    Ok(log.into_outcome(None))
}

fn project(arguments: &Arguments, mut project: Project) -> Result<Outcome> {
    let inputs = arguments.stimulus.read_for(&arguments.input, &mut project)?;
    let timing = arguments.input.timing(&project)?;
    let signals = inputs.scenario().columns(&project);
    let (listener, sender) = Listener::start(arguments.destination.trace_file(&signals)?);

    let IdealRun { history, decisions } =
        run_ideally(&project, timing, Scenario { listener: Some(sender), ..inputs.scenario() });

    listener.finish(history.outputs.rows.clone())?;
    Ok(ProjectLog::of_model(&project, history, decisions).into_outcome())
}
