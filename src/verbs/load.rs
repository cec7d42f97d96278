//! `rulefab load`

use std::time::Instant;

use anyhow::Result;
use clap::Args;
use rulefab_compile::board::Hosted;
use rulefab_compile::rules::Revision;
use rulefab_files::tell;
use rulefab_lang::rules::Program;
use serde_json::json;

use crate::Procedure;
use crate::options::input as arguments;
use crate::options::input::Input;
use crate::options::loaded::OnBoard;
use crate::options::target::Connection;
use crate::results::outcome::Outcome;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    connection: Connection,
}

pub fn run(
    Arguments { input, connection }: &Arguments,
    procedures: &[Procedure],
) -> Result<Outcome> {
    let (loaded, start) = (input.load(procedures)?.on_board()?, Instant::now());
    let sample = match &loaded {
        OnBoard::Datalog(program) => input.facts_for_board(program)?,
        OnBoard::Project(_) => None,
    };
    let mut device = connection.open()?;
    let room = &device.room;
    let hosted = match &loaded {
        OnBoard::Project(project) => {
            room.host(project, &room.fit_project(project, &arguments::usual_options(procedures))?)?
        }
        OnBoard::Datalog(program) => {
            Hosted::datalog(&room.fit_datalog(program, sample.as_ref())?, room.clock_mhz)?
        }
    };
    if !device.guards_inputs() && hosted.payload.pinless_inputs().values().any(|&value| value != 0)
    {
        tell(
            "warning: this design is from an earlier rulefab, so inputs with the pin \"modbus\" are 0 \
            after the button or power-on, until a load; build it again to keep their initial values",
        );
    }
    if device.room.revision == Revision::First && computes(&loaded) {
        tell(
            "warning: this design is from an earlier rulefab, so a result that is out of range can be a \
            fault even where another condition rules it out; build it again to have no such faults",
        );
    }
    let (registers, seconds) = (device.load(&hosted)?, start.elapsed().as_secs_f64());
    Ok(Outcome::done(
        format!(
            "loaded and verified {registers} registers in {seconds:.1} s; the program is running\n"
        ),
        json!({ "registers": registers, "seconds": seconds, "program": hosted.program }),
    ))
}

fn computes(loaded: &OnBoard) -> bool {
    let has_arithmetic = |program: &Program| {
        program.rules.iter().flat_map(|rule| &rule.body).any(|condition| condition.test.computes())
    };
    match loaded {
        OnBoard::Datalog(program) => has_arithmetic(program),
        OnBoard::Project(project) => {
            project.rule_controllers().any(|(_, controller)| has_arithmetic(&controller.program))
        }
    }
}
