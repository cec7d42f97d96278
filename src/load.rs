//! `rulefab load`

use std::time::Instant;

use anyhow::Result;
use clap::Args;
use rulefab_compile::board::Hosted;
use rulefab_lang::files::tell;
use serde_json::json;

use crate::arguments::Input;
use crate::loaded::OnBoard;
use crate::outcome::Outcome;
use crate::target::Connection;
use crate::{Procedure, arguments};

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
    let (registers, seconds) = (device.load(&hosted)?, start.elapsed().as_secs_f64());
    Ok(Outcome::done(
        format!(
            "loaded and verified {registers} registers in {seconds:.1} s; the program is running\n"
        ),
        json!({ "registers": registers, "seconds": seconds, "program": hosted.program }),
    ))
}
