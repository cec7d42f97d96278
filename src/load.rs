//! `rulefab load`

use std::time::Instant;

use anyhow::Result;
use clap::Args;
use rulefab_compile::board::Hosted;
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
    let mut device = connection.open()?;
    let room = &device.room;
    let hosted = match &loaded {
        OnBoard::Project(it) => Hosted::project(
            it,
            &room.fit_project(it, &arguments::usual_options(procedures))?,
            room.clock_mhz,
        )?,
        OnBoard::Datalog(it) => {
            // `watch` plans by the facts that it sends, which may be in the current folder.
            let usual = Default::default();
            let sample = input.sample(it, &usual)?.or_else(|| input.facts(it, &usual).ok());
            Hosted::datalog(&room.fit_datalog(it, sample.as_ref())?, room.clock_mhz)?
        }
    };
    let (registers, seconds) = (device.load(&hosted)?, start.elapsed().as_secs_f64());
    Ok(Outcome::done(
        format!(
            "loaded and verified {registers} registers in {seconds:.1} s; the program is running\n"
        ),
        json!({ "registers": registers, "seconds": seconds, "program": hosted.program }),
    ))
}
