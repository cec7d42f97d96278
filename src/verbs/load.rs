//! `rulefab load`

use std::fmt::{self, Display};
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::Args;
use rulefab_compile::board::{Hosted, LOGIC_NEEDS_A_BUILD, asks_for_logic};
use rulefab_files::tell;
use rulefab_lang::Loaded;
use serde::Serialize;

use crate::Procedure;
use crate::options::{Connection, Input, usual_options};
use crate::results::{Outcome, Report};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    connection: Connection,
}

#[derive(Serialize)]
struct Replaced {
    registers: usize,
    seconds: f64,
    /// The checksum of its tables.
    program: u16,
}

pub fn run(
    Arguments { input, connection }: &Arguments,
    procedures: &[Procedure],
) -> Result<Outcome> {
    let loaded = input.load_for_board(procedures)?;
    if let Loaded::Project(project) = &loaded {
        let is_alone = project.stations.len() == 1 && project.reference.is_none();
        ensure!(!(is_alone && asks_for_logic(project)), LOGIC_NEEDS_A_BUILD);
    }
    let start = Instant::now();
    let sample = match &loaded {
        Loaded::Datalog(program) => input.facts_for_board(program)?,
        Loaded::Project(_) => None,
    };
    let mut device = connection.open()?;
    let room = &device.room;
    let hosted = match &loaded {
        Loaded::Datalog(program) => {
            Hosted::datalog(&room.fit_datalog(program, sample.as_ref())?, room.clock_mhz)?
        }
        Loaded::Project(project) => {
            room.host(project, &room.fit_project(project, &usual_options(procedures))?)?
        }
    };
    ensure!(!hosted.payload.tables().is_empty(), LOGIC_NEEDS_A_BUILD);
    device.load_warnings(&loaded, &hosted).iter().for_each(tell);
    let registers = device.load(&hosted)?;
    let seconds = start.elapsed().as_secs_f64();
    Ok(Outcome::new(Replaced { registers, seconds, program: hosted.checksum }))
}

impl Report for Replaced {}

impl Display for Replaced {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { registers, seconds, .. } = self;
        writeln!(
            f,
            "loaded and verified {registers} registers in {seconds:.1} s; the program is running"
        )
    }
}
