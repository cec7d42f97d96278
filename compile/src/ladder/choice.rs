//! Chooses the back end of each ladder: tables, unless the user or the program calls for logic.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use anyhow::{Result, ensure};
use rulefab_lang::Problem;
use rulefab_lang::project::{Backend, Program, Project, Station};

use super::room::LinkRoom;

/// Why a ladder has its back end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// The user has said so, or the design on a board has it.
    Given(Backend),
    Usual,
    FineTimes,
    /// In cycles.
    TablesAreTooSlow {
        scan: usize,
        period: usize,
    },
}

/// By station.
pub type Choices = BTreeMap<usize, Choice>;

impl Choice {
    pub fn backend(self) -> Backend {
        match self {
            Choice::Given(backend) => backend,
            Choice::Usual => Backend::Tables,
            Choice::FineTimes | Choice::TablesAreTooSlow { .. } => Backend::Logic,
        }
    }
}

impl Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Choice::Given(_) => f.write_str("as asked"),
            Choice::Usual => f.write_str("which is the default"),
            Choice::FineTimes => f.write_str("as tables keep no time finer than a millisecond"),
            Choice::TablesAreTooSlow { scan, period } => {
                write!(f, "as a scan in tables takes {scan} cycles, and the period is {period}")
            }
        }
    }
}

/// Before it is known how long tables take.
pub fn first_choices(
    project: &Project,
    cores: Option<usize>,
    room: Option<&LinkRoom>,
) -> Result<Choices> {
    // If the board has no core to spare, it has the other ladders in logic.
    let asks_for_tables = |station: &&Station| {
        station.backend == Some(Backend::Tables) && matches!(station.program, Program::Ladder(_))
    };
    let in_tables = project.stations.iter().filter(asks_for_tables).count();
    let of_room = room.filter(|room| room.cores.len() <= in_tables).map(|_| Backend::Logic);
    let of_cores = cores.map(|_| Backend::Tables);
    let mut choices = Choices::new();
    for (station, linked) in project.ladders() {
        let given = project.stations[station].backend.or(of_room).or(of_cores);
        ensure!(
            given != Some(Backend::Logic) || cores.is_none_or(|cores| cores == 1),
            "--cores splits a ladder in tables, and {} is to be logic",
            linked.ladder.source.name
        );
        let choice = match (given, linked.ladder.first_fine_time) {
            (Some(Backend::Tables), Some(span)) => {
                let message =
                    "the tables back end cannot keep a time that is finer than a millisecond";
                let help = "write whole milliseconds, or use `--backend logic`";
                return Err(linked
                    .ladder
                    .source
                    .error([Problem::new(span, message).help(help)])
                    .into());
            }
            (Some(backend), _) => Choice::Given(backend),
            (None, Some(_)) => Choice::FineTimes,
            (None, None) => Choice::Usual,
        };
        choices.insert(station, choice);
    }
    Ok(choices)
}

pub fn stations_in(choices: &Choices, backend: Backend) -> Vec<usize> {
    choices.keys().copied().filter(|station| choices[station].backend() == backend).collect()
}
